from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError

from assetmaint import console
from assetmaint.jobs import health


class Command(console.Command):
    help = "Print what /health/ answers, and exit with 1 unless all is well."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parts = ["database", "broker", "scheduler", "nightly"]
        parser.add_argument("--only", choices=parts, help="let this part alone decide the exit status")

    def handle(self, *args: Any, only: str | None, **options: Any) -> None:
        found = health.checks()
        status = health.verdict(found)
        self.print_json({"status": status, "checks": found})
        if (found.get(only) if only else status) != "ok":
            raise CommandError("The site needs attention.")
