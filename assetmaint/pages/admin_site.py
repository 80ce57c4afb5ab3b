from typing import Any

from django.contrib.auth.forms import AuthenticationForm as AnyActiveUserForm
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from unfold.forms import AuthenticationForm
from unfold.sites import UnfoldAdminSite

from assetmaint.pages.formats import NOTHING


def has_role(user: Any) -> bool:
    return bool(user.is_active and (user.is_superuser or user.get_all_permissions()))


class LoginForm(AuthenticationForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # The admin's own wording asks for a staff account, which nobody needs here.
        self.error_messages = AnyActiveUserForm.error_messages

    def confirm_login_allowed(self, user: Any) -> None:
        if not has_role(user):
            raise ValidationError(_("This account has no role yet. Ask an administrator to give it one."))


class Site(UnfoldAdminSite):
    """The admin, open to anyone with a role: permissions alone decide what they see."""

    login_form = LoginForm
    empty_value_display = NOTHING

    def has_permission(self, request: HttpRequest) -> bool:
        return has_role(request.user)

    def index(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return redirect("/")

    def app_index(self, request: HttpRequest, app_label: str, extra_context: Any = None) -> Any:
        return redirect("/")
