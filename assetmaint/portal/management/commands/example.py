from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from assetmaint import console
from assetmaint.messages import Message, Refused
from assetmaint.portal.example import CELPE, SEED, Size, write_example


class Command(console.Command):
    help = "Write the synthetic example as CSV files that `import` and `plan` read."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", type=Path, help="a new or empty folder")
        parser.add_argument(
            "--records",
            type=float,
            default=CELPE.records,
            help="equipment, requests and orders, as a multiple of the CELPE study's (default 1)",
        )
        for name in ("groups", "feeders_per_group", "items_per_feeder"):
            flag = "--" + name.replace("_", "-")
            parser.add_argument(flag, type=int, default=getattr(CELPE, name), help="default %(default)s")
        parser.add_argument("--seed", type=int, default=SEED, help="default %(default)s")

    def handle(self, *args: Any, folder: Path, seed: int, **options: Any) -> None:
        size = Size(
            *(options[name] for name in ("records", "groups", "feeders_per_group", "items_per_feeder"))
        )
        try:
            # Its files have the names of real tables, so they must never replace any.
            if folder.exists() and any(folder.iterdir()):
                raise Refused(Message("{folder} is not empty. Name a new folder.", folder=folder))
            rows = write_example(folder, size, abs(seed), timezone.localdate())
        except OSError as error:
            raise Refused(
                Message("{folder} cannot be written: {cause}.", folder=folder, cause=error.strerror)
            ) from error
        self.print_table(_("Synthetic example"), [_("Table"), _("Rows")], rows.items())
