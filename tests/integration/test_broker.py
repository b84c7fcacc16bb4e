"""Redis servers that are set up in unusual ways, and other programs' Celery settings."""

import random
import string
from urllib.parse import quote

import pytest

import plysweep
from plysweep.errors import PlysweepError
from plysweep.models.states import Role
from plysweep.models.store import Store
from plysweep.scheduler.broker import ACL, Broker, BrokerError, broker_url
from plysweep.scheduler.status import local_complaint
from tests.support.servers import PASSWORD, free_port, redis_server, wait_until
from tests.support.service import write_campaign

pytestmark = pytest.mark.filterwarnings("ignore::plysweep.PlysweepWarning")


@pytest.fixture
def server():
    """A Redis that the test may spoil."""
    with redis_server() as running:
        yield running


def add_user(server, password, rights=ACL):
    server.execute("ACL", "SETUSER", "ada", "reset", "on", f">{password}", *rights.split())


def refusal(url):
    with pytest.raises(PlysweepError) as caught:
        Broker(broker_url(url))
    return str(caught.value)


def test_any_password_works_and_no_part_of_it_is_shown(server):
    chance = random.Random(0)
    signs = [*string.punctuation.replace("%", ""), " ", "\t", "é", "密", "%ff", "://"]
    mixtures = ["".join(chance.choices(signs, k=6)) for _ in range(20)]
    for middle in signs + mixtures:
        password = f"zq{middle}xj"
        add_user(server, password)
        for written in (password, quote(password, safe="")):
            Broker(broker_url(f"redis://ada:{written}@127.0.0.1:{server.port}/3")).close()
            for place in (f"127.0.0.1:{server.port}", f"127.0.0.1:{free_port()}", "127.0.0.1:port"):
                message = refusal(f"redis://ada:{written}x@{place}")
                assert "zq" not in message
                assert "xj" not in message


def test_options_that_celery_does_not_read_are_refused(server):
    on_socket = f"redis+socket://{server.folder}/redis.sock?db=3"
    for url in (f"{server.url}?db=3", f"{server.url}?heartbeat=3&ssl=true", on_socket):
        assert "does not read" in refusal(url)
    Broker(broker_url(f"{server.url}?connect_timeout=3")).close()


def test_a_password_works_on_a_socket_too():
    with redis_server("--unixsocket", "redis@1.sock") as server:
        add_user(server, "a;b@/c")
        Broker(broker_url(f"redis+socket://ada:a;b@/c@{server.folder}/redis@1.sock")).close()


def test_a_server_that_repeats_the_password_is_not_quoted():
    with redis_server("--rename-command", "HELLO", "", "--rename-command", "AUTH", "") as server:
        message = refusal(server.url)
    assert "unknown command" in message
    assert PASSWORD[:6] not in message


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("REPLICAOF 127.0.0.1 {port}", "read-only replica"),
        ("CONFIG SET maxmemory 1", "memory is full"),
        ("CONFIG SET min-replicas-to-write 1", "refuses writes"),
        ("ACL SETUSER default -brpop", ACL),
        ("ACL SETUSER default -lpush", ACL),
        ("ACL SETUSER default -multi", ACL),
        ("ACL SETUSER default resetkeys ~other:*", ACL),
    ],
)
def test_a_redis_that_cannot_carry_work_is_refused(server, redis, command, words):
    server.execute(*command.format(port=redis.port).split())
    assert words in refusal(server.url)


def test_a_cluster_is_refused_at_the_start(shell):
    with redis_server("--cluster-enabled", "yes") as server:
        assert "cluster mode" in refusal(server.url)  # with no slots yet
        assert "cluster mode" in refusal(server.url.removesuffix("0") + "1")
        server.execute("CLUSTER", "ADDSLOTS", *range(16384))
        wait_until(lambda: "cluster_state:ok" in str(server.execute("CLUSTER", "INFO")), "slots")
        for words in (["worker"], ["scheduler"], ["run", write_campaign(shell.folder)]):
            assert "cluster mode" in shell.run(*words, "--broker", server.url, status=1).stderr
    assert not list(shell.folder.glob("*.db*"))


def test_the_check_leaves_nothing_behind(server):
    broker = Broker(server.url)
    assert server.execute("DBSIZE") == 0
    server.stop()
    with pytest.raises(BrokerError, match="cannot be reached"):
        broker.check()


def test_health_fails_while_redis_cannot_carry_work(shell, server, redis, postgres_url):
    shell.use(postgres_url, server.url)
    shell.env["PLYSWEEP_LEASE_SECONDS"] = "6"
    services = [shell.start("scheduler"), shell.start("worker", "--jobs", 1)]
    with Store(postgres_url, create=True) as store:

        def await_health(words):
            for role in Role:
                wait_until(lambda r=role: words in (local_complaint(store, r) or "(ok)"), words)

        await_health("(ok)")
        server.execute("REPLICAOF", "127.0.0.1", redis.port)
        await_health("read-only replica")
        plysweep.submit(write_campaign(shell.folder), db=postgres_url)
        assert "replica" in shell.run("health", "worker", status=1).stderr
        server.stop()
        await_health("cannot be reached")
        server.start()
        await_health("(ok)")
    with plysweep.connect(postgres_url) as database:
        wait_until(lambda: database.status()[0].state == "done", "the end")
    for service in services:
        assert "Traceback" not in service.output
        assert len(service.output.splitlines()) < 15


def test_an_odd_password_the_least_rights_and_anothers_celery_change_nothing(
    shell, server, postgres_url
):
    add_user(server, "zq;/#?@[xj")
    shell.use(postgres_url, f"redis://ada:zq;/#?@[xj@127.0.0.1:{server.port}/2")
    (shell.folder / "celeryconfig.py").write_text("raise SystemExit('not ours')")
    elsewhere = f"redis://127.0.0.1:{free_port()}/0"
    for name in ("RESULT_BACKEND", "BROKER_URL", "BROKER_READ_URL", "BROKER_WRITE_URL"):
        shell.env[f"CELERY_{name}"] = elsewhere
    for name in ("CONFIG_MODULE", "LOADER", "CUSTOM_WORKER_POOL", "WORKER_REVOKES_MAX"):
        shell.env[f"CELERY_{name}"] = "theirs"
    for name in ("DJANGO_SETTINGS_MODULE", "FORKED_BY_MULTIPROCESSING", "C_STRICT_APP"):
        shell.env[name] = "1"
    worker = shell.start("worker", "--jobs", 1)
    worker.wait_for("is ready")
    done = shell.run("run", write_campaign(shell.folder))
    assert shell.json("status")[0]["solved"] == 30
    assert server.execute("ACL", "LOG") == []  # nothing was denied

    server.stop()
    worker.wait_for("Cannot connect")
    for said in (worker.output, done.stdout + done.stderr):
        assert not any(part in said for part in ("zq", "xj", "Traceback", "theirs", "Django"))
