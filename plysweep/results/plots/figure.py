"""A finished plot, and its forms as PNG, SVG and a page that needs no network."""

import html
import json
import re
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from plysweep.results.export.destination import Destination, format_of, replacing
from plysweep.results.plots.layout import SCREEN_PPI
from plysweep.results.plots.style import Spec

SUFFIXES = {".png": "png", ".svg": "svg", ".html": "html", ".pdf": "pdf"}
USUAL_PPI = 192
POINTS = 72 / SCREEN_PPI  # in a pixel. The renderer would take a pixel for a point

_WITH_SIGNS = re.compile("(?<=>)[^<>]*[∓₀-₉ₛ][^<>]*(?=</t(?:ext|span)>)")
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


@cache
def _register_fonts() -> None:
    import vl_convert

    vl_convert.register_font_directory(str(Path(__file__).with_name("fonts")))


def render(spec: Spec, form: str) -> bytes:
    import vl_convert

    meta = spec.get("usermeta", {})
    if form == "html":
        return _PAGE.format(
            title=html.escape(meta.get("title") or "Plot"),
            library=vega_library().replace("</script", "<\\/script"),
            spec=json.dumps(spec).replace("<", "\\u003c"),
        ).encode()
    _register_fonts()
    svg = vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])
    if form == "svg":
        return svg.encode()
    svg = _WITH_SIGNS.sub(r'<tspan font-family="Layup Signs">\g<0></tspan>', svg)
    if form == "png":
        return vl_convert.svg_to_png(svg, scale=POINTS, ppi=meta.get("ppi", USUAL_PPI))
    sides = re.compile(r' (width|height)="([\d.]+)"')  # the first two are the whole picture's
    return vl_convert.svg_to_pdf(
        sides.sub(lambda side: f' {side[1]}="{float(side[2]) * POINTS}"', svg, count=2)
    )
