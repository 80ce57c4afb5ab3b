from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils import timezone

from assetmaint import console
from assetmaint.jobs.backup.write import write_backup


class Command(console.Command):
    help = "Write the database and the attachments to one zip file. The site may keep running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "path", nargs="?", default=".", type=Path, help="a file, or a folder for a dated one"
        )

    def handle(self, *args: Any, path: Path, **options: Any) -> None:
        if path.is_dir():
            path /= f"assetmaint-{timezone.localtime():%Y%m%d-%H%M%S}.zip"
        manifest = write_backup(path)
        rows = sum(table["rows"] for table in manifest["tables"].values())
        self.stdout.write(f"Wrote {rows:,} rows and {manifest['files']:,} files to {path}")
