from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from assetmaint import console
from assetmaint.imports.network_models import read_network_model
from assetmaint.messages import Message, Refused
from assetmaint.tables import write_file


class Command(console.Command):
    help = "Write a BDGD or an OpenDSS model as the tables that `import` and `plan` read. Needs no database."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "model", type=Path, help="a .gdb folder, a zip file of one, or a master .dss file"
        )
        parser.add_argument("output", type=Path, help="a new folder, .zip file or .xlsx workbook")

    def handle(self, *args: Any, model: Path, output: Path, **options: Any) -> None:
        if output.is_file() or any(output.glob("*")):
            raise Refused(Message("{path} already exists. Name a new folder or file.", path=output))
        if not model.exists():
            raise Refused(Message("There is no file or folder {path}.", path=model))
        with console.stray_output_to_stderr():
            found = read_network_model(model, run_scripts=True)
        if found is None:
            raise Refused(
                Message("{path} is neither a BDGD geodatabase nor an OpenDSS (.dss) file.", path=model)
            )
        tables = found.tables()
        write_file(output, {name: (list(t.columns), t.itertuples(index=False)) for name, t in tables.items()})
        for note in found.all_notes():
            self.warn(note)
        self.print_table(str(output), [_("Table"), _("Rows")], [(name, len(t)) for name, t in tables.items()])
