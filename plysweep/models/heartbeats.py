"""Who is alive: the heartbeats of schedulers and solver processes."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import Connection, delete, insert, select, update

from plysweep.identity import SOLVER_VERSION
from plysweep.models.batches import release
from plysweep.models.states import Role
from plysweep.models.store import Record, clock
from plysweep.models.tables import batches, services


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


def live_services(connection: Connection) -> Sequence[Record]:
    query = select(services).where(services.c.expires >= clock(connection))
    return connection.execute(query.order_by(services.c.id)).all()


def solver_processes(connection: Connection) -> Counter[int]:
    """How many processes the live Celery workers have, by solver version."""
    shared = (each for each in live_services(connection) if each.campaign_pk is None)
    return Counter(each.solver_version for each in shared if each.role == Role.WORKER)


def names_serving(connection: Connection, campaign_pk: int) -> Sequence[str]:
    """The commands, alive or not, that signed on for this campaign alone."""
    query = select(services.c.name).where(services.c.campaign_pk == campaign_pk)
    return connection.scalars(query.distinct()).all()


def forget(connection: Connection, **which: str) -> None:
    connection.execute(delete(services).filter_by(**which))


def sign_off(connection: Connection, name: str) -> None:
    """Hand back the batches of every process of the command `name`, and forget them all."""
    release(connection, batches.c.holder.startswith(f"{name}/", autoescape=True))
    forget(connection, name=name)
