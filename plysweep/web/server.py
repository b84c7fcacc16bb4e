"""Starting the browser's server."""

import logging
import os
import socket
from collections.abc import Callable
from contextlib import suppress
from ipaddress import ip_network

import uvicorn

from plysweep.errors import InputError, PlysweepError
from plysweep.models.store import Store
from plysweep.web.access import is_loopback
from plysweep.web.app import make_app


def serve(
    db: str | None, host: str, port: int, token: str | None, announce: Callable[[str], None]
) -> None:
    """Serve until interrupted. Any address but loopback needs a token."""
    token = (token or "").strip()
    if not token and not is_loopback(host):
        raise InputError(
            f"Serving on {host or 'every address'} would open the results to the network. Set a "
            "token in PLYSWEEP_TOKEN or with --token, or serve on 127.0.0.1."
        )
    proxies = _trusted_proxies()
    with Store(db) as store:
        store.check_schema()
        with _listen(host, port) as listener:
            name = f"[{host}]" if ":" in host else host
            announce(f"Serving {store.safe_url} at http://{name}:{listener.getsockname()[1]}")
            # No access log: an address may hold anything that a visitor pasted, the token too.
            config = uvicorn.Config(
                make_app(store, token),
                access_log=False,
                log_level=logging.WARNING,
                server_header=False,
                forwarded_allow_ips=proxies,
                workers=1,  # or uvicorn would read another program's WEB_CONCURRENCY
                timeout_graceful_shutdown=5,
            )
            with suppress(KeyboardInterrupt):
                uvicorn.Server(config).run([listener])


def _trusted_proxies() -> list[str] | None:
    """Whose X-Forwarded-Proto is believed. None leaves it at uvicorn's default, loopback."""
    given = os.environ.get("PLYSWEEP_TRUSTED_PROXIES", "").replace(",", " ").split()
    if "*" in given:
        return ["*"]
    try:
        return [str(ip_network(each, strict=False)) for each in given] or None
    except ValueError as error:
        raise InputError(
            f"PLYSWEEP_TRUSTED_PROXIES cannot be read: {error}. List addresses or networks, as in "
            "10.0.0.5,172.16.0.0/12, or give * for all."
        ) from None


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except (OSError, UnicodeError) as error:
        raise PlysweepError(
            f"Cannot listen on {host} port {port}: {error}. Choose another --host or --port."
        ) from None
    # Connections inherit this. Without it, a short body waits 40 ms for its header's receipt.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
