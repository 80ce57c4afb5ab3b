from argparse import ArgumentParser
from itertools import count
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError
from django.db import transaction

from assetmaint import console
from assetmaint.imports.engine import DEFAULT_NEW_FAMILY, ImportOptions, import_path
from assetmaint.imports.report import ImportReport
from assetmaint.imports.saved import saved_mapping
from assetmaint.tables import BadRows, Mapping, add_reading_arguments, load_mapping, reading_options

BROKEN_LINKS = {
    "requests_without_equipment": "Requests that name unknown equipment",
    "orders_without_equipment": "Orders that name unknown equipment",
    "orders_without_request": "Orders that name an unknown request",
}


class Command(console.Command):
    help = "Load one table, or all those in a folder, a zip file or a workbook, in one transaction."
    requires_system_checks = []  # they load every page, which takes longer than most tables do

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("path", metavar="PATH", help="a file or a folder, or - for standard input")
        parser.add_argument("--table", metavar="T", help="which table it is, where its name does not say")
        parser.add_argument(
            "--dry-run", action="store_true", help="show what would change, and write nothing"
        )
        parser.add_argument(
            "--skip-bad-rows", action="store_true", help="load the good rows, and write the others to a file"
        )
        parser.add_argument(
            "--refused-rows", metavar="FILE", help="that file (default: NAME-refused in the current folder)"
        )
        parser.add_argument(
            "--create-missing", action="store_true", help="create the equipment and families that rows name"
        )
        parser.add_argument(
            "--new-family",
            metavar="CODE",
            help=f"the family of that equipment (default: {DEFAULT_NEW_FAMILY})",
        )
        parser.add_argument("--json", action="store_true", help="print the report as JSON")
        add_reading_arguments(parser)

    def handle(self, *args: Any, path: str, **given: Any) -> None:
        flags = ("table", "dry_run", "skip_bad_rows", "create_missing", "new_family")
        options = ImportOptions(
            reading_options(given, _find_mapping),
            reason=f"import {Path(path).name}",
            run_scripts=True,
            **{flag: given[flag] for flag in flags},
        )
        refused_file = None
        try:
            # If the refused rows cannot be saved, the good ones are not kept either.
            with console.progress_bar("Importing") as progress, transaction.atomic():
                report = import_path(path, options, progress)
                if report.problems and not report.dry_run:
                    refused_file = given["refused_rows"] or _free_name(path, report.refused_suffix)
                    report.write_refused(refused_file)
        except BadRows as refusal:
            for problem in refusal.problems:
                self.stderr.write(str(problem.message))
            raise CommandError(
                f"{refusal.summary} Nothing was written. --skip-bad-rows loads the other rows."
            ) from refusal
        for message in (*report.notes, *(problem.message for problem in report.problems)):
            self.warn(message)
        if refused_file:
            self.warn(f"The refused rows are in {refused_file}. Mend them there and import that file.")
        if given["json"]:
            self.print_json(_document(report, refused_file))
        else:
            self._print(report)

    def _print(self, report: ImportReport) -> None:
        self.print_table(
            "Dry run: nothing was written" if report.dry_run else "Imported",
            ["Table", "From", "Rows", "Created", "Changed", "Unchanged", "Refused"],
            [
                [t.table, t.source, t.rows, t.created, t.changed, t.unchanged, t.refused]
                for t in report.tables
            ],
        )
        changes = [[t.table, c.key, c.column, c.old, c.new] for t in report.tables for c in t.changes]
        if changes and report.dry_run:
            self.print_table("The first changes", ["Table", "Key", "Column", "Old", "New"], changes)
        if report.also_created:
            made = ", ".join(f"{name} {number}" for name, number in report.also_created.items())
            self.stdout.write(f"Also created, because rows name them: {made}.")
        for name, number in report.broken_links.items():
            if number:
                self.stdout.write(
                    f"{BROKEN_LINKS.get(name, name)}: {number}, kept and linked when it arrives."
                )


def _find_mapping(name: str) -> Mapping:
    saved = None if Path(name).is_file() else saved_mapping(name)
    return saved or load_mapping(name)


def _free_name(path: str, suffix: str) -> str:
    """Never an existing file: somebody may be half way through mending it."""
    stem = ("stdin" if path == "-" else Path(path).resolve().stem).split("-refused")[0]
    names = (f"{stem}-refused{f'-{number}' if number > 1 else ''}{suffix}" for number in count(1))
    return next(name for name in names if not Path(name).exists())


def _document(report: ImportReport, refused_file: str | None) -> dict[str, Any]:
    return report.to_json() | {
        "notes": [str(note) for note in report.notes],
        "problems": [problem.to_json() | {"cause": str(problem.cause)} for problem in report.problems],
        "refused_file": refused_file,
    }
