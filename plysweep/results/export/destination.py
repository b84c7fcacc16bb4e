"""Writing a file whole or not at all."""

import os
import shutil
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from plysweep.errors import InputError, PlysweepError
from plysweep.limits import MAX_CAMPAIGN_BYTES
from plysweep.results.context import Warn

Destination = str | os.PathLike[str]


def format_of(path: Destination, by_suffix: Mapping[str, str]) -> str:
    """The format that the file's name implies."""
    suffix = Path(path).suffix.lower()
    if suffix not in by_suffix:
        raise InputError(
            f"Cannot tell the format of {str(path)!r}. End its name with one of "
            f"{', '.join(by_suffix)}."
        )
    return by_suffix[suffix]


def check_writable(destination: Destination) -> None:
    """Refuse before some long work what could not be written after it."""
    _, draft = _with_draft(destination)
    draft.unlink()


def _with_draft(destination: Destination) -> tuple[Path, Path]:
    """The file itself, and a new empty one beside it."""
    path = Path(destination).expanduser()
    try:
        if path.is_dir() or (path.exists() and not path.is_file()):
            raise InputError(f"Cannot write {path}: it is not a file. Name a file.")
        path = path.resolve()
        draft = path.with_name(f".plysweep-{os.urandom(6).hex()}.part")
        draft.touch(exist_ok=False)
    except OSError as error:
        raise InputError(
            f"Cannot write {destination}: {error.strerror}. Name a file in a folder that exists "
            "and that you may write to."
        ) from None
    return path, draft


@contextmanager
def replacing(destination: Destination, warn: Warn | None = None) -> Iterator[Path]:
    """A draft to write, which takes the destination's place only if the block ends well.

    With `warn`, a campaign's own scenario table is not lost so: it is kept under another name.
    """
    path, draft = _with_draft(destination)
    try:
        yield draft
        if warn and path.exists() and (campaign := _campaign_that_reads(path)):
            names = (path.with_stem(f"{path.stem}.kept-{number}") for number in count(1))
            kept = next(name for name in names if not name.exists())
            shutil.copy2(path, kept)
            warn(f"{path.name} was the scenario table of {campaign.name}. It is kept as {kept}.")
        draft.replace(path)
    except OSError as error:
        raise PlysweepError(f"Cannot write {destination}: {error.strerror or error}.") from None
    finally:
        draft.unlink(missing_ok=True)


def _campaign_that_reads(table: Path) -> Path | None:
    """Among the campaign files beside it, and in the current folder."""
    from plysweep.campaign.file_text import decode, read_bytes
    from plysweep.campaign.problems import Problems

    for file in [*table.parent.glob("*.toml"), *Path().glob("*.toml")]:
        with suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
            text = decode(read_bytes(file, MAX_CAMPAIGN_BYTES, ""), file.name, Problems())
            if table.samefile(file.parent / tomllib.loads(text)["scenarios"]):
                return file
    return None
