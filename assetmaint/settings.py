"""Every setting comes from the environment: see docs/operations.md."""

import os
from datetime import timedelta
from pathlib import Path
from urllib.parse import urlsplit

from assetmaint import environment as env
from assetmaint.api.conf import REST_FRAMEWORK, SPECTACULAR_SETTINGS  # noqa: F401
from assetmaint.pages.theme import UNFOLD, plotly_folder  # noqa: F401

# Work is spread over processes, and the fits are too small to gain from threads. Set before NumPy loads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

DATA_DIR = env.data_dir()
SECRET_KEY = env.secret_key(DATA_DIR)
DEBUG = env.flag("ASSETMAINT_DEBUG")
DATABASES = {"default": env.database(DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

INSTALLED_APPS = [
    "assetmaint.portal",
    "assetmaint.imports",
    "planning",
    "reliability.vegetation",
    "reliability",
    "assetmaint.work",
    "assetmaint.network",
    "assetmaint.assets",
    "assetmaint.jobs",
    "assetmaint.api",
    "assetmaint.pages",  # before unfold, so that its templates win
    "unfold.apps.BasicAppConfig",
    "unfold.contrib.filters",
    "unfold.contrib.forms",
    "unfold.contrib.simple_history",
    "assetmaint.pages.site.SiteConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "simple_history",
    "axes",
    "rest_framework",
    "django_filters",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "assetmaint.security.content_security_policy",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "simple_history.middleware.HistoryRequestMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "assetmaint.urls"
WSGI_APPLICATION = "assetmaint.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]

# Language and time
LANGUAGE_CODE = env.language()
LANGUAGES = [("en", "English"), ("pt-br", "Português (Brasil)")]
LOCALE_PATHS = [Path(__file__).parent / "locale"]
FORMAT_MODULE_PATH = "assetmaint.pages.regions"
TIME_ZONE = env.time_zone()

# Files. Static ones are served from their packages, so there is no collectstatic.
STATIC_URL = "/static/"
STATICFILES_DIRS = [("plotly", plotly_folder())]
WHITENOISE_USE_FINDERS = True
MEDIA_ROOT = DATA_DIR / "uploads"
FILE_UPLOAD_PERMISSIONS = 0o600
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000

# Address. An https:// address means that a proxy in front ends TLS.
SITE_URL = env.url("ASSETMAINT_URL", "https://maintenance.example.com", "http", "https")
HTTPS = SITE_URL.startswith("https:")
PROXIES = env.whole_number("ASSETMAINT_PROXIES", 1 if HTTPS else 0)
LOOPBACK = ["localhost", "127.0.0.1", "[::1]"]
ALLOWED_HOSTS = [*LOOPBACK, *env.words("ASSETMAINT_ALLOWED_HOSTS")]
if SITE_URL:
    ALLOWED_HOSTS.append(urlsplit(SITE_URL).hostname or "")
    CSRF_TRUSTED_ORIGINS = [SITE_URL]
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = HTTPS
SECURE_REDIRECT_EXEMPT = ["^health/"]
if HTTPS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

# Logging in
LOGIN_URL = LOGOUT_REDIRECT_URL = "admin:login"
LOGIN_REDIRECT_URL = "/"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]  # one user's mistakes never lock out the office
AXES_CLIENT_IP_CALLABLE = "assetmaint.security.client_address"
AXES_LOCKOUT_TEMPLATE = "jobs/locked_out.html"
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_ENABLE_ADMIN = False

# Jobs
REDIS_URL = env.url("REDIS_URL", "redis://host:6379/0", "redis", "rediss")
JOB_WORKERS = env.whole_number("ASSETMAINT_WORKERS", 2)  # without Celery; 0 works in the calling process
JOB_TICK_SECONDS = max(1, env.whole_number("ASSETMAINT_TICK_SECONDS", 30))

# Email
globals().update(env.mail_server())
DEFAULT_FROM_EMAIL = env.text("ASSETMAINT_EMAIL_FROM", "assetmaint@localhost")

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "text": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"},
        "json": {"()": "assetmaint.logs.JsonFormatter"},
    },
    "handlers": {
        "stderr": {
            "class": "logging.StreamHandler",
            "formatter": env.choice("ASSETMAINT_LOG_FORMAT", "text", "json"),
        }
    },
    "root": {
        "handlers": ["stderr"],
        "level": env.choice("ASSETMAINT_LOG_LEVEL", "warning", "info", "debug", "error").upper(),
    },
    "loggers": {
        "django": {"handlers": [], "level": "NOTSET"},
        "axes": {"level": "WARNING"},
        "waitress.queue": {"level": "ERROR"},
    },
}
