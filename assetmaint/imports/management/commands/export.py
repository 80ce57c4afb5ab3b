import io
import sys
from argparse import ArgumentParser
from typing import Any

from assetmaint import console
from assetmaint.imports.export import export_rows
from assetmaint.jobs.database import snapshot
from assetmaint.messages import Message, Refused
from assetmaint.tables import write_csv, write_file
from assetmaint.tables.registry import input_tables


class Command(console.Command):
    help = "Write a table, or one of the results spells, cycles, plan and curve."
    requires_system_checks = []  # they load every page, which takes longer than most tables do

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("table", metavar="TABLE", help="its name, or `all` for every input table")
        parser.add_argument(
            "--output",
            "-o",
            metavar="FILE",
            help="a .csv, .tsv, .xlsx or .zip file, or a folder (default: CSV on standard output)",
        )

    def handle(self, *args: Any, table: str, output: str | None, **options: Any) -> None:
        names = list(input_tables()) if table.lower() == "all" else [table.lower()]
        with snapshot():
            if output and output != "-":
                write_file(output, {name: export_rows(name) for name in names})
            elif len(names) > 1:
                raise Refused(Message("Give --output a workbook, a zip file or a folder for all the tables."))
            else:
                if isinstance(sys.stdout, io.TextIOWrapper):
                    sys.stdout.reconfigure(encoding="utf-8", newline="")
                stream: Any = self.stdout
                write_csv(stream, *export_rows(names[0]))
