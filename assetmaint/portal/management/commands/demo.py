from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.utils.translation import gettext as _

from assetmaint import console
from assetmaint.portal.accounts import create_administrator
from assetmaint.portal.demo import demo_site, load_example
from assetmaint.portal.example import CELPE, SMALL


class Command(console.Command):
    help = "Load a synthetic example into a database of its own, run the nightly job, and serve the site."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--no-serve", action="store_true", help="stop after the nightly job")
        parser.add_argument("--port", type=int, default=8000, help="default %(default)s; 0 takes a free one")
        parser.add_argument(
            "--small", action="store_true", help="a twentieth of the records, for a quick look"
        )

    def handle(self, *args: Any, no_serve: bool, port: int, small: bool, **options: Any) -> None:
        with demo_site():
            self.load(small)
            call_command("nightly")
            self.stdout.write(_("Every record above is synthetic. Your own database was not touched."))
            if not no_serve:
                password = create_administrator()
                self.stdout.write(
                    _("Log in as admin with the password %(password)s") % {"password": password}
                )
                call_command("serve", port=port)

    def load(self, small: bool) -> None:
        self.stdout.write(_("Loading a synthetic example into %(folder)s") % {"folder": settings.DATA_DIR})
        self.stdout.flush()
        with console.progress_bar(_("Loading")) as progress:
            report = load_example(SMALL if small else CELPE, progress)
        self.print_table(
            _("Synthetic example"), [_("Table"), _("Rows")], [(t.table, t.rows) for t in report.tables]
        )
