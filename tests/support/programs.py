"""Programs that the tests need from the system, and nginx run as whoever runs the tests."""

import os
import shutil
import socket
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.support.servers import free_port, wait_until


def require(name: str) -> str:
    """The program's path. Without it, the test fails in CI and is skipped, loudly, elsewhere."""
    path = shutil.which(name) or shutil.which(name, path="/usr/sbin")  # on root's PATH only
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"NOT CHECKED: install {name}")
    return path


def certificate(folder: Path) -> tuple[Path, Path]:
    """A self-signed certificate for 127.0.0.1, and its key."""
    public, key = folder / "certificate.pem", folder / "key.pem"
    words = "req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=test"
    words += " -addext subjectAltName=IP:127.0.0.1"
    command = [require("openssl"), *words.split(), "-out", public, "-keyout", key]
    subprocess.run(command, check=True, capture_output=True)
    return public, key


@contextmanager
def nginx(folder: Path, location: str, tls: tuple[Path, Path] | None = None) -> Iterator[str]:
    """nginx on a free port of loopback, with these directives for `/`. Gives its address."""
    port = free_port()
    listen = f"listen 127.0.0.1:{port}"
    if tls:
        listen += f' ssl; ssl_certificate "{tls[0]}"; ssl_certificate_key "{tls[1]}"'
    # The built-in folders are open to root alone.
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    spools = " ".join(f"{kind}_temp_path spool;" for kind in kinds)
    (folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; error_log stderr; events {}\n"
        f"http {{ access_log off; {spools} server {{ {listen}; location / {{ {location} }} }} }}\n"
    )
    server = subprocess.Popen([require("nginx"), "-p", f"{folder}/", "-c", folder / "nginx.conf"])

    def answers():
        assert server.poll() is None
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    try:
        wait_until(answers, "nginx")
        yield f"{'https' if tls else 'http'}://127.0.0.1:{port}"
    finally:
        server.terminate()
        server.wait()
