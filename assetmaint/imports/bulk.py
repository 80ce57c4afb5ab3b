"""Reads and writes many rows at once, past the ORM's cost for each object."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, date, datetime
from itertools import chain, islice
from typing import Any

from django.db import connection, connections
from django.db.models import NOT_PROVIDED
from django.utils import timezone

Columns = dict[Any, Sequence[Any]]  # a model's field: its value in each row

_BATCH = 20_000
_VALUES_IN_A_QUERY = 900
_IMPORT_LOCK = 0x61_6D_69_6D


def take_turn() -> None:
    """Waits for any other import to end. On SQLite every writer already does."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_IMPORT_LOCK])


def rows_matching(model: Any, lookups: Sequence[str], values: Collection[Any]) -> Iterator[tuple[Any, ...]]:
    """The lookups, then the id, of at least those records whose first lookup is among the values."""
    rows = model._base_manager.order_by().values_list(*lookups, "pk")
    # Filtering through a to-many lookup would join it a second time.
    if "__" in lookups[0] or (len(values) > _VALUES_IN_A_QUERY and 5 * len(values) > model.objects.count()):
        yield from rows.iterator(_BATCH)
    else:
        for batch in _batches(values, _VALUES_IN_A_QUERY):
            yield from rows.filter(**{f"{lookups[0]}__in": batch})


def insert(model: Any, columns: Columns, advance: Callable[[int], None]) -> None:
    count = len(next(iter(columns.values())))
    defaults = {
        field: [field.get_default()] * count
        for field in model._meta.concrete_fields
        if field not in columns
        and not field.primary_key
        and field.db_default is NOT_PROVIDED
        and field.get_default() is not None
    }
    with _indexes_set_aside(model, count):
        _append(_quoted(model._meta.db_table), columns | defaults, advance)
    if count >= _VALUES_IN_A_QUERY and connection.vendor == "postgresql":
        with connection.cursor() as cursor:  # the queries that follow must not plan for an empty table
            cursor.execute(f"ANALYZE {_quoted(model._meta.db_table)}")


def update(model: Any, ids: Sequence[int], columns: Columns, advance: Callable[[int], None]) -> None:
    table, key = _quoted(model._meta.db_table), model._meta.pk
    names, with_ids = [_quoted(field.column) for field in columns], columns | {key: ids}
    key_name = _quoted(key.column)
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            shape = f"SELECT {', '.join(names)}, {key_name} FROM {table} LIMIT 0"
            cursor.execute(f"CREATE TEMPORARY TABLE import_changes AS {shape}")
            _append("import_changes", with_ids, advance)
            cursor.execute("ANALYZE import_changes")
            cursor.execute(
                f"UPDATE {table} AS old SET {', '.join(f'{name} = new.{name}' for name in names)} "
                f"FROM import_changes AS new WHERE old.{key_name} = new.{key_name}"
            )
            cursor.execute("DROP TABLE import_changes")
            return
        statement = f"UPDATE {table} SET {', '.join(f'{name} = %s' for name in names)} WHERE {key_name} = %s"
        for batch in _batches(_database_rows(with_ids), _BATCH):
            cursor.executemany(statement, batch)
            advance(len(batch))


def record_history(model: Any, ids: Iterable[int], change_type: str, user: Any, reason: str) -> None:
    """Copies records as they now stand into django-simple-history's table, as each `save` would."""
    history = model.history.model
    about = {
        "history_date": timezone.now(),
        "history_type": change_type,
        "history_user": user.pk if user else None,
        "history_change_reason": reason[: history._meta.get_field("history_change_reason").max_length],
    }
    fields = [history._meta.get_field(name) for name in about]
    values = [field.get_db_prep_save(about[field.name], connection) for field in fields]
    copied = ", ".join(_quoted(field.column) for field in history.tracked_fields)
    with connection.cursor() as cursor:
        for batch in _batches(ids, _VALUES_IN_A_QUERY):
            cursor.execute(
                f"INSERT INTO {_quoted(history._meta.db_table)} "
                f"({copied}, {', '.join(_quoted(field.column) for field in fields)}) "
                f"SELECT {copied}, {_marks(values)} FROM {_quoted(model._meta.db_table)} "
                f"WHERE {_quoted(model._meta.pk.column)} IN ({_marks(batch)})",
                [*values, *batch],
            )


def _append(table: str, columns: Columns, advance: Callable[[int], None]) -> None:
    names = ", ".join(_quoted(field.column) for field in columns)
    with connection.cursor() as cursor, connection.wrap_database_errors:
        for batch in _batches(_database_rows(columns), _BATCH):
            if connection.vendor == "postgresql":
                with cursor.cursor.copy(f"COPY {table} ({names}) FROM STDIN") as copy:
                    for row in batch:
                        copy.write_row(row)
            else:
                # Many rows to a statement take a third less time than one each.
                for rows in _batches(batch, _VALUES_IN_A_QUERY // len(columns)):
                    marks = ", ".join([f"({', '.join('?' * len(columns))})"] * len(rows))
                    values = list(chain.from_iterable(rows))
                    connection.connection.execute(f"INSERT INTO {table} ({names}) VALUES {marks}", values)
            advance(len(batch))


@contextmanager
def _indexes_set_aside(model: Any, new_rows: int) -> Iterator[None]:
    """SQLite builds an index much faster than it grows one. Its readers keep the old one meanwhile."""
    if connection.vendor != "sqlite" or new_rows < _BATCH or new_rows < model.objects.count():
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT name, sql FROM sqlite_master WHERE tbl_name = %s AND sql LIKE 'CREATE INDEX%%'",
            [model._meta.db_table],
        )
        indexes = cursor.fetchall()
        for name, _ in indexes:
            cursor.execute(f"DROP INDEX {_quoted(name)}")
        yield  # after an error, the rollback brings them back
        for _, definition in indexes:
            cursor.execute(definition)


def _database_rows(columns: Columns) -> Iterator[tuple[Any, ...]]:
    return zip(*(_database_values(field, values) for field, values in columns.items()), strict=True)


def _database_values(field: Any, values: Sequence[Any]) -> Iterable[Any]:
    database = connections["default"]
    match field.get_internal_type():
        case "JSONField":
            return (field.get_db_prep_save(value, database) for value in values)
        case "DateField" | "DateTimeField" if database.vendor == "sqlite":
            texts = {value: _sqlite_text(value) for value in set(values)}
            return map(texts.__getitem__, values)
    return values


def _sqlite_text(value: date | None) -> str | None:
    """As Django stores it: a moment is in UTC, with no offset."""
    if isinstance(value, datetime):
        value = value.astimezone(UTC).replace(tzinfo=None)
    return None if value is None else str(value)


def _batches(values: Iterable[Any], size: int) -> Iterator[list[Any]]:
    remaining = iter(values)
    while batch := list(islice(remaining, size)):
        yield batch


def _quoted(name: str) -> str:
    return connection.ops.quote_name(name)


def _marks(values: Collection[Any]) -> str:
    return ", ".join(["%s"] * len(values))
