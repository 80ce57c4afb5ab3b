import contextlib
import os
import uuid
from pathlib import Path

import pytest
from sqlalchemy import NullPool, create_engine
from sqlalchemy.exc import OperationalError

from assetmaint.imports.models import SavedMapping, Source
from assetmaint.jobs.engine import run_now

VARIABLE = "ASSETMAINT_SOURCE_TEST"
MARIADB_SOCKET = Path("/run/mysqld/mysqld.sock")


class Foreign:
    """Another system's database: `execute` writes to it as its owner would."""

    def __init__(self, backend, own_url, source_url):
        self.backend, self.url = backend, source_url
        self.engine = create_engine(own_url, poolclass=NullPool, isolation_level="AUTOCOMMIT")

    def execute(self, sql):
        with self.engine.connect() as connection:
            result = connection.exec_driver_sql(sql)
            return result.all() if result.returns_rows else None


@contextlib.contextmanager
def _on_server(backend, server, source_url):
    name = f"source_{os.getpid()}_{uuid.uuid4().hex[:6]}"
    admin = Foreign(backend, server.format("postgres" if backend == "postgresql" else ""), None)
    try:
        admin.execute(f"CREATE DATABASE {name}")
    except OperationalError:
        pytest.skip(f"no {backend} server on this machine lets its administrator in without a password")
    try:
        yield Foreign(backend, server.format(name), source_url.format(name))
    finally:
        admin.execute(f"DROP DATABASE {name}")


def _database(backend, folder):
    if backend == "sqlite":
        url = f"sqlite:///{folder / 'foreign.db'}"
        return contextlib.nullcontext(Foreign(backend, url, url))
    if backend == "postgresql":
        place = "postgres@127.0.0.1/{}"
        return _on_server(backend, f"postgresql+psycopg://{place}", f"postgres://{place}")
    place = (
        f"root@localhost/{{}}?unix_socket={MARIADB_SOCKET}"
        if MARIADB_SOCKET.exists()
        else "root@127.0.0.1/{}"
    )
    return _on_server(backend, f"mysql+pymysql://{place}", f"mariadb://{place}")


@pytest.fixture(
    params=["sqlite", *(pytest.param(name, marks=pytest.mark.services) for name in ("postgresql", "mariadb"))]
)
def foreign(request, tmp_path, monkeypatch):
    """Three orders in a table whose names, codes and types are not ours."""
    with _database(request.param, tmp_path) as database:
        moment = "datetime" if database.backend == "mariadb" else "timestamp"
        database.execute(
            f"CREATE TABLE os (num varchar(9), bem varchar(9), tipo varchar(9), inicio {moment}, "
            f"custo decimal(12, 3), texto varchar(50), alterado {moment})"
        )
        database.execute(
            "INSERT INTO os VALUES "
            "('001', 'T1', 'MC', '2020-02-01 08:30:00', 1.234, 'Óleo', '2020-03-01 00:00:00'), "
            "('002', 'T1', 'MP', '2020-03-04 09:00:00', NULL, NULL, '2020-04-01 00:00:00'), "
            "('003', 'T2', 'MC', '2020-05-06 10:00:00', 20, '=1+1', '2020-06-01 00:00:00')"
        )
        monkeypatch.setenv(VARIABLE, database.url)
        yield database


@pytest.fixture
def source(db):
    SavedMapping.objects.create(
        name="legacy",
        content="""
            [tables.orders.columns]
            number = "num"
            equipment = "bem"
            kind = "tipo"
            started = "inicio"
            cost = "custo"
            description = "texto"
            [tables.orders.values.kind]
            MC = "corrective"
            MP = "preventive"
        """,
    )
    source = Source.objects.create(
        name="legacy",
        url_variable=VARIABLE,
        mapping="legacy",
        create_missing=True,
        time_zone="America/Recife",
    )
    source.queries.create(table="orders", sql="SELECT * FROM os;", change_column="ALTERADO")
    return source


@pytest.fixture
def sync(source):
    """Syncs, and returns the counts for orders, or the error."""

    def run(**params):
        step = run_now("sync", params=params).steps.get()
        return str(step.error_message) if step.error else step.summary["tables"][0]

    return run
