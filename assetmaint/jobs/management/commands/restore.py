from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from assetmaint import console
from assetmaint.jobs.backup.restore import restore


class Command(console.Command):
    help = "Load a backup into this site's database, SQLite or PostgreSQL. Stop the site first."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--replace", action="store_true", help="replace the site's records, after backing them up"
        )

    def handle(self, *args: Any, file: Path, replace: bool, **options: Any) -> None:
        manifest, kept = restore(file, replace=replace)
        rows = sum(table["rows"] for table in manifest["tables"].values())
        self.stdout.write(f"Restored {rows:,} rows and {manifest['files']:,} files.")
        if kept:
            self.stdout.write(f"What the site held before is in {kept}")
