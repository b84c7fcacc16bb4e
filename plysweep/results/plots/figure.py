"""A finished plot, and its forms as PNG, SVG and a page that needs no network."""

import html
import json
from dataclasses import dataclass, field
from functools import cache

from plysweep.results.export.destination import Destination, format_of, replacing
from plysweep.results.plots.style import Spec

SUFFIXES = {".png": "png", ".svg": "svg", ".html": "html", ".pdf": "pdf"}
PNG_SCALE = 2

_PAGE = """<!doctype html>
<html lang="en">
<head><meta charset="utf-8"><title>{title}</title><link rel="icon" href="data:,"></head>
<body>
<div id="plot"></div>
<script>{library}</script>
<script>vegaEmbed("#plot", {spec}, {{renderer: "svg", actions: false}});</script>
</body>
</html>
"""


@cache
def vega_library() -> str:
    """Vega, Vega-Lite and Vega-Embed in one script, as vl-convert ships them."""
    import vl_convert

    return vl_convert.javascript_bundle("window.vegaEmbed = vegaEmbed;")


@dataclass(frozen=True)
class Plot:
    """A plot. A notebook shows it. `spec` is its Vega-Lite specification, with the data inside.

    Example:
        print(db.plot(plies=24).spec["title"])
    """

    spec: Spec = field(repr=False)

    def save(self, path: Destination) -> None:
        """Write the plot to a file.

        Args:
            path: A name that ends in .png, .svg, .pdf or .html, which sets the format.

        Example:
            db.plot(plies=24).save("curves.svg")
        """
        form = format_of(path, SUFFIXES)
        with replacing(path) as draft:
            draft.write_bytes(render(self.spec, form))

    def _repr_svg_(self) -> str:
        """Notebooks show this."""
        return render(self.spec, "svg").decode()


def render(spec: Spec, form: str) -> bytes:
    import vl_convert

    if form == "png":
        return vl_convert.vegalite_to_png(spec, scale=PNG_SCALE, allowed_base_urls=[])
    if form == "pdf":
        return vl_convert.vegalite_to_pdf(spec, allowed_base_urls=[])
    if form == "svg":
        return vl_convert.vegalite_to_svg(spec, allowed_base_urls=[]).encode()
    return _PAGE.format(
        title=html.escape(spec["title"]["text"]),
        library=vega_library().replace("</script", "<\\/script"),
        spec=json.dumps(spec).replace("<", "\\u003c"),
    ).encode()
