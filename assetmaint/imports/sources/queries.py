"""Running a source's query: for all its rows, or for those changed since the last time."""

from dataclasses import dataclass
from datetime import MINYEAR, UTC, date, datetime, timedelta
from decimal import Decimal
from typing import Any

import sqlparse
from sqlalchemy import Connection, column, literal_column, or_, select, text
from sqlalchemy.exc import SQLAlchemyError

from assetmaint.imports.sources.connection import cause_of
from assetmaint.messages import Message, Refused

BATCH_ROWS = 10_000
# A transaction can commit long after it stamped its rows, and local clocks go back an hour.
OVERLAP = timedelta(days=1)
# No time zone is further ahead. A later stamp is a typing error, and would hide every change before it.
FURTHEST_AHEAD = timedelta(hours=14)
MARK_TYPES: dict[str, Any] = {
    "datetime": datetime.fromisoformat,
    "date": date.fromisoformat,
    "int": int,
    "float": float,
    "Decimal": Decimal,
    "str": str,
}


@dataclass(frozen=True)
class Mark:
    """The highest value that a query's change column has held."""

    column: str
    value: Any

    def to_json(self) -> dict[str, str]:
        return {"column": self.column, "type": type(self.value).__name__, "value": str(self.value)}

    @classmethod
    def from_json(cls, stored: dict[str, str]) -> "Mark":
        return cls(stored["column"], MARK_TYPES[stored["type"]](stored["value"]))

    @property
    def read_from(self) -> Any:
        moment = _as_moment(self.value)
        if moment is None or moment.year == MINYEAR:
            return self.value
        if isinstance(self.value, str):  # SQLite and SAP keep dates as text
            day = (moment - OVERLAP).date().isoformat()
            return day if self.value[4] == "-" else day.replace("-", "")
        return self.value - OVERLAP


@dataclass(frozen=True)
class Rows:
    header: list[str]
    rows: list[tuple[Any, ...]]


def single_select(sql: str) -> str:
    """The query without its final semicolon. Refuses anything but one SELECT."""
    try:
        statements = sqlparse.split(sqlparse.format(sql, strip_comments=True), strip_semicolon=True)
        statements = [statement for statement in statements if statement]
        is_select = len(statements) == 1 and sqlparse.parse(statements[0])[0].get_type() == "SELECT"
    except sqlparse.exceptions.SQLParseError:
        is_select = False
    if not is_select:
        raise Refused(Message("Write one SELECT statement. It may start with WITH."))
    return statements[0]


def fetch(connection: Connection, table: str, sql: str, since: Mark | None, most_rows: int) -> Rows:
    # SQLAlchemy would take the :MI of a time format for a parameter.
    inner = text(single_select(sql).replace(":", r"\:") + "\n")
    subquery = inner.columns(*([column(since.column)] if since else [])).subquery("q")
    query: Any = select(literal_column("q.*")).select_from(subquery)
    if since:
        changed = subquery.c[since.column]
        query = query.where(or_(changed >= since.read_from, changed.is_(None)))
    rows: list[tuple[Any, ...]] = []
    try:
        with connection.execute(query, execution_options={"yield_per": BATCH_ROWS}) as result:
            header = list(result.keys())
            for batch in result.partitions():
                rows += map(tuple, batch)
                if len(rows) > most_rows:
                    raise Refused(
                        Message("The query for {table} gives over {most} rows.", table=table, most=most_rows)
                    )
    except SQLAlchemyError as error:
        cause = cause_of(error, connection.engine.url)
        raise Refused(Message("The query for {table} failed: {cause}", table=table, cause=cause)) from None
    return Rows(header, rows)


def next_mark(found: Rows, table: str, change_column: str, previous: Mark | None) -> Mark | None:
    names = [name.casefold() for name in found.header]
    if change_column.casefold() not in names:
        raise Refused(
            Message(
                "The query for {table} has no column {column}. Its columns are: {columns}.",
                table=table,
                column=change_column,
                columns=", ".join(found.header),
            )
        )
    place = names.index(change_column.casefold())
    horizon = datetime.now(UTC) + FURTHEST_AHEAD
    values = [row[place] for row in found.rows if row[place] is not None and not _after(row[place], horizon)]
    if any(isinstance(value, date) for value in values):  # MariaDB gives its zero dates as text
        values = [value for value in values if isinstance(value, date)]
    if not values:
        return previous
    types = {type(value).__name__ for value in values}
    if len(types) > 1 or not types <= MARK_TYPES.keys() or not _sorts_in_time(values):
        raise Refused(
            Message(
                "The column {column} of the query for {table} must hold dates, times or rising numbers. "
                "Dates held as text must start with the year.",
                table=table,
                column=change_column,
            )
        )
    return Mark(found.header[place], max(values))


def _as_moment(value: Any) -> datetime | None:
    if isinstance(value, datetime):
        return value
    try:
        return datetime.fromisoformat(str(value)) if isinstance(value, date | str) else None
    except ValueError:
        return None


def _after(value: Any, horizon: datetime) -> bool:
    moment = _as_moment(value)
    return moment is not None and moment.replace(tzinfo=moment.tzinfo or UTC) > horizon


def _sorts_in_time(values: list[Any]) -> bool:
    """As text, 31/01/2020 sorts after 01/02/2020, and 9 after 10."""
    if not isinstance(values[0], str):
        return True
    same_width_digits = len(set(map(len, values))) == 1 and all(map(str.isdigit, values))
    return same_width_digits or all(map(_as_moment, values))
