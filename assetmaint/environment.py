"""Reads the environment for the settings. A bad value stops the start, with its fix named."""

import os
import secrets
import tempfile
import zoneinfo
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

import dj_database_url
import platformdirs
from django.core.exceptions import ImproperlyConfigured

SQLITE_OPTIONS = {
    "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=NORMAL; PRAGMA cache_size=-64000",
    # A transaction that starts as a reader fails at once if it must later wait to write.
    "transaction_mode": "IMMEDIATE",
    "timeout": 120,
}


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def words(name: str) -> list[str]:
    return text(name).replace(",", " ").split()


def choice(name: str, *allowed: str) -> str:
    """One of `allowed`, the first by default."""
    value = text(name, allowed[0]).lower()
    if value not in allowed:
        raise ImproperlyConfigured(f"{name} is {value!r}. Set it to one of: {', '.join(allowed)}.")
    return value


def flag(name: str) -> bool:
    return choice(name, "0", "1", "false", "true", "no", "yes") in ("1", "true", "yes")


def whole_number(name: str, default: int) -> int:
    value = text(name, str(default))
    if not value.isdecimal():
        raise ImproperlyConfigured(f"{name} is {value!r}. Set it to a whole number, such as {default}.")
    return int(value)


def data_dir() -> Path:
    default = platformdirs.user_data_dir("assetmaint", appauthor=False)
    return Path(text("ASSETMAINT_DATA_DIR", default)).expanduser().resolve()


def time_zone() -> str:
    name = text("ASSETMAINT_TIME_ZONE", "UTC")
    try:
        zoneinfo.ZoneInfo(name)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        raise ImproperlyConfigured(
            f"ASSETMAINT_TIME_ZONE is {name!r}. Set it to a time zone's name, such as America/Recife."
        ) from None
    return name


def secret_key(folder: Path) -> str:
    """The key kept in the data folder, generated on first use and readable by its owner alone."""
    file = folder / "secret_key"
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if given := text("ASSETMAINT_SECRET_KEY"):
            return given
        if not file.exists():
            _create_whole(file, secrets.token_urlsafe(50))
        key = file.read_text().strip()
    except OSError as error:
        raise ImproperlyConfigured(
            f"The data folder {folder} cannot be used ({error.strerror}). "
            "Set ASSETMAINT_DATA_DIR to a folder that this user can write to."
        ) from None
    if not key:
        raise ImproperlyConfigured(f"{file} is empty. Delete it, and a new key is generated.")
    return key


def _create_whole(file: Path, content: str) -> None:
    """Processes that start together must all end up reading the same content."""
    handle, draft = tempfile.mkstemp(dir=file.parent)
    with os.fdopen(handle, "w") as stream:
        stream.write(content)
    try:
        os.link(draft, file)
    except FileExistsError:
        pass
    except OSError:  # a file system without hard links
        os.replace(draft, file)
    finally:
        Path(draft).unlink(missing_ok=True)


def database(folder: Path) -> dict[str, Any]:
    url = text("DATABASE_URL")
    config: dict[str, Any] = {"ENGINE": "django.db.backends.sqlite3", "NAME": folder / "assetmaint.sqlite3"}
    if url:
        try:
            config = dict(dj_database_url.parse(url, conn_max_age=60, conn_health_checks=True))
        except ValueError:
            config = {}
    if config.get("ENGINE") == "django.db.backends.sqlite3":
        return config | {"OPTIONS": SQLITE_OPTIONS}
    if config.get("ENGINE") != "django.db.backends.postgresql" or not config["NAME"]:
        raise ImproperlyConfigured(
            "DATABASE_URL is not understood. Write it as postgres://user:password@host:5432/database, "
            "with any special characters percent-encoded, or unset it to use SQLite."
        )
    # Keep-alives turn a silently lost server into an error instead of an endless wait.
    patience = {"connect_timeout": 10, "keepalives_idle": 30, "keepalives_interval": 10}
    return config | {"OPTIONS": patience | config.get("OPTIONS", {})}


def url(name: str, example: str, *schemes: str) -> str:
    value = text(name)
    try:
        parts = urlsplit(value)
        valid = parts.scheme in schemes and parts.hostname and parts.port != 0
    except ValueError:
        valid = False
    if value and not valid:
        raise ImproperlyConfigured(f"{name} is not understood. Write it as {example}, or unset it.")
    return value.rstrip("/")


def mail_server() -> dict[str, Any]:
    """Django's EMAIL_* settings. With no server, EMAIL_HOST is empty and nothing is sent."""
    ports = {"smtp": 25, "smtp+tls": 587, "smtps": 465}
    server = urlsplit(url("EMAIL_URL", "smtp+tls://user:password@host:587", *ports))
    return {
        "EMAIL_HOST": server.hostname or "",
        "EMAIL_PORT": server.port or ports.get(server.scheme, 25),
        "EMAIL_HOST_USER": unquote(server.username or ""),
        "EMAIL_HOST_PASSWORD": unquote(server.password or ""),
        "EMAIL_USE_TLS": server.scheme == "smtp+tls",
        "EMAIL_USE_SSL": server.scheme == "smtps",
        "EMAIL_TIMEOUT": 30,
    }


def language() -> str:
    return choice("ASSETMAINT_LANGUAGE", "en", "pt-br")
