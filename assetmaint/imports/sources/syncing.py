"""Brings one source's new and changed rows into the records, through the checks that a file gets."""

from collections.abc import Sequence
from typing import Any

from django.db import transaction
from django.utils import timezone

from assetmaint.imports.engine import ImportOptions, import_sheets
from assetmaint.imports.models import Source, SourceQuery, SourceState
from assetmaint.imports.report import ImportReport
from assetmaint.imports.saved import named_mapping
from assetmaint.imports.sources.connection import read_only
from assetmaint.imports.sources.queries import Mark, fetch, next_mark
from assetmaint.jobs.fingerprint import digest
from assetmaint.jobs.stages import Context, Save
from assetmaint.messages import Message, Refused
from assetmaint.tables import BadRows, Mapping, Problem, ReadOptions, Sheet
from assetmaint.tables.limits import MAX_ROWS
from assetmaint.tables.problems import listed

PROBLEMS_LOGGED = 100
Marks = dict[str, dict[str, Any]]


def sync_source(context: Context) -> Save:
    source = Source.objects.filter(name=context.key).first()
    if source is None:
        raise Refused(Message("There is no database source named {name}.", name=context.key))
    try:
        report, marks = _sync(source, context)
    except Refused as refusal:
        failure = Message("The source {name} was not read. {cause}", name=source.name, cause=refusal.message)
        _note(source, context, error=failure.to_json())
        raise Refused(failure) from None

    for note in report.notes:
        context.log(note)
    if refused := sum(table.refused for table in report.tables):
        context.announce(
            Message("Rows refused from the source {name}: {count}.", name=source.name, count=refused)
        )

    def save() -> dict[str, Any]:
        # After the rows, never before: if this is lost, they are only read again.
        _note(source, context, error=None, succeeded=timezone.now(), marks=marks)
        counts = ("table", "rows", "created", "changed", "unchanged", "refused")
        return {"tables": [{name: getattr(table, name) for name in counts} for table in report.tables]}

    return save


def _sync(source: Source, context: Context) -> tuple[ImportReport, Marks]:
    queries = list(source.queries.all())
    if not queries:
        raise Refused(Message("It has no query."))
    mapping = named_mapping(source.mapping) if source.mapping else None
    earlier = {} if context.run.params.get("full") else _marks_in_force(source, queries, mapping)
    sheets, marks = _read(source, queries, earlier, context)
    options = ImportOptions(
        reading=ReadOptions(mapping=mapping, time_zone=source.time_zone or None, header_row=1),
        dry_run=bool(context.run.params.get("dry_run")),
        skip_bad_rows=source.skip_bad_rows,
        create_missing=source.create_missing,
        user=context.run.started_by,
        reason=source.name,
    )
    try:
        report = import_sheets(sheets, options, lambda share, step: context.progress(0.5 + share / 2, step))
    except BadRows as refusal:
        _log_problems(refusal.problems, sheets, context)
        raise Refused(refusal.summary) from None
    _log_problems(report.problems, sheets, context)
    for table in report.tables:
        if table.refused:  # what they lack may arrive here without their changing there
            marks[table.table] = earlier.get(table.table)
        context.log(
            Message(
                "{table}: {rows:,} read, {created:,} created, {changed:,} changed, {refused:,} refused.",
                **{name: getattr(table, name) for name in ("table", "rows", "created", "changed", "refused")},
            )
        )
    return report, {
        query.table: {"of": _fingerprint(source, query, mapping), **mark.to_json()}
        for query in queries
        if (mark := marks.get(query.table))
    }


def _log_problems(problems: list[Problem], sheets: list[Sheet], context: Context) -> None:
    """A query's rows have no lasting numbers, so each is shown by its first cells too."""
    cells = {sheet.source: sheet.cells for sheet in sheets}
    for problem in problems[:PROBLEMS_LOGGED]:
        row = cells[problem.source][problem.row - 1] if problem.source in cells else ()
        context.warn(Message("{problem} The row: {cells}", problem=problem.message, cells=listed(row, 4)))


def _read(
    source: Source, queries: Sequence[SourceQuery], earlier: dict[str, Mark], context: Context
) -> tuple[list[Sheet], dict[str, Mark | None]]:
    sheets, marks = [], {}
    with read_only(source.url_variable, source.query_seconds) as connection:
        for done, query in enumerate(queries):
            context.progress(done / len(queries) / 2, Message("Reading {name}", name=query.table))
            since = earlier.get(query.table)
            found = fetch(connection, query.table, query.sql, since, MAX_ROWS)
            if query.change_column:
                marks[query.table] = next_mark(found, query.table, query.change_column, since)
            sheets.append(Sheet.from_rows(query.table, found.header, found.rows))
    return sheets, marks


def _fingerprint(source: Source, query: SourceQuery, mapping: Mapping | None) -> str:
    """All that decides what a row becomes. When any of it changes, every row is read again."""
    settings = (source.url_variable, source.time_zone, source.create_missing)
    return digest(query.sql, query.change_column, repr(mapping), settings)


def _marks_in_force(
    source: Source, queries: Sequence[SourceQuery], mapping: Mapping | None
) -> dict[str, Mark]:
    stored: Marks = SourceState.objects.filter(source=source).values_list("marks", flat=True).first() or {}
    return {
        query.table: Mark.from_json(stored[query.table])
        for query in queries
        if stored.get(query.table, {}).get("of") == _fingerprint(source, query, mapping)
    }


@transaction.atomic
def _note(source: Source, context: Context, **state: Any) -> None:
    if not context.run.params.get("dry_run") and Source.objects.filter(pk=source.pk).exists():
        SourceState.objects.update_or_create(source=source, defaults={"tried": timezone.now(), **state})
