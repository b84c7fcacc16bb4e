"""A solver process of the local runner: `python -m plysweep.worker.child`.

It reads its orders as one line of JSON, so that no password shows among the processes'
arguments, and ends as soon as its standard input closes, so that it never outlives the runner.
"""

import json
import os
import sys
import threading
import time
from typing import NoReturn

from plysweep.errors import PlysweepError
from plysweep.models.failures import UnavailableError

# Lines with these beginnings are for the runner; it shows any others to the user.
READY = "\x01ready"
FATAL = "\x01fatal "


def main() -> None:
    orders = json.loads(sys.stdin.readline() or _exit())
    threading.Thread(target=_exit_with_runner, daemon=True).start()
    try:
        _serve(**orders)
    except UnavailableError:
        _exit()  # the runner starts another once the database is back
    except PlysweepError as error:
        print(f"{FATAL}{json.dumps(str(error))}", flush=True)
        _exit()


def _serve(url: str, name: str, campaign_pk: int, processes: int) -> NoReturn:
    from plysweep.models.store import Store
    from plysweep.worker.solver import Solver, prepare

    prepare()
    solver = Solver(Store(url), name, UnavailableError, campaign_pk)
    solver.start_heartbeat()
    print(READY, flush=True)
    while True:
        if not solver.work_on_next(campaign_pk, processes):
            time.sleep(solver.timing.poll)


def _exit_with_runner() -> None:
    while os.read(sys.stdin.fileno(), 1):
        pass
    _exit()


def _exit() -> NoReturn:
    os._exit(0)  # at once, even from a thread, while the main one is in a search


if __name__ == "__main__":
    main()
