"""The jobs that `benchmarks.queries` times. They use only what every release has in public.

`python -m benchmarks.queries_jobs GROUP URL FOLDER` prints the seconds of each, as JSON.
"""

import json
import statistics
import sys
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import plysweep

PAGES = {
    "first": "/results?campaign=big",
    "sorted": "/results?campaign=big&sort=-load_factor",
    "filtered": "/results?campaign=big&load_ratio=0.2..0.5&plies=48",
    "filtered by angles, which match late": "/results?angles=0,15,30,45,60,75,90",
    "filtered by thickness, which has no index": "/results?thickness_mm=7.112",
    "filtered and sorted": "/results?campaign=big&load_ratio=0.3&sort=-load_factor",
}
GROUPS = ("csv", "parquet", "pandas", "angles", "plies", "pages")


def seconds(work: Callable[[], object], runs: int = 1) -> float:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        if not work():
            raise RuntimeError("a question that should have an answer found none")
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def time_pages(url: str, folder: Path) -> dict[str, float]:
    import httpx

    from tests.support.stocked import serving

    def status() -> object:
        with plysweep.connect(url) as db:  # afresh, as the command does
            return db.status()

    with (
        serving(url, folder / "serve.log") as address,
        httpx.Client(base_url=address, timeout=60, trust_env=False) as browser,
    ):

        def shows(path: str, text: str = 'class="id"') -> bool:
            return text in browser.get(path).text

        jobs = {f"Page: {name}": partial(shows, path) for name, path in PAGES.items()}
        jobs |= {"Page: campaigns": partial(shows, "/", "big"), "`status`": status}
        return {name: seconds(work, 5) for name, work in jobs.items()}


def time_group(group: str, url: str, folder: Path) -> dict[str, float]:
    if group == "pages":
        return time_pages(url, folder)
    with plysweep.connect(url) as db:
        if group in ("csv", "parquet"):
            export = partial(db.export, folder / f"part.{group}", campaign="part")
            return {f"`export` to {group}": seconds(export)}
        if group == "pandas":
            import pandas  # noqa: F401 (whoever wants a DataFrame has loaded it)

            return {"`to_pandas`": seconds(lambda: len(db.query(campaign="part").to_pandas()))}
        return {f"`compare --by {group}`": seconds(partial(db.compare, group))}


if __name__ == "__main__":
    warnings.simplefilter("ignore", plysweep.PlysweepWarning)
    print(json.dumps(time_group(sys.argv[1], sys.argv[2], Path(sys.argv[3]))))
