"""docker-compose.yml: Compose accepts it, and its commands work against real servers.

No container runs here. Each plysweep service's own command, environment and health check are
run directly, with only the addresses changed to those of the throwaway servers.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import httpx
import psycopg
import pytest
import yaml

import plysweep
from tests.support.programs import require
from tests.support.servers import PASSWORD, free_port, postgres_server, wait_until
from tests.support.service import Started, sql, write_campaign

ROOT = Path(__file__).parents[2]
SECRETS = {
    "POSTGRES_PASSWORD": PASSWORD,
    "WRITER_PASSWORD": "wr1ter",
    "READER_PASSWORD": "r3ader",
    "REDIS_PASSWORD": PASSWORD,
    "PLYSWEEP_TOKEN": "t0ken" * 8,
}


def compose_config(folder: Path, secrets: dict[str, str]) -> subprocess.CompletedProcess:
    """Compose's reading of the file, with .env.example filled in."""
    has_plugin = shutil.which("docker") and not subprocess.call(["docker", "compose", "version"])
    program = ["docker", "compose"] if has_plugin else [require("docker-compose")]
    for name in ("docker-compose.yml", "Dockerfile"):
        shutil.copy(ROOT / name, folder)
    settings = (ROOT / ".env.example").read_text()
    for name, value in secrets.items():
        settings = settings.replace(f"\n{name}=\n", f"\n{name}={value}\n")
    (folder / ".env").write_text(settings)
    environment = {name: os.environ[name] for name in ("PATH", "HOME") if name in os.environ}
    return subprocess.run(
        [*program, "config"], cwd=folder, env=environment, capture_output=True, text=True
    )


@pytest.fixture(scope="module")
def services(tmp_path_factory):
    done = compose_config(tmp_path_factory.mktemp("compose"), SECRETS)
    assert done.returncode == 0, done.stderr
    return yaml.safe_load(done.stdout)["services"]


@pytest.mark.parametrize("missing", SECRETS)
def test_no_secret_has_a_default(tmp_path, missing):
    done = compose_config(tmp_path, {name: v for name, v in SECRETS.items() if name != missing})
    assert done.returncode != 0
    assert "set it in .env" in done.stderr


def test_ports_are_on_loopback_and_services_restart(services):
    ports = [port for service in services.values() for port in service.get("ports", ())]
    assert len(ports) == 3
    assert all("127.0.0.1" in str(port) for port in ports)
    for name in services.keys() - {"migrate", "roles"}:
        assert services[name]["restart"] == "unless-stopped"
        assert services[name]["healthcheck"]["test"]


def test_the_browser_cannot_change_the_code_that_workers_run(services):
    assert services["web"]["volumes"] != services["worker"]["volumes"]


def test_the_image_copies_files_that_exist_and_drops_root():
    lines = [line.split() for line in (ROOT / "Dockerfile").read_text().splitlines() if line]
    copied = [w for words in lines if words[0] == "COPY" for w in words[1:-1] if "/" not in w]
    allowed = (ROOT / ".dockerignore").read_text().split()
    for name in set(copied) - {"--from=build"}:
        assert (ROOT / name).exists()
        assert f"!{name}" in allowed
    assert [words[1] for words in lines if words[0] == "USER"] == ["10001"]


@pytest.fixture(scope="module")
def postgres():
    """A server of its own, since roles outlast a database."""
    with postgres_server() as server:
        yield server


def test_each_services_command_works(services, shell, postgres, postgres_url, redis, redis_url):
    web_port = str(free_port())
    addresses = {
        "@postgres:5432/plysweep": "@" + postgres_url.rpartition("@")[2],
        "/roles.sql": str(ROOT / "docker" / "roles.sql"),
        "@redis:6379": f"@127.0.0.1:{redis.port}",
        "0.0.0.0": "127.0.0.1",
        "8000": web_port,
    }

    def here(text):
        return next((text.replace(a, b) for a, b in addresses.items() if a in text), text)

    def options(name):
        given = {key: here(value) for key, value in services[name]["environment"].items()}
        path = os.pathsep.join(
            [str(Path(sys.executable).parent), str(postgres.binaries), os.environ["PATH"]]
        )
        return {"cwd": shell.folder, "env": {**os.environ, "PATH": path, **given}}

    def passes(name, command):
        done = subprocess.run([*map(here, command)], capture_output=True, **options(name))
        return done.returncode == 0

    assert passes("migrate", services["migrate"]["command"])
    for _ in range(2):  # it runs at every `up`
        assert passes("roles", services["roles"]["command"])
    writer, reader = (options(name)["env"]["PLYSWEEP_DB"] for name in ("worker", "web"))
    assert options("scheduler")["env"]["PLYSWEEP_DB"] == writer
    for url, statement in [(writer, "DROP VIEW optima"), (reader, "DELETE FROM results")]:
        assert PASSWORD not in url
        with pytest.raises(psycopg.errors.InsufficientPrivilege):
            sql(url, statement)

    for name in ("scheduler", "worker", "web"):
        probe = services[name]["healthcheck"]["test"][1:]
        assert not passes(name, probe)
        command = [*map(here, services[name]["command"])]
        shell.started.append(Started(command, shell.folder / f"{name}.log", **options(name)))
        wait_until(lambda name=name, probe=probe: passes(name, probe), f"a healthy {name}")

    plysweep.submit(write_campaign(shell.folder), db=writer)
    page = f"http://127.0.0.1:{web_port}/api/campaigns"
    token = {"Authorization": f"Bearer {SECRETS['PLYSWEEP_TOKEN']}"}
    with httpx.Client(trust_env=False, timeout=60) as client:
        assert client.get(page).status_code == 401
        wait_until(lambda: client.get(page, headers=token).json()[0]["state"] == "done", "the end")
        assert client.get(page, headers=token).json()[0]["solved"] == 30

    with httpx.Client(transport=httpx.HTTPTransport(local_address="127.0.0.2")) as proxy:
        login = proxy.post(
            f"http://127.0.0.1:{web_port}/login",
            data={"token": SECRETS["PLYSWEEP_TOKEN"]},
            headers={"X-Forwarded-Proto": "https"},
        )
    assert "Secure" in login.headers["Set-Cookie"]
