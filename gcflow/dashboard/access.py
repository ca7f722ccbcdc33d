"""Who may see the dashboard: this computer alone, or whoever has the password."""

import base64
import binascii
import ipaddress
import re
import secrets

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

PASSWORD_VARIABLE = "GCFLOW_DASHBOARD_PASSWORD"
HEADERS = {
    # Plotly sets its styles inline, and saves pictures through data: and blob: addresses.
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
}
_HOST = re.compile(r"(?:\[([0-9a-fA-F:]+)\]|([^:\[\]]+))(?::\d+)?")


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def _given_password(headers: Headers) -> bytes:
    scheme, _, encoded = headers.get("authorization", "").partition(" ")
    try:
        return base64.b64decode(encoded).partition(b":")[2] if scheme.lower() == "basic" else b""
    except (binascii.Error, ValueError):
        return b""


class Guard:
    """Without a password, only requests addressed to loopback are served, so no other site's page can read these."""

    def __init__(self, app: ASGIApp, password: str | None) -> None:
        self.app, self.password = app, password

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(HEADERS)
            await send(message)

        refusal = self._refusal(scope) if scope["type"] == "http" else None
        await (refusal or self.app)(scope, receive, with_headers)

    def _refusal(self, scope: Scope) -> Response | None:
        headers = Headers(scope=scope)
        if not self.password:
            if (host := _HOST.fullmatch(headers.get("host", ""))) and is_loopback(host[1] or host[2]):
                return None
            return PlainTextResponse(f"Open the dashboard as localhost, or set {PASSWORD_VARIABLE}.", 400)
        wanted = self.password.encode("utf-8", "surrogateescape")
        if scope["path"] == "/health" or secrets.compare_digest(_given_password(headers), wanted):
            return None
        challenge = {"WWW-Authenticate": 'Basic realm="gcflow", charset="UTF-8"'}
        return PlainTextResponse("Give the dashboard's password, with any user name.", 401, challenge)
