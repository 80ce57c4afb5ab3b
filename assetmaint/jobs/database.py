"""Snapshots and locks that behave alike on SQLite and PostgreSQL."""

import sqlite3
import time
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

from django.conf import settings
from django.db import Error, connection, transaction


@contextmanager
def snapshot() -> Iterator[None]:
    """Every query inside sees the database as of one moment, can write nothing, and blocks no writer."""
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "postgresql":
        with transaction.atomic():
            connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
    else:
        with _sqlite_snapshot():
            yield


@contextmanager
def _sqlite_snapshot() -> Iterator[None]:
    connection.cursor().execute("PRAGMA query_only=ON")
    connection.transaction_mode = "DEFERRED"  # type: ignore[attr-defined]
    try:
        with transaction.atomic():
            yield
    finally:
        connection.transaction_mode = "IMMEDIATE"  # type: ignore[attr-defined]
        connection.cursor().execute("PRAGMA query_only=OFF")


@contextmanager
def try_lock(name: str) -> Iterator[bool]:
    """Take a lock if it is free. It dies with its process, so a free lock proves that its holder is gone."""
    with (_advisory_lock if connection.vendor == "postgresql" else _file_lock)(name) as taken:
        yield taken


@contextmanager
def lock(name: str) -> Iterator[None]:
    while True:
        with try_lock(name) as taken:
            if taken:
                yield
                return
        time.sleep(0.2)


@contextmanager
def _advisory_lock(name: str) -> Iterator[bool]:
    family, _, number = name.partition("-")
    key = (zlib.crc32(family.encode()) << 31) + int(number or 0)
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(%s)", [key])
        taken = cursor.fetchone()[0]
    session = connection.connection
    try:
        yield taken
    finally:
        if taken and connection.connection is session:
            with suppress(Error):  # a dropped connection has released it already
                connection.cursor().execute("SELECT pg_advisory_unlock(%s)", [key])


@contextmanager
def _file_lock(name: str) -> Iterator[bool]:
    """An empty SQLite file is a lock that works on every operating system."""
    folder = settings.DATA_DIR / "locks"
    folder.mkdir(exist_ok=True)
    with closing(sqlite3.connect(folder / name, timeout=0, isolation_level=None)) as file:
        try:
            file.execute("PRAGMA journal_mode=OFF")
            file.execute("BEGIN IMMEDIATE")
        except sqlite3.OperationalError:
            taken = False
        else:
            taken = True
        yield taken


def forget_lock(name: str) -> None:
    """Remove the file of a lock that will guard nothing again."""
    with suppress(OSError):
        (settings.DATA_DIR / "locks" / name).unlink()


def reconnect_if_broken() -> None:
    if connection.connection is not None and not connection.in_atomic_block and not connection.is_usable():
        connection.close()
