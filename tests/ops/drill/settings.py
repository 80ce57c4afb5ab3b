from assetmaint.settings import *  # noqa: F403
from assetmaint.settings import INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "tests.ops.drill"]
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
