"""JSON bodies, less what a database would refuse to store."""

import math
import re
from typing import IO, Any

from django.conf import settings
from django.utils.translation import gettext as _
from rest_framework.exceptions import ParseError
from rest_framework.parsers import JSONParser

MAX_DEPTH = 20
UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


class StorableJSONParser(JSONParser):
    def parse(self, stream: IO[bytes], media_type: Any = None, parser_context: Any = None) -> Any:
        # Django applies its limit to forms and to `request.body`, but not to a stream.
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        if limit and int(parser_context["request"].META.get("CONTENT_LENGTH") or 0) > limit:
            raise ParseError(_("The body is too large. Send many records as an import."))
        try:
            body = super().parse(stream, media_type, parser_context)
        except RecursionError:
            raise ParseError(_("The body is nested too deeply.")) from None
        if not isinstance(body, dict):
            raise ParseError(_("The body must be a JSON object."))
        check_storable(body)
        return body


def check_storable(value: Any, depth: int = 0) -> None:
    if depth > MAX_DEPTH:
        raise ParseError(_("The body is nested too deeply."))
    if isinstance(value, str) and UNSTORABLE.search(value):
        raise ParseError(_("Text cannot hold a null character or half of a surrogate pair."))
    if isinstance(value, float) and not math.isfinite(value):
        raise ParseError(_("A number is too large."))
    if isinstance(value, dict):
        value = [*value, *value.values()]
    if isinstance(value, list):
        for part in value:
            check_storable(part, depth + 1)
