"""Who is alive: the heartbeats of schedulers and solver processes."""

import socket
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, delete, insert, select, update

from plysweep.identity import SOLVER_VERSION
from plysweep.models.states import Role
from plysweep.models.store import Store, clock
from plysweep.models.tables import services


class Service(NamedTuple):
    """A process, as its heartbeat describes it."""

    id: str
    name: str
    role: Role
    campaign_pk: int | None = None

    def beat(self, connection: Connection, lease: float, message: str | None = None) -> None:
        """Count as alive for `lease` more seconds. `message` says what holds the process up."""
        values = {
            **self._asdict(),
            "solver_version": SOLVER_VERSION,
            "message": message,
            "expires": clock(connection) + lease,
        }
        renewal = update(services).where(services.c.id == self.id).values(values)
        if not connection.execute(renewal).rowcount:
            connection.execute(delete(services).where(services.c.expires < clock(connection)))
            connection.execute(insert(services).values(values))


def solver_id(name: str, pid: int) -> str:
    """The id of solver process `pid` of the command `name`."""
    return f"{name}/{pid}"


def live_services(connection: Connection) -> Sequence[Row[Any]]:
    query = select(services).where(services.c.expires >= clock(connection))
    return connection.execute(query.order_by(services.c.id)).all()


def describe_services(store: Store) -> list[str]:
    """A line that names the live schedulers, and one for the workers, if there are any."""
    with store.reading() as connection:
        live = live_services(connection)
    schedulers = [service.name for service in live if service.role == Role.SCHEDULER]
    processes = Counter(service.name for service in live if service.role == Role.WORKER)
    workers = [
        f"{name} ({count} {'job' if count == 1 else 'jobs'})" for name, count in processes.items()
    ]
    groups = {"Schedulers": schedulers, "Workers": workers}
    return [f"{title}: {', '.join(names)}" for title, names in groups.items() if names]


def local_complaint(store: Store, role: Role) -> str | None:
    """What is wrong, unless this host has a live service of that role that nothing holds up."""
    host = socket.gethostname()
    with store.reading() as connection:
        live = live_services(connection)
    here = [s for s in live if s.role == role and s.name.rpartition(":")[0] == host]
    if not here:
        return f"No {role} on {host} has been heard from lately."
    return here[0].message if all(service.message for service in here) else None


def sign_off(connection: Connection, name: str) -> None:
    """Forget every process of the command `name`."""
    connection.execute(delete(services).where(services.c.name == name))
