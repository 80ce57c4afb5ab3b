from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext
from unfold.admin import ModelAdmin

from assetmaint.api.models import Token


@admin.register(Token)
class TokenAdmin(ModelAdmin):
    """Everybody makes and revokes their own tokens. `api.change_token` reaches everybody's."""

    icon = "key"
    list_display = ["name", "user", "prefix", "read_only", "usable", "last_used", "expires"]
    list_select_related = ["user"]
    search_fields = ["name", "prefix", "user__username"]
    actions = ["revoke"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Token]:
        tokens = super().get_queryset(request)
        return tokens if request.user.has_perm("api.change_token") else tokens.filter(user=request.user)

    def get_fields(self, request: HttpRequest, obj: Token | None = None) -> list[str]:
        chosen = ["name", "read_only", "expires"]
        return [*chosen, "user", "prefix", "created", "last_used", "revoked"] if obj else chosen

    def has_module_permission(self, request: HttpRequest) -> bool:
        return request.user.is_active

    def has_view_permission(self, request: HttpRequest, obj: Token | None = None) -> bool:
        return request.user.is_active

    def has_add_permission(self, request: HttpRequest) -> bool:
        return request.user.is_active

    def has_change_permission(self, request: HttpRequest, obj: Token | None = None) -> bool:
        return False

    def save_model(self, request: Any, obj: Any, form: Any, change: bool) -> None:
        obj.user = request.user
        obj.new_secret = obj.issue()

    def response_add(self, request: HttpRequest, obj: Any, post_url_continue: Any = None) -> HttpResponse:
        # A page of its own, since a message would put the secret in a cookie or the session table.
        context = self.admin_site.each_context(request) | {
            "title": _("Copy your token now"),
            "opts": self.opts,
            "secret": obj.new_secret,
            "address": request.build_absolute_uri(reverse("api:api-root")),
        }
        return TemplateResponse(request, "api/new_token.html", context)

    @admin.display(description=_("usable"), boolean=True)
    def usable(self, token: Token) -> bool:
        return token.is_usable

    @admin.action(description=_("Revoke the selected tokens"))
    def revoke(self, request: HttpRequest, queryset: Any) -> None:
        count = queryset.revoke()
        done = ngettext("%(count)d token was revoked.", "%(count)d tokens were revoked.", count)
        self.message_user(request, done % {"count": count})
