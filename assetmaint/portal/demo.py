"""Fills the demo's own database with the synthetic example."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.utils import timezone

from assetmaint.imports.engine import ImportOptions, import_path
from assetmaint.imports.report import ImportReport
from assetmaint.jobs.database import try_lock
from assetmaint.messages import Message, Refused
from assetmaint.portal.example import Size, write_example

MARKER = "synthetic-example"


@contextmanager
def demo_site() -> Iterator[None]:
    """The demo empties its database, so it must be sure that nobody's records are there."""
    folder, database = settings.DATA_DIR, Path(connection.settings_dict["NAME"])
    if connection.vendor != "sqlite" or folder.name != "demo" or database.parent != folder:
        raise Refused(Message("The demo needs a database of its own. Start it with: assetmaint demo"))
    marker = folder / MARKER
    if not marker.exists() and any(
        _has_rows(table) for table in ("auth_user", "assets_family", "network_network")
    ):
        raise Refused(
            Message(
                "{folder} holds records that the demo did not make. Move them, or set ASSETMAINT_DATA_DIR "
                "to another folder.",
                folder=folder,
            )
        )
    marker.write_text("`assetmaint demo` empties this folder's database every time it starts.\n")
    with try_lock("demo") as taken:
        if not taken:
            raise Refused(Message("The demo is already running. Use it, or stop it with Ctrl-C first."))
        yield


def _has_rows(table: str) -> bool:
    with connection.cursor() as cursor:
        return cursor.execute(f"SELECT 1 FROM {table} LIMIT 1").fetchone() is not None


def load_example(size: Size, progress: Callable[..., None]) -> ImportReport:
    """Within `demo_site`: start afresh, so that the dates end today however often the demo has run."""
    call_command("flush", interactive=False, verbosity=0)
    shutil.rmtree(settings.MEDIA_ROOT, ignore_errors=True)
    with TemporaryDirectory() as folder:
        write_example(Path(folder), size, today=timezone.localdate())
        return import_path(folder, ImportOptions(reason="synthetic example"), progress)
