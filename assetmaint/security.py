"""The content security policy, and the client's address behind proxies."""

import ipaddress
from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse

View = Callable[[HttpRequest], HttpResponse]

POLICY = "; ".join(
    [
        "default-src 'self'",
        "script-src 'self' 'unsafe-eval'",  # the admin theme's Alpine.js compiles its attributes
        "style-src 'self' 'unsafe-inline'",  # plotly styles its charts inline
        "img-src 'self' data: blob:",
        "object-src 'none'",
        "base-uri 'self'",
        "form-action 'self'",
        "frame-ancestors 'none'",
    ]
)


def content_security_policy(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        return response

    return middleware


def client_address(request: HttpRequest) -> str | None:
    """Each proxy appends the address it saw, so anything further left is the client's own claim."""
    chain = request.headers.get("X-Forwarded-For", "").split(",")
    if 0 < settings.PROXIES <= len(chain):
        address = chain[-settings.PROXIES].strip()
        if address.startswith("[") or address.count(":") == 1:  # some proxies add the port
            address = address.rsplit(":", 1)[0].strip("[]")
        try:
            return str(ipaddress.ip_address(address))
        except ValueError:
            pass
    return request.META.get("REMOTE_ADDR")
