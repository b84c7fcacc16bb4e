"""Answers as HTML tables, which is how a notebook shows them. Users' text is escaped."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

from plysweep.scenario.cautions import DOES_NOT_HOLD

_LEFT = "text-align:left"
_FAILING = "color:#d1242f;font-weight:bold"
_SUMMARY = {
    "campaign": "campaign",
    "label": "label",
    "material": "material",
    "a_mm": "a [mm]",
    "b_mm": "b [mm]",
    "edges": "edges",
    "nx": "Nx [N/mm]",
    "ny": "Ny [N/mm]",
    "nxy": "Nxy [N/mm]",
    "mass_kg": "mass [kg]",
}
_ANSWERS = (
    *("theory", "plies", "layup", "load_factor", "governed_by", "governing_case"),
    *("buckling_factor", "refined_buckling_factor", "strength_factor", "failure_mode"),
    *("broken_rules", "status", "message", "upper_bound", "id"),
)


def html_table(
    headers: Sequence[str],
    rows: Iterable[Sequence[str]],
    caption: str = "",
    notes: Iterable[str] = (),
) -> str:
    """A cell that says that a layup does not hold is red."""

    def line(tag: str, cells: Sequence[str]) -> str:
        styles = [f"{_LEFT};{_FAILING}" if DOES_NOT_HOLD in c.lower() else _LEFT for c in cells]
        pairs = zip(styles, cells, strict=True)
        return (
            "<tr>" + "".join(f'<{tag} style="{s}">{escape(c)}</{tag}>' for s, c in pairs) + "</tr>"
        )

    title = f"<p><b>{escape(caption)}</b></p>" if caption else ""
    head = f"<thead>{line('th', headers)}</thead>" if any(headers) else ""
    body = "".join(line("td", row) for row in rows)
    below = "".join(f"<p>{escape(note)}</p>" for note in notes)
    # The classes keep MathJax from typesetting a label that has dollar signs in it.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore">{title}'
        f"<table>{head}<tbody>{body}</tbody></table>{below}</div>"
    )


def html_facts(facts: Mapping[str, Any], caption: str = "", notes: Iterable[str] = ()) -> str:
    """Names and values, less those that are None."""
    rows = [
        (name.replace("_", " "), f"{value:.6g}" if isinstance(value, float) else str(value))
        for name, value in facts.items()
        if value is not None
    ]
    return html_table((), rows, caption, notes)


def html_summary(answer: Any) -> str:
    """Of a `Result` or an `Analysis`."""
    verdict = "no layup" if not answer.layup else "holds" if answer.holds else DOES_NOT_HOLD
    titles = _SUMMARY | {name: name for name in _ANSWERS}
    facts = {title: getattr(answer, name, None) for name, title in titles.items()}
    return html_facts({"verdict": verdict, **facts}, notes=answer.warnings)
