"""Loads a backup in one transaction. A backup of an older release is upgraded afterwards."""

import json
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.apps import apps
from django.conf import settings
from django.core.exceptions import FieldDoesNotExist, ValidationError
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Model
from django.utils import timezone

from assetmaint.jobs.backup import layout
from assetmaint.jobs.backup.write import write_backup
from assetmaint.jobs.database import lock
from assetmaint.jobs.schema import copies_folder
from assetmaint.messages import Message, Refused

# A site that was only started has rows in these, and nothing to lose.
SET_UP_TABLES = {
    "django_content_type",
    "auth_permission",
    "auth_group",
    "auth_group_permissions",
    "jobs_heartbeat",
    "jobs_dataversion",
}
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, LookupError, ValueError, TypeError, FieldDoesNotExist)


def restore(source: Path, *, replace: bool = False) -> tuple[dict[str, Any], Path | None]:
    """Returns the manifest, and where the site that was replaced has been kept."""
    try:
        with zipfile.ZipFile(source) as archive, lock("upgrade"):
            manifest = json.loads(archive.read(layout.MANIFEST))
            return manifest, _restore(archive, manifest, replace)
    except OSError as error:
        cause = error.strerror
        raise Refused(Message("{file} could not be restored: {cause}.", file=source, cause=cause)) from error
    except (*DAMAGE, ValidationError) as error:
        raise Refused(
            Message(
                "{file} is damaged, or is not a backup ({cause}). Nothing was restored.",
                file=source,
                cause=error,
            )
        ) from error


def _restore(archive: zipfile.ZipFile, manifest: dict[str, Any], replace: bool) -> Path | None:
    migrations = [(app, name) for app, name in manifest["migrations"]]
    executor = MigrationExecutor(connection)
    _check_release(executor, manifest, set(migrations))
    kept = None
    if _holds_records():
        if not replace:
            raise Refused(
                Message("This site holds records already. Add --replace to put the backup in their place.")
            )
        kept = copies_folder() / f"before-restore-{timezone.now():%Y%m%d-%H%M%S-%f}.zip"
        write_backup(kept)
    with tempfile.TemporaryDirectory(dir=settings.DATA_DIR) as folder:
        staging = Path(folder)
        # `extractall` keeps every name inside the folder, whatever the archive says.
        archive.extractall(staging, [name for name in archive.namelist() if name.startswith(layout.UPLOADS)])
        nodes = executor.loader.graph.node_map
        parents = {parent.key for node in migrations for parent in nodes[node].parents}
        executor.migrate(
            [node for node in migrations if node not in {*parents, *executor.loader.applied_migrations}]
        )
        _load_tables(archive, manifest["tables"], layout.models_at(migrations))
        _move_uploads(staging / layout.UPLOADS)
    call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
    return kept


def _check_release(
    executor: MigrationExecutor, manifest: dict[str, Any], saved: set[layout.Migration]
) -> None:
    if manifest["format"] != layout.FORMAT or saved - set(executor.loader.disk_migrations):
        raise Refused(
            Message(
                "This backup comes from release {version}, which is newer than this one. Upgrade first.",
                version=manifest["version"],
            )
        )
    if set(executor.loader.applied_migrations) - saved:
        raise Refused(
            Message(
                "This backup comes from the older release {version}. Restore it into a new, empty database "
                "or data folder, where it will be upgraded.",
                version=manifest["version"],
            )
        )


def _holds_records() -> bool:
    own = {model._meta.db_table for model in apps.get_models(include_auto_created=True)}
    with connection.cursor() as cursor:
        for table in own.intersection(connection.introspection.table_names()) - SET_UP_TABLES:
            cursor.execute(f"SELECT 1 FROM {connection.ops.quote_name(table)} LIMIT 1")
            if cursor.fetchone():
                return True
    return False


def _load_tables(archive: zipfile.ZipFile, tables: dict[str, Any], models: dict[str, type[Model]]) -> None:
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            for statement in connection.ops.sql_flush(no_style(), list(models), reset_sequences=True):
                cursor.execute(statement)
            for table, model in models.items():
                fields: list[Any] = [model._meta.get_field(name) for name in tables[table]["columns"]]
                _insert(cursor, table, fields, _rows(archive, table, fields, tables[table]["rows"]))
            for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
                cursor.execute(statement)
    except (DataError, IntegrityError) as error:
        cause = " ".join(str(error).split())
        raise Refused(
            Message("The database refused the backup's rows, so nothing was restored: {cause}", cause=cause)
        ) from error


def _rows(archive: zipfile.ZipFile, table: str, fields: list[Any], expected: int) -> Iterator[list[Any]]:
    readers = [layout.reader(field) for field in fields]
    count = 0
    with archive.open(layout.table_entry(table)) as lines:
        for line in lines:
            count += 1
            yield [read(value) for read, value in zip(readers, json.loads(line), strict=True)]
    if count != expected:
        raise ValueError(f"{table} has {count} rows of {expected}")


def _insert(cursor: Any, table: str, fields: list[Any], rows: Iterator[list[Any]]) -> None:
    """Plain SQL: models would stamp new times, fire signals and write history."""
    quote = connection.ops.quote_name
    target = f"{quote(table)} ({', '.join(quote(field.column) for field in fields)})"
    if connection.vendor == "postgresql":
        with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)
    else:
        cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(fields))})", rows)


def _move_uploads(restored: Path) -> None:
    uploads = Path(settings.MEDIA_ROOT)
    shutil.rmtree(uploads, ignore_errors=True)
    for file in [path for path in restored.rglob("*") if path.is_file()]:
        target = uploads / file.relative_to(restored)
        target.parent.mkdir(parents=True, exist_ok=True)
        file.chmod(0o600)
        shutil.move(file, target)
