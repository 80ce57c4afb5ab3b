"""Who is calling, and what their roles allow."""

from contextlib import suppress
from typing import Any

from django.db import OperationalError
from django.utils.translation import gettext as _
from rest_framework import authentication, exceptions, permissions
from rest_framework.request import Request

from assetmaint.api.models import Token, digest_of

VERB_OF_METHOD = {"POST": "add", "PUT": "change", "PATCH": "change", "DELETE": "delete"}


class TokenAuthentication(authentication.TokenAuthentication):
    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[Any, Token]:
        token = Token.objects.usable().select_related("user").filter(digest=digest_of(key)).first()
        if token is None:
            raise exceptions.AuthenticationFailed(_("This token is unknown, expired or revoked."))
        with suppress(OperationalError):  # SQLite is busy with an import: that must not fail a read
            token.note_use()
        return token.user, token


class RolePermissions(permissions.BasePermission):
    """The admin's permissions: view, add, change and delete on the model.

    A view's `action_permissions` names another permission for an action, such as approving a plan.
    """

    def has_permission(self, request: Request, view: Any) -> bool:
        if not request.user.is_authenticated:
            return False
        if request.method not in permissions.SAFE_METHODS and getattr(request.auth, "read_only", False):
            self.message = _("This token is read only.")
            return False
        needed = self.needed(request, view)
        if needed is None:
            return True
        self.message = _("Your roles lack the permission %(permission)s.") % {"permission": needed}
        return request.user.has_perm(needed)

    def needed(self, request: Request, view: Any) -> str | None:
        if getattr(view, "queryset", None) is None or view.action is None:
            return None  # the index, or a method that will be answered with 405
        if view.action in view.action_permissions:
            return view.action_permissions[view.action]
        options = view.queryset.model._meta
        return f"{options.app_label}.{VERB_OF_METHOD.get(request.method, 'view')}_{options.model_name}"
