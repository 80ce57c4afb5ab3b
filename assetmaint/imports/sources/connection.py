"""A read-only connection to another system's database, whose errors never hold its password."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import quote, quote_plus

from sqlalchemy import URL, Connection, NullPool, create_engine, make_url
from sqlalchemy.exc import ArgumentError, NoSuchModuleError

from assetmaint.imports.models import VARIABLE_PREFIX
from assetmaint.messages import Message, Refused

CONNECT_SECONDS = 10
DRIVERS = {
    "postgres": "postgresql+psycopg",
    "postgresql": "postgresql+psycopg",
    "mysql": "mysql+pymysql",
    "mariadb": "mariadb+pymysql",
    "oracle": "oracle+oracledb",
}
SECRET_OPTION = re.compile("pass|pwd|secret|token|odbc_connect", re.IGNORECASE)


def url_from(variable: str) -> URL:
    text = os.environ.get(variable, "").strip() if variable.startswith(VARIABLE_PREFIX) else ""
    if not text:
        raise Refused(Message("The environment variable {variable} is not set.", variable=variable))
    malformed = Message(
        "{variable} is not a database URL. Write driver://user:password@host/database, "
        "with %40 for an @ in the user or the password.",
        variable=variable,
    )
    # After a second @, the end of the password would be taken for the host, and shown in errors.
    if text.count("@") > 1:
        raise Refused(malformed)
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        raise Refused(malformed) from None
    return url.set(drivername=DRIVERS.get(url.drivername, url.drivername))


@contextmanager
def read_only(variable: str, query_seconds: int) -> Iterator[Connection]:
    """One read-only transaction, always rolled back."""
    url = url_from(variable)
    backend = url.get_backend_name()
    if backend == "sqlite" and not Path(url.database or "").is_file():  # connecting would create it
        raise Refused(Message("The database file {path} does not exist.", path=url.database))
    try:
        engine = create_engine(url, poolclass=NullPool, connect_args=_time_limits(url, query_seconds))
        connection = engine.connect()
    except (ImportError, NoSuchModuleError) as error:
        missing = Message(
            "The driver for {driver} is not installed: {cause}",
            driver=url.drivername,
            cause=cause_of(error, url),
        )
        raise Refused(missing) from None
    except Exception as error:  # drivers raise errors of their own for bad options
        raise Refused(Message("Could not connect: {cause}", cause=cause_of(error, url))) from None
    try:
        with connection:
            for statement in _opening_statements(backend, query_seconds):
                connection.exec_driver_sql(statement)
            yield connection
    except Refused:
        raise
    except Exception as error:
        raise Refused(Message("The connection failed: {cause}", cause=cause_of(error, url))) from None


def cause_of(error: Exception, url: URL) -> str:
    """The driver's own words, less any secret of the URL."""
    text = str(getattr(error, "orig", None) or error)
    secrets = [url.password or ""]
    for option, values in url.normalized_query.items():
        if SECRET_OPTION.search(option):
            secrets += values
    for secret in sorted(filter(None, secrets), key=len, reverse=True):
        for spelling in (secret, quote(secret, safe=""), quote_plus(secret), repr(secret)[1:-1]):
            text = text.replace(spelling, "***")
    return " ".join(text.split())[:500]


def _time_limits(url: URL, query_seconds: int) -> dict[str, Any]:
    limits: dict[str, dict[str, Any]] = {
        "psycopg": {"connect_timeout": CONNECT_SECONDS},
        "pymysql": {"connect_timeout": CONNECT_SECONDS, "read_timeout": query_seconds},
        "oracledb": {"tcp_connect_timeout": CONNECT_SECONDS},
    }
    return {k: v for k, v in limits.get(url.get_driver_name(), {}).items() if k not in url.query}


def _opening_statements(backend: str, query_seconds: int) -> list[str]:
    match backend:
        case "postgresql":
            return [
                "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY",
                f"SET LOCAL statement_timeout = {query_seconds * 1000:d}",
            ]
        case "mysql" | "mariadb":
            return ["START TRANSACTION WITH CONSISTENT SNAPSHOT, READ ONLY"]
        case "oracle":
            return ["SET TRANSACTION READ ONLY"]
        case "sqlite":
            return ["PRAGMA query_only = ON"]
    return []
