"""Who is alive: the heartbeats of schedulers and solver processes."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, delete, insert, select, update

from plysweep.identity import SOLVER_VERSION
from plysweep.models.states import Role
from plysweep.models.store import clock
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


def sign_off(connection: Connection, name: str) -> None:
    """Forget every process of the command `name`."""
    connection.execute(delete(services).where(services.c.name == name))
