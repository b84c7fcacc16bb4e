"""Campaign files: TOML, with each declared input in its section."""

import re
import tomllib
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from plysweep import limits
from plysweep.campaign.assembly import Draft
from plysweep.campaign.axes import Values
from plysweep.campaign.definition import Campaign
from plysweep.campaign.file_text import decode, read_bytes
from plysweep.campaign.given_keys import check_rivals
from plysweep.campaign.ply_definitions import flatten, read_definitions
from plysweep.campaign.problems import Problems, show
from plysweep.campaign.python_values import as_written, is_frame
from plysweep.campaign.tables.scenario_table import add_table
from plysweep.campaign.values import readers
from plysweep.campaign.values.keys import DEFAULTS, KEYS, unknown_key
from plysweep.campaign.values.sampling import SAMPLING_METHODS, Points
from plysweep.campaign.values.sweeps import Listed
from plysweep.errors import InputError
from plysweep.scenario.inputs import INPUTS

UNNAMED = "unnamed"  # the name of a campaign that is given as a dict, unless that has one
_SECTIONS = ("geometry", "load", "layup", "analysis")
_TOP = ("name", "scenarios", "sheet", "ignore_columns", "sampling", "materials", *_SECTIONS)
_SAMPLING_KEYS = ["method", "count", "seed"]

# The section that each key belongs in.
_HOMES = dict.fromkeys(_TOP, "") | {key: each.section or "" for key, each in INPUTS.items()}
_HOMES["cases"] = "load"

# A stored campaign spells out these defaults and no others, as the first release did. So a file has
# one digest in every release, and a new input changes none.
_ALWAYS_STORED = {
    *("method", "criterion", "safety_factor", "tolerance", "mode", "effort", "edges"),
    *("angles", "max_contiguous", "ply_group", "min_fraction", "max_angle_step", "outer"),
}

# tomllib's time and memory grow with the square of the number of dots in a key.
_ENDLESS_KEY = re.compile(
    r"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){20}"""
)

# The usual reasons why a line is not TOML.
_SYNTAX_HINTS = {
    r"[“”‘’]": 'Use straight quotes (")',
    r'"[^"]*\\': "Write paths with / between folders",
    r"=\s*[-+0-9.]+,[0-9]": "Write numbers with a decimal point and no thousands separator",
    r"[=,\[]\s*-?\.[0-9]": "Write a zero before the decimal point",
    r"=\s*\[?\s*(?:[-+0-9.]+\s*)?[^-+0-9.\s\"'\[{,]": 'Put text and units in quotes: a = "508 mm"',
}


def load_campaign(source: Any, scenarios: Any = None) -> Campaign:
    """Read and check a campaign file, or a dict like one. An InputError lists what is wrong.

    `scenarios` is a table that takes the place of its own: a DataFrame, or the path of a file.
    """
    if isinstance(source, str | PathLike):
        path = Path(source)
        problems = Problems(str(path))
        document = _read_toml(path, problems)
    elif isinstance(source, Mapping):
        path, problems = Path(UNNAMED), Problems()
        document = as_written({k: v for k, v in source.items() if k != "scenarios"})
        document |= {k: v for k, v in source.items() if k == "scenarios"}
    else:
        raise InputError(f"A campaign is a file's path or a dict, not {type(source).__name__}")
    if scenarios is not None:
        if "scenarios" in document:
            problems.warn("The campaign's own table is not read, as `scenarios` takes its place.")
            document.pop("sheet", None)
        document["scenarios"] = scenarios
    folder = path.parent if scenarios is None else Path()
    draft = Draft(problems)
    with problems.noting():
        name = readers.name(document.get("name", path.stem), "name")
    draft.points = _read_sampling(document.get("sampling", {"method": "grid"}), problems)
    sampled = draft.points is not None
    draft.materials = read_definitions(document.get("materials", {}), problems, sampled)
    _read_section(draft, "", {k: v for k, v in document.items() if k not in _SECTIONS})
    for section in _SECTIONS:
        _read_section(draft, section, document.get(section, {}))
    check_rivals(draft.sweeps.keys(), problems)
    with problems.noting():
        _read_table(draft, document, folder)
    problems.stop_if_any()
    for key in DEFAULTS.keys() - draft.table_keys:
        default = Listed((DEFAULTS[key],))
        if draft.sweeps.setdefault(key, default) == default and key not in _ALWAYS_STORED:
            del draft.sweeps[key]
    return draft.campaign(name)


def read_materials(path: str | PathLike[str]) -> dict[str, Values]:
    """A campaign file's [materials] tables by name, each ready for `build_scenario`."""
    problems = Problems(str(path))
    document = _read_toml(Path(path), problems)
    tables = document.get("materials", {})
    read_definitions(tables, problems, sampled="sampling" in document)
    problems.stop_if_any()
    return flatten(tables)


