"""Tables on their way out of the site: CSV as a stream, and workbooks, which are slow, through a run."""

import io
import time
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.http import Http404, StreamingHttpResponse
from django.utils.http import content_disposition_header

from assetmaint.imports.export import export_rows
from assetmaint.jobs.models import Run
from assetmaint.tables import write_csv, write_file
from assetmaint.tables.registry import export_names, input_tables

CHUNK_ROWS = 2000
KEPT_SECONDS = 24 * 3600
# The registry does not say whose a result is, so reading any takes the permission to read all.
RESULT_PERMISSIONS = ("reliability.view_familyfit", "planning.view_groupplan")


def may_export(user: Any, name: str) -> bool:
    if table := input_tables().get(name):
        return user.has_perm(f"{table.model._meta.app_label}.view_{table.model._meta.model_name}")
    return user.has_perms(RESULT_PERMISSIONS)


def check_export(user: Any, name: str) -> None:
    if name not in export_names():
        raise Http404
    if not may_export(user, name):
        raise PermissionDenied


def csv_response(name: str) -> StreamingHttpResponse:
    header, rows = export_rows(name)
    return StreamingHttpResponse(
        _chunks(header, rows),
        content_type="text/csv; charset=utf-8",
        headers={"Content-Disposition": content_disposition_header(True, f"{name}.csv")},
    )


def _chunks(header: Sequence[Any], rows: Iterable[Sequence[Any]]) -> Iterator[str]:
    yield "\ufeff"  # without it, Excel garbles accents
    remaining = iter(rows)
    first: Sequence[Any] | None = header
    while first is not None:
        text = io.StringIO()
        write_csv(text, first, islice(remaining, CHUNK_ROWS))
        yield text.getvalue()
        first = next(remaining, None)


def export_path(run: Run) -> Path:
    return settings.DATA_DIR / "exports" / f"{run.pk}.xlsx"


def write_export(run: Run) -> None:
    path = export_path(run)
    path.parent.mkdir(exist_ok=True)
    for old in path.parent.glob("*.xlsx"):
        if old.stat().st_mtime < time.time() - KEPT_SECONDS:
            old.unlink(missing_ok=True)
    write_file(path, {name: export_rows(name) for name in run.params["tables"]})
