"""Writes a backup while the site runs."""

import json
import os
import tempfile
import zipfile
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model
from django.utils import timezone

from assetmaint.jobs.backup import layout
from assetmaint.jobs.database import snapshot
from assetmaint.messages import Message, Refused


def write_backup(target: Path) -> dict[str, Any]:
    """Returns the manifest. The file appears whole or not at all, readable by its owner alone."""
    try:
        handle, draft = tempfile.mkstemp(dir=target.parent, prefix=".backup-")
        try:
            with os.fdopen(handle, "wb") as file:
                with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
                    manifest = _fill(archive, leave_out=Path(draft))
                file.flush()
                os.fsync(file.fileno())
            os.replace(draft, target)
        finally:
            Path(draft).unlink(missing_ok=True)
    except OSError as error:
        raise Refused(
            Message("The backup could not be written to {file}: {cause}.", file=target, cause=error.strerror)
        ) from error
    return manifest


def _fill(archive: zipfile.ZipFile, leave_out: Path) -> dict[str, Any]:
    with snapshot():
        migrations = sorted(MigrationRecorder(connection).applied_migrations())
        if not migrations:
            raise Refused(
                Message("This database holds no site yet. Check ASSETMAINT_DATA_DIR and DATABASE_URL.")
            )
        if not MigrationLoader(None).disk_migrations.keys() >= set(migrations):
            raise Refused(Message("This database comes from a newer release. Back it up with that release."))
        models = layout.models_at(migrations)
        tables = {table: _write_table(archive, table, model) for table, model in models.items()}
    # After the rows, so that every file that they name exists already.
    files = 0
    for file in sorted(Path(settings.MEDIA_ROOT).rglob("*")):
        if file.is_file() and file != leave_out:
            with suppress(FileNotFoundError):
                archive.write(file, layout.UPLOADS + file.relative_to(settings.MEDIA_ROOT).as_posix())
                files += 1
    manifest = {
        "format": layout.FORMAT,
        "version": version("assetmaint"),
        "created": timezone.now().isoformat(),
        "migrations": migrations,
        "tables": tables,
        "files": files,
    }
    archive.writestr(layout.MANIFEST, json.dumps(manifest, indent=1))
    return manifest


def _write_table(archive: zipfile.ZipFile, table: str, model: type[Model]) -> dict[str, Any]:
    columns = [field.attname for field in layout.stored_fields(model)]
    encode = json.JSONEncoder(default=layout.to_text, separators=(",", ":")).encode
    rows = 0
    with archive.open(layout.table_entry(table), "w", force_zip64=True) as entry:
        for row in model._base_manager.order_by("pk").values_list(*columns).iterator():
            entry.write(encode(row).encode() + b"\n")
            rows += 1
    return {"columns": columns, "rows": rows}
