"""What the OpenAPI schema says beyond the serializers: tokens and errors."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import get_lib_doc_excludes
from drf_spectacular.utils import OpenApiResponse, inline_serializer
from rest_framework import serializers

from assetmaint.api.serializers import Body, RecordSerializer, ResultSerializer

ERROR = inline_serializer(
    "Error",
    {
        "detail": serializers.CharField(),
        "fields": serializers.DictField(child=serializers.ListField(child=serializers.CharField())),
    },
)
ANY_REQUEST = {
    "400": "A value or a filter was refused.",
    "401": "The token is missing, unknown, expired or revoked.",
    "403": "The user's roles do not allow this, or the token is read only.",
    "404": "There is no such record or page.",
    "409": "The present state of the records does not allow this.",
    "503": "The database is busy or out of reach.",
}
WRITES = {
    "412": "The record has changed since the `ETag` that `If-Match` gives.",
    "415": "The body has another content type.",
}


def undescribed_bases() -> list[type]:
    """Their docstrings are for programmers here, and must not become the description of every subclass."""
    return [*get_lib_doc_excludes(), Body, RecordSerializer, ResultSerializer]


class Schema(AutoSchema):
    def _get_response_bodies(self, direction: Any = "response") -> dict[str, Any]:
        bodies = super()._get_response_bodies(direction)
        for code, description in (ANY_REQUEST if self.method == "GET" else ANY_REQUEST | WRITES).items():
            bodies[code] = self._get_response_for_code(
                OpenApiResponse(ERROR, description), code, ["application/json"]
            )
        return bodies

    def _is_list_view(self, serializer: Any = None) -> bool:
        if isinstance(serializer, OpenApiResponse) or serializer is ERROR:
            return False
        return super()._is_list_view(serializer)


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = "assetmaint.api.access.TokenAuthentication"
    name = "token"
    priority = 1

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
