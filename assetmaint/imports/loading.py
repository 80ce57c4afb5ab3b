"""The run that reads an upload: it finds each sheet's table, then previews or imports the rows."""

from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

from django.db import transaction

from assetmaint.assets.models import Family
from assetmaint.imports.engine import ImportOptions, import_sheets
from assetmaint.imports.models import Upload
from assetmaint.imports.network_models import open_tables_or_model
from assetmaint.imports.report import ImportReport
from assetmaint.jobs.stages import Context
from assetmaint.messages import Message, Refused
from assetmaint.tables import Ambiguous, BadRows, Mapping, ReadOptions, Sheet, describe
from assetmaint.tables.registry import input_tables

PROBLEMS_KEPT = 1000  # the file of refused rows has them all


def load_upload(context: Context) -> None:
    """A preview that finds problems has done its job. An import that does has failed."""
    upload = Upload.objects.filter(pk=context.run.params["upload"], run=context.run).first()
    if upload is None or upload.status not in Upload.BUSY:
        return  # a second attempt, after the first had ended
    importing = upload.status == Upload.Status.IMPORTING
    try:
        _load(upload, context, importing)
    except Refused as refusal:
        upload.error, upload.report = refusal.message.to_json(), None
        if isinstance(refusal, BadRows):
            upload.error = refusal.summary.to_json()
            upload.report = _stored(ImportReport(problems=refusal.problems), upload)
        upload.ambiguous = refusal.option if isinstance(refusal, Ambiguous) else ""
        upload.status = Upload.Status.NEEDS_MAPPING if upload.ambiguous else Upload.Status.REFUSED
        if importing:
            raise
    finally:
        # At once, not with the step's result: a run stopped after the commit has still imported the file.
        outcome = {
            name: getattr(upload, name) for name in ("status", "sheets", "report", "error", "ambiguous")
        }
        if upload.status not in Upload.BUSY:
            Upload.objects.filter(pk=upload.pk, run=context.run).update(**outcome)


def _load(upload: Upload, context: Context, importing: bool) -> None:
    context.progress(0.05, Message("Reading {name}", name=upload.name))
    reading = ReadOptions(mapping=Mapping.from_dict(upload.mapping))
    upload.sheets = []
    found = open_tables_or_model(upload.file.path, reading)
    # A sheet that bears a table's name is read as that table.
    named = [replace(sheet, name=upload.chosen_tables.get(sheet.source) or sheet.name) for sheet in found]
    upload.sheets = [_layout(upload, *pair, reading) for pair in zip(found, named, strict=True)]
    mapped = [layout for layout in upload.sheets if layout["table"]]
    if not importing and (not mapped or any(layout["missing"] for layout in mapped)):
        upload.status, upload.error = Upload.Status.NEEDS_MAPPING, _what_is_lacking(mapped).to_json()
        return

    user = context.run.started_by
    options = ImportOptions(
        reading=reading,
        table=upload.table or None,
        dry_run=not importing,
        skip_bad_rows=upload.skip_bad_rows or not importing,
        user=user,
        reason=upload.name[:100],
    )
    sheets = [sheet for sheet in named if upload.chosen_tables.get(sheet.source) != ""]
    forbidden = _forbidden_tables(user)
    brings_families = any(layout["table"] == "families" for layout in mapped)
    cycles = _cycles() if brings_families and not (user and user.has_perm("assets.adopt_cycle")) else {}
    # Only where the import may have to be taken back: on SQLite a transaction hides the progress.
    with transaction.atomic() if importing and (forbidden or cycles) else nullcontext():
        report = import_sheets(sheets, options, context.progress)
        _check_allowed(report, forbidden)
        _check_cycles_kept(report, cycles)
    upload.report = _stored(report, upload)

    tables = {table.source: table.table for table in report.tables}
    upload.sheets = [layout | {"table": tables.get(layout["source"], "")} for layout in upload.sheets]
    upload.status = Upload.Status.IMPORTED if importing else Upload.Status.PREVIEWED


def _layout(upload: Upload, found: Sheet, named: Sheet, reading: ReadOptions) -> dict[str, Any]:
    chosen = upload.chosen_tables.get(found.source)
    formats = [table.format for table in input_tables().values()]
    layout = describe(named, formats, reading, chosen or upload.table or None)
    table = layout.format.name if layout.format and chosen != "" else ""
    shown = {name: getattr(layout, name) for name in ("headers", "matched", "missing", "sample", "values")}
    return shown | {"source": found.source, "name": found.name, "table": table}


def _what_is_lacking(mapped: list[dict[str, Any]]) -> Message:
    if missing := [f"{layout['table']}.{column}" for layout in mapped for column in layout["missing"]]:
        return Message("These required columns were not found: {columns}.", columns=", ".join(missing))
    return Message("No sheet was recognised as one of the tables.")


def _forbidden_tables(user: Any) -> set[str]:
    """The tables whose records this user may not both add and change."""
    return {
        name
        for name, table in input_tables().items()
        for verb in ("add", "change")
        if not (
            user and user.has_perm(f"{table.model._meta.app_label}.{verb}_{table.model._meta.model_name}")
        )
    }


def _check_allowed(report: ImportReport, forbidden: set[str]) -> None:
    written = {table.table for table in report.tables} | {
        name for name, n in report.also_created.items() if n
    }
    if refused := sorted(written & forbidden):
        raise Refused(Message("Your roles do not allow importing {tables}.", tables=", ".join(refused)))


def _cycles() -> dict[int, float | None]:
    return dict(Family.objects.values_list("pk", "current_cycle_days"))


def _check_cycles_kept(report: ImportReport, before: dict[int, float | None]) -> None:
    """Changing a family's cycle is adopting one. A preview has only the report's first changes to go by."""
    previewed = any(change.column == "current_cycle_days" for t in report.tables for change in t.changes)
    if before and (previewed or not before.items() <= _cycles().items()):
        raise Refused(
            Message("Only a manager can change a family's current cycle. Leave that column out, or ask one.")
        )


def _stored(report: ImportReport, upload: Upload) -> dict[str, Any]:
    file, name = Path(upload.file.path), ""
    if report.with_refused_rows:
        name = f"{file.stem}-refused{report.refused_suffix}"
        report.write_refused(file.with_name(name))
    return replace(report, problems=report.problems[:PROBLEMS_KEPT]).to_json() | {
        "refused_rows": len({(problem.source, problem.row) for problem in report.problems}),
        "refused_file": name,
    }
