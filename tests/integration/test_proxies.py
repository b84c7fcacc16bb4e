"""The results browser behind a real nginx."""

import os
import ssl
import urllib.request

import httpx
import pytest

import plysweep
from tests.support.programs import certificate, nginx
from tests.support.stocked import serving

BROWSER = {"User-Agent": "Mozilla/5.0 (X11; Linux x86_64)"}
TOKEN = "t0ken" * 8


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    url = f"sqlite:///{tmp_path_factory.mktemp('proxied') / 'results.db'}"
    plysweep.connect(url, create=True).close()
    return url


@pytest.fixture(scope="module")
def tokenless(url, tmp_path_factory):
    env = os.environ | {"WEB_CONCURRENCY": "auto"}  # another program's
    with serving(url, tmp_path_factory.mktemp("serve") / "log", env=env) as address:
        yield address


@pytest.fixture(scope="module")
def guarded(url, tmp_path_factory):
    env = os.environ | {"PLYSWEEP_TOKEN": TOKEN, "PLYSWEEP_TRUSTED_PROXIES": "::1, 127.0.0.2/31"}
    with serving(url, tmp_path_factory.mktemp("serve") / "log", env=env) as address:
        yield address


KEPT_ALIVE = 'proxy_http_version 1.1; proxy_set_header Connection ""; proxy_set_header'


@pytest.mark.parametrize(
    ("directives", "headers"),
    [
        ("", {}),
        ("", BROWSER),
        ("proxy_http_version 1.1;", BROWSER),
        (f"{KEPT_ALIVE} Host results.example;", {}),
        (f"{KEPT_ALIVE} X-Forwarded-For $remote_addr;", {}),
        (f"{KEPT_ALIVE} X-Forwarded-Proto $scheme;", {}),
        (f"{KEPT_ALIVE} X-Real-IP $remote_addr;", {}),
        (f"{KEPT_ALIVE} Forwarded for=$remote_addr;", {}),
        (f'{KEPT_ALIVE} Via "1.1 nginx";', {}),
    ],
)
def test_without_a_token_a_proxy_is_refused(tokenless, tmp_path, directives, headers):
    with nginx(tmp_path, f"proxy_pass {tokenless}; {directives}") as front:
        for path in ("/", "/api/campaigns"):
            response = httpx.get(front + path, headers=headers, trust_env=False)
            assert (response.status_code, "PLYSWEEP_TOKEN" in response.text) == (403, True)
        assert httpx.get(f"{front}/healthz", trust_env=False).status_code == 200


def test_without_a_token_this_machine_is_served(tokenless):
    for headers in ({}, BROWSER, {"Host": "localhost:9000"}):  # the last, through an SSH tunnel
        assert httpx.get(tokenless, headers=headers, trust_env=False, timeout=60).status_code == 200
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(tokenless) as response:
        assert response.status == 200


@pytest.mark.parametrize(
    ("source", "sends_origin", "secure"),
    [("127.0.0.2", False, True), ("127.0.0.9", False, False), ("127.0.0.9", True, True)],
    ids=["a trusted proxy", "another", "another, for a browser"],
)
def test_the_cookie_is_secure_behind_tls(guarded, tmp_path, source, sends_origin, secure):
    tls = certificate(tmp_path)
    location = f"proxy_pass {guarded}; proxy_bind {source};"
    location += "proxy_set_header X-Forwarded-Proto $scheme;"
    trust = ssl.create_default_context(cafile=tls[0])
    with (
        nginx(tmp_path, location, tls) as front,
        httpx.Client(base_url=front, verify=trust, trust_env=False, timeout=60) as client,
    ):
        assert client.get("/api/campaigns").status_code == 401
        headers = {"Origin": front} if sends_origin else {}
        login = client.post("/login", data={"token": TOKEN}, headers=headers)
        assert ("Secure" in login.headers["Set-Cookie"]) == secure
        assert client.get("/api/campaigns").status_code == 200


def test_a_proxy_given_by_name_is_refused(shell, url):
    done = shell.run("serve", "--db", url, env={"PLYSWEEP_TRUSTED_PROXIES": "caddy"}, status=2)
    assert "PLYSWEEP_TRUSTED_PROXIES" in done.stderr
