"""A buckled shape as a small PNG, in bands of deflection."""

import struct
import zlib
from base64 import b64encode
from typing import NamedTuple

import numpy as np

from plysweep.laminate.lamination import Floats
from plysweep.results.detail import Detail
from plysweep.results.display.cell_text import cell
from plysweep.results.report.margins import mode_text
from plysweep.solver.case_figures import MOST_OBLONG

# From blue through white to orange, which every common form of colour blindness tells apart.
_BANDS = "14365c 2563a8 5b93cc 9cc0e4 d3e3f3 ffffff fdebd0 fbd09a f5ac55 e07b1a a85408"


class Picture(NamedTuple):
    caption: str
    png: bytes | None  # None for shear crimping

    @property
    def address(self) -> str:
        return f"data:image/png;base64,{b64encode(self.png or b'').decode()}"


def buckled_shape(detail: Detail) -> Picture | None:
    """Of the real plate, in the load case that buckles it first."""
    found, scenario = detail.buckling, detail.scenario
    if found is None or found.shape_case is None:
        return None
    name, mode = scenario.case_name(found.shape_case + 1), found.refined[found.shape_case]
    caption = "By the refined theory" + (f", in case {cell(name)}" if name else "")
    if found.shape is None:
        return Picture(f"{caption}: shear crimping, whose waves are too short to draw.", None)
    caption += (
        f": mode {mode_text(mode.m, mode.n)}. x runs to the right and y upwards. Blue and orange "
        "deflect in opposite senses."
    )
    if max(scenario.a / scenario.b, scenario.b / scenario.a) > MOST_OBLONG:
        caption += " The sides are not to scale."
    return Picture(caption, _png(found.shape))


def _png(deflection: Floats) -> bytes:
    palette, rows = bytes.fromhex(_BANDS), deflection.T[::-1]
    bands, peak = len(palette) // 3, rows.flat[np.abs(rows).argmax()]
    places = np.minimum((rows / peak + 1) / 2 * bands, bands - 1).astype(np.uint8)
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", *places.shape[::-1], 8, 3, 0, 0, 0),  # 8 bits, a palette
        b"PLTE": palette,
        b"IDAT": zlib.compress(np.pad(places, ((0, 0), (1, 0))).tobytes()),  # 0: no row filter
        b"IEND": b"",
    }
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))
        for name, data in chunks.items()
    )
