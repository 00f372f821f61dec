"""Keep other sites and other people away from the review page."""

import ipaddress
import secrets
import socket
from dataclasses import dataclass
from urllib.parse import urlsplit

from starlette.middleware.base import RequestResponseEndpoint
from starlette.requests import Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response

_COOKIE = "kbread_token"
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def is_loopback(host: str) -> bool:
    address = _address(host)
    return address.is_loopback if address else host.lower() == "localhost"


@dataclass(frozen=True)
class Guard:
    host: str  # that the server listens on
    token: str | None

    async def __call__(self, request: Request, answer: RequestResponseEndpoint) -> Response:
        response = self._refusal(request) or await answer(request)
        response.headers.update(_HEADERS)
        return response

    def _refusal(self, request: Request) -> Response | None:
        host = request.headers.get("host", "")
        if not self._names_this_server(host):
            return PlainTextResponse("This server does not answer to that host name.", 403)
        if request.headers.get("origin", f"http://{host}").partition("://")[2] != host:
            return PlainTextResponse("Requests from other sites are refused.", 403)
        if self.token is None:
            return None
        if self._opens(request.query_params.get("token")) and request.method == "GET":
            # The token moves into a cookie, and so out of the address bar and the history.
            response = RedirectResponse("/", 303)
            response.set_cookie(_COOKIE, self.token, httponly=True, samesite="lax")
            return response
        if self._opens(request.cookies.get(_COOKIE)) or self._opens(
            request.headers.get("authorization", "").removeprefix("Bearer ")
        ):
            return None
        return PlainTextResponse("Open the address that `kbread review` printed, with its token.", 401)

    def _names_this_server(self, header: str) -> bool:
        """Another site can point a name of its own at this machine, but never a bare address."""
        try:
            name = urlsplit(f"//{header}").hostname or ""
        except ValueError:
            return False
        if "@" in header or is_loopback(self.host):
            return "@" not in header and is_loopback(name)
        return bool(_address(name)) or name in ("localhost", self.host.lower(), socket.gethostname().lower())

    def _opens(self, given: str | None) -> bool:
        return secrets.compare_digest((given or "").encode(), (self.token or "").encode())


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None
