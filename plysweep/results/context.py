"""What an answer needs from whoever asks: a terminal, a Python caller or a web page."""

from collections.abc import Callable
from typing import NamedTuple

from plysweep.laminate.materials import Material
from plysweep.results.display.field_names import Display

Progress = Callable[[int, int], None]  # done, total
Warn = Callable[[str], None]


class Context(NamedTuple):
    display: Display
    material: Callable[[str], Material]  # by material_id
    warn: Warn
    progress: Progress
