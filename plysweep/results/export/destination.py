"""Writing a file whole or not at all."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from plysweep.errors import InputError, PlysweepError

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
def replacing(destination: Destination) -> Iterator[Path]:
    """A draft to write, which takes the destination's place only if the block ends well."""
    path, draft = _with_draft(destination)
    try:
        yield draft
        draft.replace(path)
    except OSError as error:
        raise PlysweepError(f"Cannot write {destination}: {error.strerror or error}.") from None
    finally:
        draft.unlink(missing_ok=True)
