"""Progress on stderr: a bar in a terminal, and a line now and then in a log or a notebook."""

import sys
import time
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from plysweep.scheduler.amounts import spell_duration, spell_rate

LINE_EVERY = 10.0  # seconds
WAIT_BEFORE_SAYING = 1.0


class Meter:
    """Shows one task at a time. With `shown` off it shows nothing."""

    def __init__(self, shown: bool) -> None:
        console = Console(stderr=True)
        self._shown = shown
        self._live = shown and console.is_terminal and not console.is_jupyter
        self._bar = Progress(
            TextColumn("{task.description}", markup=False),
            BarColumn(bar_width=30),
            TextColumn("{task.fields[detail]}", markup=False),
            console=console,
            transient=True,
            redirect_stdout=False,
            refresh_per_second=4,
        )
        self._task = self._bar.add_task("", total=None, detail="")
        self._last_line = time.monotonic()
        self._reason: str | None = None
        self._say_at: float | None = None

    def show(self, name: str, done: int, total: int, rate: float | None = None) -> None:
        detail = f"{done:,} of {total:,}"
        if rate:
            detail += f", {spell_rate(rate)}, {spell_duration(max(0, total - done) / rate)} left"
        if self._live:
            self._bar.update(
                self._task, description=name, completed=done, total=total, detail=detail
            )
        elif self._shown and not self._reason and time.monotonic() > self._last_line + LINE_EVERY:
            self._last_line = time.monotonic()
            print(f"{name}: {detail}", file=sys.stderr, flush=True)

    def waiting(self, reason: str | None) -> None:
        """Say once why nothing moves, if the reason lasts."""
        if reason != self._reason:
            self._reason = reason
            self._say_at = time.monotonic() + WAIT_BEFORE_SAYING if reason else None
        if self._shown and self._say_at and time.monotonic() > self._say_at:
            self._say_at = None
            print(f"Waiting: {reason}", file=sys.stderr, flush=True)

    def __enter__(self) -> Self:
        if self._live:
            self._bar.start()
        return self

    def __exit__(self, *_exception: object) -> None:
        if self._live:
            self._bar.stop()
