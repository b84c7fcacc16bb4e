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


@contextmanager
def replacing(destination: Destination) -> Iterator[Path]:
    """A draft to write, which takes the destination's place only if the block ends well."""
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
    try:
        yield draft
        draft.replace(path)
    except OSError as error:
        raise PlysweepError(f"Cannot write {destination}: {error.strerror or error}.") from None
    finally:
        draft.unlink(missing_ok=True)
