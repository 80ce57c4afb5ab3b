"""Imports tables: reads them, checks them against the records, and stores them in one transaction."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import DataError, IntegrityError, transaction

from assetmaint.assets.models import Equipment
from assetmaint.imports import bulk
from assetmaint.imports.links import Key, LinkedColumn
from assetmaint.imports.network_models import open_tables_or_model
from assetmaint.imports.report import ImportReport, TableReport
from assetmaint.imports.store import Store
from assetmaint.jobs.changes import mark_changed
from assetmaint.messages import Message, Refused
from assetmaint.tables import BadRows, ReadOptions, Sheet, Table, read_sheets
from assetmaint.tables.problems import DEPENDS_ON_REFUSED
from assetmaint.tables.registry import InputTable, input_tables

Progress = Callable[[float, Message], None]

DEFAULT_NEW_FAMILY = "UNSORTED"
_OPENED, _READ, _STORED = 0.15, 0.3, 0.9  # shares of the whole, for progress


@dataclass(frozen=True)
class ImportOptions:
    reading: ReadOptions = field(default_factory=ReadOptions)
    table: str | None = None
    dry_run: bool = False
    skip_bad_rows: bool = False
    create_missing: bool = False  # make the equipment and families that rows name
    new_family: str | None = None  # of the equipment so made
    user: Any = None  # for the history of equipment, as is the reason
    reason: str = ""
    run_scripts: bool = False  # an OpenDSS model is a script: only the command line may allow it

    def settled(self) -> "ImportOptions":
        """These options, completed by the mapping and by the site's time zone."""
        reading = self.reading.settled()
        mapped = reading.mapping.document if reading.mapping else {}
        return replace(
            self,
            reading=replace(reading, time_zone=reading.time_zone or settings.TIME_ZONE),
            create_missing=self.create_missing or bool(mapped.get("create_missing")),
            new_family=self.new_family or mapped.get("new_family") or DEFAULT_NEW_FAMILY,
        )


def _unwatched(share: float, step: Message) -> None:
    """Progress that nobody follows."""


def import_path(
    path: str | Path, options: ImportOptions | None = None, progress: Progress | None = None
) -> ImportReport:
    options = options or ImportOptions()
    (progress or _unwatched)(0, Message("Opening the file"))
    sheets = open_tables_or_model(path, options.reading, run_scripts=options.run_scripts)
    return import_sheets(sheets, options, progress)


def import_sheets(
    sheets: Sequence[Sheet], options: ImportOptions | None = None, progress: Progress | None = None
) -> ImportReport:
    """Raises `Refused`, with nothing written. A dry run does everything and then takes it back."""
    options = (options or ImportOptions()).settled()
    progress = progress or _unwatched
    specs = input_tables()
    _check_mapped_tables(options.reading, specs)
    progress(_OPENED, Message("Checking the rows"))
    tables = read_sheets(sheets, [spec.format for spec in specs.values()], options.reading, options.table)
    tables.sort(key=lambda table: specs[table.format.name].order)
    try:
        with transaction.atomic():
            bulk.take_turn()
            report = _Import(specs, tables, options, progress).run()
            if options.dry_run:
                transaction.set_rollback(True)
    except (IntegrityError, DataError) as error:
        raise Refused(
            Message("The database refused the import, so nothing was written: {error}", error=str(error))
        ) from error
    progress(1, Message("Done"))
    return report


def _check_mapped_tables(reading: ReadOptions, specs: dict[str, InputTable]) -> None:
    for name in reading.mapping.tables if reading.mapping else ():
        if name not in specs:
            raise Refused(
                Message(
                    "The mapping names a table {name}, which does not exist. The tables are: {tables}.",
                    name=name,
                    tables=", ".join(specs),
                )
            )


