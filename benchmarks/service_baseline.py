"""The obvious design, to compare with: one Celery task and one ORM insert for each scenario.

It uses the same solver, table, servers and number of processes as plysweep, keeps its
connections open, and has no result backend. `python -m benchmarks.service_baseline` is its worker.
"""

import os
import sys
from functools import cache

from celery import Celery
from sqlalchemy.orm import Session, registry

from plysweep.campaign import Campaign
from plysweep.models.bulk import RESULT_COLUMNS
from plysweep.models.store import Store
from plysweep.models.tables import results
from plysweep.solver.solving import solve
from plysweep.worker.batch_work import result_rows
from plysweep.worker.solver_process import prepare

TASK = "solve_one"


class StoredResult:
    pass


@cache
def _engine():
    return Store().engine


def main() -> None:
    registry().map_imperatively(StoredResult, results)
    campaign = Campaign.from_json(os.environ["BASELINE_CAMPAIGN"])
    app = Celery(broker=os.environ["PLYSWEEP_BROKER"])

    @app.task(name=TASK, ignore_result=True)
    def solve_one(position: int) -> None:
        outcome = solve(next(campaign.scenarios(position, position + 1)))
        (row,) = result_rows([outcome], "baseline", for_sqlite=False)
        with Session(_engine()) as session, session.begin():
            session.add(StoredResult(**dict(zip(RESULT_COLUMNS, row, strict=True))))

    prepare()
    quiet = [
        "--without-gossip",
        "--without-mingle",
        "--without-heartbeat",
        "--prefetch-multiplier=64",
    ]
    app.worker_main(["worker", "--concurrency", sys.argv[1], *quiet])


if __name__ == "__main__":
    main()
