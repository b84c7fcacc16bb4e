"""Who may see the data. Every route is closed unless it is listed here as holding none."""

import hmac
from ipaddress import ip_address

from starlette.requests import Request

OPEN_PATHS = ("/healthz", "/login")
OPEN_PREFIX = "/static/"


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def is_open(request: Request) -> bool:
    path = request.scope["path"]
    return path in OPEN_PATHS or path.startswith(OPEN_PREFIX)


def names_loopback(request: Request) -> bool:
    """False for a page elsewhere that has pointed its own name at 127.0.0.1 to read ours."""
    host = request.headers.get("host", "")
    return is_loopback(host[1:].partition("]")[0] if host[:1] == "[" else host.partition(":")[0])


class Token:
    """The shared secret. A browser keeps a hash of it in a cookie, and never has it in a URL."""

    def __init__(self, secret: str) -> None:
        self._secret = secret.encode(errors="replace")
        self.cookie_value = hmac.new(self._secret, b"browser", "sha256").hexdigest()
        # Cookies ignore the port, so servers with different tokens need different names.
        self.cookie_name = f"plysweep-{hmac.new(self._secret, b'name', 'sha256').hexdigest()[:4]}"

    def matches(self, offered: bytes) -> bool:
        return hmac.compare_digest(offered.strip(), self._secret)

    def admits(self, request: Request) -> bool:
        scheme, _, offered = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() == "bearer":
            return self.matches(offered.encode("latin-1"))
        cookie = request.cookies.get(self.cookie_name, "")
        return hmac.compare_digest(cookie.encode(errors="replace"), self.cookie_value.encode())
