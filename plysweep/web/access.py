"""Who may see the data. Every route is closed unless it is listed here as holding none."""

import hmac
import re
from ipaddress import ip_address

from starlette.requests import Request

OPEN_PATHS = ("/healthz", "/login")
OPEN_PREFIX = "/static/"
_PROXY_HEADER = re.compile(
    r"via|forwarded|x-(forwarded|original|envoy)-.*|.*(real|client|connecting)-ip"
)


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


def shows_proxy(request: Request) -> bool:
    """Whether the request bears a sign that a proxy passed it on, perhaps from anyone.

    nginx's plain `proxy_pass` adds no header, and gives loopback as the host. But it speaks
    HTTP/1.0, or else asks to close the connection, and no browser does either.
    """
    headers = request.headers
    is_browser = headers.get("user-agent", "").startswith("Mozilla/")
    return (
        request.scope["http_version"] == "1.0"
        or any(map(_PROXY_HEADER.fullmatch, headers))
        or (is_browser and headers.get("connection", "").lower() == "close")
    )


def is_https(request: Request) -> bool:
    """Whether the visitor's end is encrypted, as a trusted proxy or the browser itself says."""
    origin = request.headers.get("origin", "")
    return request.scope["scheme"] == "https" or origin.startswith("https://")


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
