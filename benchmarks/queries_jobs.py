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
# In this order. The first release has no such pages.
NEW_PAGES = {
    "the filters' values, once for each campaign": ("/filters?campaign=big", "<option"),
    "Layups, which first loads the solver": ("/bands?campaign=big", 'class="layup"'),
    "Layups again": ("/bands?campaign=big", 'class="layup"'),
}
# Each with the speed-up that it aims at. Of the pages, only the filtered ones have an aim.
GROUPS = {"csv": 4, "parquet": 4, "pandas": 4, "angles": 3, "plies": 3, "pages": 3, "new pages": 0}


def seconds(work: Callable[[], object], runs: int = 1) -> float:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        if not work():
            raise RuntimeError("a question that should have an answer found none")
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def time_pages(url: str, folder: Path, new: bool) -> dict[str, float]:
    import httpx

    from tests.support.stocked import serving

    def status() -> object:
        with plysweep.connect(url) as db:  # afresh, as the command does
            return db.status()

    with (
        serving(url, folder / "serve.log") as address,
        httpx.Client(
            base_url=address, timeout=300, trust_env=False, follow_redirects=True
        ) as browser,
    ):

        def shows(path: str, text: str = 'class="id"') -> bool:
            return text in browser.get(path).text

        if new:
            return {f"Page: {n}": seconds(partial(shows, *page)) for n, page in NEW_PAGES.items()}
        jobs = {f"Page: {name}": partial(shows, path) for name, path in PAGES.items()}
        jobs |= {"Page: campaigns": partial(shows, "/", "big"), "`status`": status}
        return {name: seconds(work, 5) for name, work in jobs.items()}


def time_group(group: str, url: str, folder: Path) -> dict[str, float]:
    if "pages" in group:
        return time_pages(url, folder, new=group != "pages")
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
