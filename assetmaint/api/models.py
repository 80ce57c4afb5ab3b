import hashlib
import secrets
from datetime import timedelta

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

SECRET_PREFIX = "amt_"
SHOWN_CHARACTERS = 10
# Noting every use would make each read a write.
USE_PRECISION = timedelta(minutes=5)


def digest_of(secret: str) -> str:
    # A secret has 256 random bits, so a fast hash without salt cannot be searched.
    return hashlib.sha256(secret.encode()).hexdigest()


class TokenQuerySet(models.QuerySet["Token"]):
    def usable(self) -> "TokenQuerySet":
        return self.filter(revoked=None, user__is_active=True).exclude(expires__lte=timezone.now())

    def revoke(self) -> int:
        return self.filter(revoked=None).update(revoked=timezone.now())


class Token(models.Model):
    """A key to the API that acts as its user. Only the hash of its secret is kept."""

    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, related_name="api_tokens", verbose_name=_("user")
    )
    name = models.CharField(_("name"), max_length=100, help_text=_("The program that will use it."))
    read_only = models.BooleanField(
        _("read only"), default=False, help_text=_("It changes nothing, whatever its user may do.")
    )
    expires = models.DateTimeField(
        _("expires"), null=True, blank=True, help_text=_("Leave empty to keep it until it is revoked.")
    )
    prefix = models.CharField(_("starts with"), max_length=SHOWN_CHARACTERS, editable=False)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created = models.DateTimeField(_("created"), auto_now_add=True)
    last_used = models.DateTimeField(_("last used"), null=True, editable=False)
    revoked = models.DateTimeField(_("revoked"), null=True, editable=False)

    objects = TokenQuerySet.as_manager()

    class Meta:
        ordering = ["-created"]
        verbose_name = _("API token")
        verbose_name_plural = _("API tokens")

    def __str__(self) -> str:
        return f"{self.name} ({self.prefix}…)"

    def issue(self) -> str:
        """Save the token with a new secret, and return that secret: it cannot be read again."""
        secret = SECRET_PREFIX + secrets.token_urlsafe(32)
        self.prefix, self.digest = secret[:SHOWN_CHARACTERS], digest_of(secret)
        self.save()
        return secret

    def note_use(self) -> None:
        now = timezone.now()
        if self.last_used is None or now - self.last_used > USE_PRECISION:
            Token.objects.filter(pk=self.pk).update(last_used=now)

    @property
    def is_usable(self) -> bool:
        return self.revoked is None and (self.expires is None or self.expires > timezone.now())
