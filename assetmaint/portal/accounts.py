"""The first way into a site. There is no default password."""

import secrets

from axes.utils import reset
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError

from assetmaint.messages import Message, Refused


def create_administrator(username: str = "admin") -> str:
    """Create the account, or reset and unlock it. Returns its generated password."""
    user = User.objects.filter(username=username).first() or User(username=username)
    password = secrets.token_urlsafe(12)
    user.set_password(password)
    user.is_active = user.is_staff = user.is_superuser = True
    try:
        user.full_clean()
    except ValidationError as error:
        cause = " ".join(error.messages)
        raise Refused(Message("{name} cannot be a user name. {cause}", name=username, cause=cause)) from None
    user.save()
    reset(username=username)
    return password