class _Import:
    """Good rows are stored even when others are bad, since later tables are checked against them."""

    def __init__(
        self, specs: dict[str, InputTable], tables: list[Table], options: ImportOptions, progress: Progress
    ) -> None:
        self.specs, self.tables, self.options, self.progress = specs, tables, options, progress
        self.report = ImportReport(dry_run=options.dry_run)
        self.refused_names: dict[Any, set[str]] = defaultdict(set)
        self.rows_done, self.rows = 0, max(1, sum(len(table.frame) for table in tables))

    def run(self) -> ImportReport:
        report = self.report
        for table in self.tables:
            step = Message("Storing {source}", source=table.source)
            report.tables.append(self._store(table, lambda rows, step=step: self._advance(rows, step)))
            report.problems += table.problems
            report.notes += table.notes
        if report.problems and not self.options.skip_bad_rows:
            own = [problem for problem in report.problems if problem.cause is not DEPENDS_ON_REFUSED]
            raise BadRows(own or report.problems)
        report.with_refused_rows = [table for table in self.tables if table.problems]
        self.progress(_STORED, Message("Linking the records"))
        for table in self.tables:
            if verify := self.specs[table.format.name].verify:
                verify(table)
        names = {table.format.name for table in self.tables}.union(report.also_created)
        for name, spec in self.specs.items():
            if spec.finish and names.intersection((name, *spec.follows)):
                spec.finish(report)
        mark_changed(*{spec.topic for name, spec in self.specs.items() if spec.topic and report.wrote(name)})
        return report

    def _advance(self, rows: int, step: Message) -> None:
        self.rows_done += rows
        self.progress(min(_STORED, _READ + (_STORED - _READ) * self.rows_done / self.rows), step)

    def _store(self, table: Table, advance: Callable[..., None]) -> TableReport:
        spec = self.specs[table.format.name]
        advance(0)
        if spec.prepare:
            spec.prepare(table)
        links = {name: LinkedColumn(spec, table, name) for name in spec.links if name in table.frame}
        others = [linked for linked in links.values() if not linked.is_parent]
        # Every refusal comes first, so that nothing is created for a row that is then refused.
        for linked in others:
            if not (self._creates(linked) or linked.link.typed) and (missing := linked.look_up()):
                linked.reject(missing, self.refused_names[linked.target])
        if spec.check_parents and len(others) < len(links):
            spec.check_parents(table)
        for linked in others:
            if (self._creates(linked) or linked.link.typed) and (missing := linked.look_up()):
                linked.note_near_misses(missing)
                if self._creates(linked):
                    self._create(linked, missing, links)
        self.refused_names[spec.model] |= table.refused_values(spec.format.key[-1])
        return Store(
            spec, table, links, self.options.user, self.options.reason or table.source, advance
        ).run()

    def _creates(self, linked: LinkedColumn) -> bool:
        return linked.link.create or (linked.link.create_on_request and self.options.create_missing)

    def _create(self, linked: LinkedColumn, missing: list[Key], links: dict[str, LinkedColumn]) -> None:
        spec = next((spec for spec in self.specs.values() if spec.model is linked.target), None)
        if spec:
            self._store_placeholders(spec, [key[0] for key in missing])
        else:
            field_of = linked.target._meta.get_field
            columns: bulk.Columns = {field_of(linked.link.by): [key[0] for key in missing]}
            for place, owner in enumerate(linked.link.within.values(), 1):
                columns[field_of(owner)] = [links[owner].found[(key[place],)] for key in missing]
            bulk.insert(linked.target, columns, lambda rows: None)
        name = spec.format.name if spec else linked.column
        self.report.also_created[name] = self.report.also_created.get(name, 0) + len(missing)
        linked.look_up()

    def _store_placeholders(self, spec: InputTable, names: list[str]) -> None:
        """Records that have a table of their own go through it, for its defaults and its history."""
        shared = {"family": self.options.new_family} if spec.model is Equipment else {}
        rows = [
            {spec.format.key[0]: name, **shared, **(spec.placeholder(name) if spec.placeholder else {})}
            for name in names
        ]
        sheet = Sheet.from_rows(spec.format.name, list(rows[0]), [list(row.values()) for row in rows])
        (table,) = read_sheets([sheet], [spec.format], ReadOptions(header_row=1), spec.format.name)
        self._store(table, lambda rows: None)
        table.raise_problems()
