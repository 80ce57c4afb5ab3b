"""Users and their roles."""

from typing import Any

from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import Group, Permission, User
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from unfold.forms import AdminPasswordChangeForm, UserChangeForm, UserCreationForm
from unfold.widgets import UnfoldAdminCheckboxSelectMultipleWidget

from assetmaint.pages.records import RecordAdmin
from assetmaint.portal.roles import ROLES

admin.site.unregister([User, Group])
# Here a group is a set of networks, so Django's groups go by the name of roles.
Group._meta.verbose_name, Group._meta.verbose_name_plural = _("role"), _("roles")
User._meta.get_field("groups").verbose_name = _("roles")


def _role_name(role: Group) -> str:
    return gettext(role.name) if role.name in ROLES else role.name


def _permission_name(permission: Permission) -> str:
    """Django stores these names in English only."""
    verbs = {
        "view": _("see"),
        "add": _("add"),
        "change": _("edit"),
        "delete": _("delete"),
        "start": _("start"),
        "adopt": _("adopt cycles"),
        "approve": _("approve and release"),
    }
    verb = verbs.get(permission.codename.partition("_")[0], permission.name)
    return f"{capfirst(permission.content_type.name)}: {verb}"


@admin.register(User)
class UserAdmin(auth_admin.UserAdmin, RecordAdmin):  # type: ignore[misc]
    icon = "manage_accounts"
    form = UserChangeForm
    add_form = UserCreationForm
    change_password_form = AdminPasswordChangeForm
    list_display = ["username", "first_name", "last_name", "email", "roles", "is_active"]
    list_filter = ["groups", "is_active"]
    filter_horizontal = []
    readonly_fields = ["last_login"]
    add_fieldsets = [(None, {"fields": ["username", "password1", "password2", "groups"]})]
    fieldsets = [
        (None, {"fields": ["username", "password", "first_name", "last_name", "email"]}),
        (_("Access"), {"fields": ["groups", "is_active", "is_superuser", "last_login"]}),
    ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return super().get_queryset(request).prefetch_related("groups")

    def formfield_for_manytomany(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        field = db_field.formfield(
            label=_("Roles"),
            help_text=_("Someone with no role cannot log in."),
            queryset=Group.objects.order_by("pk"),
            widget=UnfoldAdminCheckboxSelectMultipleWidget,
        )
        field.label_from_instance = _role_name
        return field

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """Someone who has logged in may be named in the history, so they are made inactive instead."""
        return super().has_delete_permission(request, obj) and not (obj and obj.last_login)

    @admin.display(description=_("roles"))
    def roles(self, user: User) -> str | None:
        return ", ".join(map(_role_name, user.groups.all())) or None


@admin.register(Group)
class RoleAdmin(auth_admin.GroupAdmin, RecordAdmin):  # type: ignore[misc]
    in_menu = False  # the five roles need no upkeep; a site's own are added from a user's form
    list_display = ["role"]
    filter_horizontal = []

    def formfield_for_manytomany(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        field = db_field.formfield(
            queryset=Permission.objects.select_related("content_type"),
            widget=UnfoldAdminCheckboxSelectMultipleWidget,
        )
        field.label_from_instance = _permission_name
        return field

    @admin.display(description=_("role"), ordering="name")
    def role(self, role: Group) -> str:
        return _role_name(role)
