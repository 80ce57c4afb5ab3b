"""Every error as `{"detail": sentence, "fields": {name: [sentences]}}`."""

import logging
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, SuspiciousOperation
from django.core.exceptions import ValidationError as ModelValidationError
from django.db import DataError, IntegrityError, OperationalError
from django.db.models import ProtectedError, RestrictedError
from django.http import HttpRequest, JsonResponse
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions, serializers, status
from rest_framework.response import Response
from rest_framework.settings import api_settings
from rest_framework.views import exception_handler

from assetmaint.messages import Refused
from assetmaint.pages.formats import say

logger = logging.getLogger(__name__)


class Conflict(exceptions.APIException):
    status_code = status.HTTP_409_CONFLICT


class ChangedMeanwhile(exceptions.APIException):
    status_code = status.HTTP_412_PRECONDITION_FAILED


class Unavailable(exceptions.APIException):
    status_code = status.HTTP_503_SERVICE_UNAVAILABLE


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    error = _as_api_error(error)
    response = exception_handler(error, context)
    if response is None:
        return None
    if isinstance(error, exceptions.ValidationError):
        fields = {name: _sentences(causes) for name, causes in serializers.as_serializer_error(error).items()}
        response.data = {"detail": _("Some values were refused."), "fields": fields}
    else:
        response.data = {"detail": response.data["detail"], "fields": {}}
    return response


@csrf_exempt
def not_found(request: HttpRequest) -> JsonResponse:
    detail = _("There is nothing at this address. Addresses end with a slash, and /api/v1/ lists them.")
    return JsonResponse({"detail": detail, "fields": {}}, status=status.HTTP_404_NOT_FOUND)


def _as_api_error(error: Exception) -> Exception:
    match error:
        case Refused():
            return Conflict(say(error.message))
        case ModelValidationError():
            fields = serializers.as_serializer_error(error)
            if NON_FIELD_ERRORS in fields:
                fields[api_settings.NON_FIELD_ERRORS_KEY] = fields.pop(NON_FIELD_ERRORS)
            return exceptions.ValidationError(fields)
        case ProtectedError() | RestrictedError():
            names = ", ".join(sorted({str(row._meta.verbose_name_plural) for row in error.args[1]}))
            return Conflict(_("Other records depend on this one: %(names)s.") % {"names": names})
        case IntegrityError():  # another request took the same key after this one was checked
            return Conflict(_("This record conflicts with another one."))
        case OperationalError():  # such as a deadlock, or SQLite held by a long import
            logger.warning("The database failed during a request: %s", error)
            return Unavailable(_("The database is busy or out of reach. Try again."))
        case OverflowError() | DataError():
            return exceptions.ParseError(_("A number or a date is out of range."))
        case SuspiciousOperation():
            return exceptions.ParseError(_("The request is too large or malformed."))
    return error


def _sentences(causes: Any) -> list[str]:
    if isinstance(causes, dict):
        causes = list(causes.values())
    if isinstance(causes, list):
        return [sentence for cause in causes for sentence in _sentences(cause)]
    return [str(causes)]
