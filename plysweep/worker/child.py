"""A solver process of the local runner: `python -m plysweep.worker.child`.

It reads its orders as one line of JSON, so that no password shows among the processes'
arguments, and ends as soon as its standard input closes, so that it never outlives the runner.
"""

import gc
import json
import os
import select
import signal
import sys
import threading
import time
from contextlib import suppress
from typing import NoReturn

from plysweep.errors import PlysweepError
from plysweep.models.failures import UnavailableError

# Lines with these beginnings are for the runner; it shows any others to the user.
READY = "\x01ready"
FATAL = "\x01fatal "
UNAVAILABLE = "\x01unavailable "


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Windows sends the runner's Ctrl-C here too
    orders = json.loads(sys.stdin.readline() or _exit())
    threading.Thread(target=_exit_with_runner, daemon=True).start()
    try:
        _serve(**orders)
    except UnavailableError as error:
        print(f"{UNAVAILABLE}{json.dumps(str(error))}", flush=True)
        _exit()  # the runner starts another once the database is back
    except PlysweepError as error:
        print(f"{FATAL}{json.dumps(str(error))}", flush=True)
        _exit()


def _serve(url: str, name: str, campaign_pk: int, processes: int) -> NoReturn:
    gc.set_threshold(100_000)  # as `prepare` does, but before the libraries load
    from plysweep.models.store import Store
    from plysweep.worker.solver_process import Solver, prepare

    prepare()
    solver = Solver(Store(url), name, UnavailableError, campaign_pk)
    solver.start_heartbeat()
    print(READY, flush=True)
    while True:
        if not solver.work_on_next(campaign_pk, processes):
            time.sleep(solver.timing.poll)


def _exit_with_runner() -> None:
    """Wait for standard input to close, without reading it.

    On Windows, a library that loads while another thread reads that pipe waits for the read to
    end, which is for ever (NumPy's issue 24290). Libraries load as late as the first solve.
    """
    if sys.platform == "win32":
        import _winapi
        import msvcrt

        with suppress(OSError):  # the pipe is closed
            while True:
                _winapi.PeekNamedPipe(msvcrt.get_osfhandle(sys.stdin.fileno()))
                time.sleep(0.1)
    else:
        select.select([sys.stdin], [], [])  # nothing follows the orders but the end
    _exit()


def _exit() -> NoReturn:
    os._exit(0)  # at once, even from a thread, while the main one is in a search


if __name__ == "__main__":
    main()
