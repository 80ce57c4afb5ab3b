from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError

from assetmaint import console
from assetmaint.imports.stages import sources_json
from assetmaint.jobs.engine import run_now
from assetmaint.jobs.models import LogLine

COUNTS = ("table", "rows", "created", "changed", "unchanged", "refused")


class Command(console.Command):
    help = "Read new and changed rows from other systems' databases."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "sources", nargs="*", metavar="SOURCE", help="by default, all that are read nightly"
        )
        parser.add_argument("--full", action="store_true", help="read every row, not only the changed ones")
        parser.add_argument("--dry-run", action="store_true", help="check and count, but write no record")
        parser.add_argument("--json", action="store_true", help="print one JSON document")

    def handle(self, *args: Any, **given: Any) -> None:
        run = run_now("sync", params={name: given[name] for name in ("sources", "full", "dry_run")})
        document = sources_json(run)
        sources = document["sources"]
        if not sources:
            raise CommandError("No database source is set up. An administrator adds one in the admin.")
        for line in run.log.filter(level=LogLine.Level.WARNING):
            self.warn(line.message)
        if given["json"]:
            self.print_json(document)
        elif rows := [
            [s["source"], *(table[name] for name in COUNTS)] for s in sources for table in s["tables"]
        ]:
            title = "Dry run: nothing was written" if given["dry_run"] else "Sync"
            self.print_table(title, ["Source", *map(str.capitalize, COUNTS)], rows)
        if errors := [source["error"] for source in sources if source["error"]]:
            raise CommandError("\n".join(errors))
