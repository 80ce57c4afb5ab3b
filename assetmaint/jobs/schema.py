"""Brings the database up to date, with a copy of an embedded one kept first."""

import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from assetmaint.jobs.database import lock
from assetmaint.messages import Message, Refused

COPIES_KEPT = 5


def upgrade() -> None:
    with lock("upgrade"):  # the web server and the workers start together
        executor = MigrationExecutor(connection)
        if executor.loader.applied_migrations.keys() - executor.loader.disk_migrations.keys():
            raise Refused(Message("This database was upgraded by a newer release. Install that release."))
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


@contextmanager
def copy_kept_if_changed() -> Iterator[None]:
    """Around a migration: an SQLite database that already holds tables is copied aside."""
    applied = MigrationRecorder(connection).applied_migrations
    before = set(applied())
    if connection.vendor != "sqlite" or not before or connection.in_atomic_block:
        yield
        return
    copy = copies_folder() / f"before-migration-{timezone.now():%Y%m%d-%H%M%S-%f}.sqlite3"
    with closing(sqlite3.connect(copy)) as target:
        connection.connection.backup(target)
    try:
        yield
    finally:
        # Also after a failure, or a server that keeps restarting would fill the disk with copies.
        if before == set(applied()):
            copy.unlink()
        else:
            print(f"The database was migrated. Its earlier state is in {copy}", file=sys.stderr)
            for old in sorted(copy.parent.glob("before-migration-*.sqlite3"))[:-COPIES_KEPT]:
                old.unlink()


def copies_folder() -> Path:
    folder: Path = settings.DATA_DIR / "copies"
    folder.mkdir(mode=0o700, exist_ok=True)
    return folder
