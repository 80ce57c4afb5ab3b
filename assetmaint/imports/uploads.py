"""What users do with an upload. The reading itself is a run: see `assetmaint.imports.loading`."""

import shutil
from datetime import timedelta
from pathlib import Path, PurePosixPath
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils import timezone

from assetmaint.imports.models import Upload
from assetmaint.jobs import engine
from assetmaint.messages import Message, Refused
from assetmaint.tables.limits import check_file_size

KEPT_FOR = timedelta(days=90)
NAME_BYTES = 120


def receive(
    file: UploadedFile, user: Any, mapping: dict[str, Any], *, preview: bool, **options: Any
) -> Upload:
    """Store a file and queue its preview, or its import."""
    name = file.name or "upload"
    check_file_size(name, file.size or 0)
    forget_old_uploads()
    upload = Upload(name=name, uploaded_by=user, **options)
    upload.mapping = mapping
    upload.file.save(_stored_name(name), file, save=False)
    with transaction.atomic():
        upload.save()
        _queue(upload, user, Upload.Status.PREVIEWING if preview else Upload.Status.IMPORTING)
    return upload


def _stored_name(name: str) -> str:
    """The file keeps its name where it can, since `orders.csv` says which table it holds."""
    path = PurePosixPath(name)
    kept = "".join(c if c.isalnum() or c in "-_." else "_" for c in path.stem).lstrip(".")
    suffix = "".join(c for c in path.suffix[:10] if c.isalnum())
    return f"{kept.encode()[:NAME_BYTES].decode(errors='ignore') or 'upload'}.{suffix or 'txt'}"


@transaction.atomic
def remap(upload: Upload, user: Any, *, preview: bool = True) -> None:
    """Store the user's changes to the mapping, which outdate the preview."""
    _hold(upload)
    upload.report, upload.error, upload.ambiguous = None, None, ""
    upload.status = Upload.Status.NEEDS_MAPPING
    upload.save()
    if preview:
        _queue(upload, user, Upload.Status.PREVIEWING)


@transaction.atomic
def confirm(upload: Upload, user: Any, *, skip_bad_rows: bool = False) -> None:
    _hold(upload)
    if upload.status != Upload.Status.PREVIEWED:
        raise Refused(Message("This file has no preview to confirm."))
    if upload.report["refused_rows"] and not skip_bad_rows:
        raise Refused(Message("Some rows were refused. Mend them, or choose to leave them out."))
    upload.skip_bad_rows = skip_bad_rows
    _queue(upload, user, Upload.Status.IMPORTING)


def _hold(upload: Upload) -> None:
    """Lock the upload, and refuse if it is not as the caller read it: a double click imports once."""
    stored = Upload.objects.select_for_update().get(pk=upload.pk)
    if stored.status == Upload.Status.IMPORTED:
        raise Refused(Message("This file was imported already."))
    if stored.is_busy or (stored.run_id, stored.status) != (upload.run_id, upload.status):
        raise Refused(Message("This file is being read. Wait until that has ended."))


def _queue(upload: Upload, user: Any, status: str) -> None:
    params = {"upload": upload.pk, "title": upload.name, "next": upload.get_absolute_url()}
    kind = "import" if status == Upload.Status.IMPORTING else "preview"
    upload.status, upload.run = status, engine.start(kind, params=params, user=user)
    upload.save()


def refused_file(upload: Upload) -> Path | None:
    name = (upload.report or {}).get("refused_file")
    path = Path(upload.file.path).with_name(name) if name else None
    return path if path and path.is_file() else None


def forget_old_uploads() -> None:
    for upload in Upload.objects.filter(uploaded__lt=timezone.now() - KEPT_FOR).only("file"):
        if upload.file:
            shutil.rmtree(Path(upload.file.path).parent, ignore_errors=True)
        upload.delete()
