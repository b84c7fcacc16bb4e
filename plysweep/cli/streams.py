"""Making the arguments, file names and standard streams work in any locale."""

import codecs
import io
import os
import shlex
import sys

from plysweep.results.display.plain_text import ERRORS, plain

_ASCII = "plysweep_ascii"


def prepare() -> None:
    """From here on, what an encoding lacks is spelled plainly, whoever prints it."""
    _leave_ascii_locale()
    codecs.register(_find_codec)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            is_ascii = codecs.lookup(stream.encoding).name == "ascii"
            stream.reconfigure(encoding=_ASCII if is_ascii else None, errors=ERRORS)


def use_utf8() -> None:
    """Print data from here on: UTF-8, with line ends as they are given, on every system."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors=ERRORS, newline="\n")


def quote_path(path: str) -> str:
    """A path in a suggested command. Spelled plainly it would be another file's, so use bytes."""
    if os.name != "posix" or plain(path, sys.stdout.encoding or "utf-8") == path:
        return shlex.quote(path)
    codes = (
        chr(b) if 32 <= b < 127 and b not in b"'\\" else f"\\{b:03o}" for b in os.fsencode(path)
    )
    return f"$'{''.join(codes)}'"


def _leave_ascii_locale() -> None:
    """Start again in Python's UTF-8 mode, with the same encoding for the streams.

    Under an ASCII locale Python can neither read `±45` in an argument nor open `Flügel.csv`.
    """
    if sys.getfilesystemencoding() == "ascii" and os.environ.get("PYTHONUTF8") != "1":
        streams = os.environ.get("PYTHONIOENCODING") or "ascii"
        settings = {**os.environ, "PYTHONUTF8": "1", "PYTHONIOENCODING": streams}
        os.execve(sys.executable, [sys.executable, *sys.orig_argv[1:]], settings)


def _find_codec(name: str) -> codecs.CodecInfo | None:
    """ASCII by another name: typer takes an ASCII stream for a mistake, and writes UTF-8 to it."""
    if name != _ASCII:
        return None
    real = codecs.lookup("ascii")
    coders = real.incrementalencoder, real.incrementaldecoder
    return codecs.CodecInfo(real.encode, real.decode, None, None, *coders, name=_ASCII)
