"""Making and revoking tokens away from the admin."""

from datetime import timedelta

from django.contrib.auth import get_user_model
from django.utils import timezone

from assetmaint.api.models import Token
from assetmaint.messages import Message, Refused

MAX_DAYS = 36_500


def create_token(username: str, name: str, *, read_only: bool = False, days: int | None = None) -> str:
    user = get_user_model().objects.filter(username=username, is_active=True).first()
    if user is None:
        raise Refused(Message("There is no active user named {name}.", name=username))
    if days is not None and not 1 <= days <= MAX_DAYS:
        raise Refused(Message("A token can last from 1 to {most} days.", most=MAX_DAYS))
    expires = timezone.now() + timedelta(days=days) if days else None
    return Token(user=user, name=name[:100], read_only=read_only, expires=expires).issue()


def revoke_token(prefix: str) -> None:
    if not Token.objects.filter(prefix=prefix).revoke():
        raise Refused(Message("No token in use starts with {prefix}.", prefix=prefix))