def _read_toml(path: Path, problems: Problems) -> Values:
    if path.suffix.lower() in (".csv", ".tsv", ".xlsx"):
        raise InputError(
            f"{path} is a table. Run a campaign file beside it, such as {path.stem}.toml, with the "
            f'line scenarios = "{path.name}" and any keys that the table has no column for, such '
            'as material = "graphite-epoxy"'
        )
    data = read_bytes(path, limits.MAX_CAMPAIGN_BYTES, "`plysweep init` writes one to start from")
    text = decode(data, str(path), problems)
    if _ENDLESS_KEY.search(text):
        raise InputError(f"{path}: a key has too many dots. Write it like materials.my-ply")
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: not valid TOML: {error}{_syntax_hint(text, error)}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: a value has too many brackets or digits. Shorten it") from None


def _syntax_hint(text: str, error: Exception) -> str:
    place = re.search(r"at line ([0-9]+)", str(error))
    line = text.split("\n")[int(place[1]) - 1 if place else -1].strip()[:200]
    if "overwrite" in str(error) or "twice" in str(error):
        return f", in {show(line)}. Give each key and each [section] once"
    hints = (hint for pattern, hint in _SYNTAX_HINTS.items() if re.search(pattern, line))
    return f", in {show(line)}. {next(hints, 'Check the quotes, commas and brackets')}"


def _read_section(draft: Draft, section: str, table: Any) -> None:
    prefix = f"{section}." if section else ""
    if not isinstance(table, dict):
        inside = f". The key {section} goes inside it" if section in KEYS else ""
        draft.problems.error(f"{section}: must be one section, headed [{section}]{inside}")
        return
    for key, value in table.items():
        with draft.problems.noting():
            if _HOMES.get(key) != section:
                draft.problems.error(_misplaced(key, section, prefix))
            elif key == "cases":
                draft.read_cases(value, prefix + key)
            elif key == "material" and isinstance(value, dict):
                draft.problems.error(
                    'material: give a name, like material = "my-ply", and the properties under '
                    "[materials.my-ply]"
                )
            elif key in KEYS:
                draft.read(key, value, prefix + key)


def _misplaced(key: str, section: str, prefix: str) -> str:
    if key not in _HOMES:
        known = [name for name, home in _HOMES.items() if home == section]
        return unknown_key(key, known if section else [*known, "layup"], prefix)
    home = {"": "to the top of the file, above the first [section]"}.get(
        _HOMES[key], f"under [{_HOMES[key].replace('materials', 'materials.NAME')}]"
    )
    return f"{prefix}{key}: the key is in the wrong place. Move it {home}"


def _read_sampling(table: Any, problems: Problems) -> Points | None:
    """The sample that [sampling] asks for, or None for the full grid."""
    points = None
    with problems.noting():
        if not isinstance(table, dict) or "method" not in table:
            raise InputError(
                'sampling: give a [sampling] section with method = "sobol" and a count'
            )
        for key in table.keys() - _SAMPLING_KEYS:
            raise InputError(unknown_key(key, _SAMPLING_KEYS, "sampling."))
        method = readers.choice(SAMPLING_METHODS)(table["method"], "sampling.method")
        if method != "grid":
            if "count" not in table:
                raise InputError("sampling.count is missing. Give it, like count = 1024")
            count = readers.whole(1, limits.MAX_SAMPLES)(table["count"], "sampling.count")
            seed = readers.whole(0, 2**63 - 1)(table.get("seed", 0), "sampling.seed")
            points = Points(method, count, seed, dimensions=0)
    problems.stop_if_any()
    return points


def _read_table(draft: Draft, document: Values, folder: Path) -> None:
    if "scenarios" not in document:
        if "sheet" in document:
            raise InputError('sheet: needs a workbook, like scenarios = "panels.xlsx"')
        return
    table = document["scenarios"]
    if isinstance(table, str | PathLike):
        # It may have been written on Windows.
        table = folder / readers.label(str(table), "scenarios").replace("\\", "/")
    elif not is_frame(table):
        raise InputError(
            'scenarios: give the name of a table, like "panels.csv", or in Python a pandas '
            f"DataFrame; not {show(table)}"
        )
    elif "sheet" in document:
        raise InputError("sheet: a DataFrame has no sheets. Remove sheet")
    sheet = readers.name(document["sheet"], "sheet") if "sheet" in document else None
    listed = document.get("ignore_columns", [])
    titles = listed if isinstance(listed, list) else [listed]
    ignored = [readers.label(title, "ignore_columns").strip() for title in titles]
    add_table(draft, table, sheet, ignored)
