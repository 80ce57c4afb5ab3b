"""Uploads, exports and database sources as runs. Their modules load pandas, so they are imported late."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from assetmaint.imports.models import Source
from assetmaint.jobs.models import Run
from assetmaint.jobs.stages import Context, RunKind, Save, Stage, define, register


def _load_upload(context: Context) -> None:
    from assetmaint.imports.loading import load_upload

    load_upload(context)


def _write_workbook(context: Context) -> None:
    from assetmaint.imports.downloads import write_export

    write_export(context.run)


def _sync_source(context: Context) -> Save:
    from assetmaint.imports.sources.syncing import sync_source

    return sync_source(context)


def _source_names(run: Run) -> list[str]:
    return run.params.get("sources") or list(
        Source.objects.filter(enabled=True).values_list("name", flat=True)
    )


def sources_json(run: Run) -> dict[str, Any]:
    steps = run.steps.filter(stage="sync")
    return {
        "sources": [
            {"source": step.key, "error": str(step.error_message) if step.error else None, "tables": []}
            | (step.summary or {})
            for step in steps
        ]
    }


register(Stage("preview", _("Preview"), _load_upload, writes=True))
register(Stage("import", _("Import"), _load_upload, writes=True))
register(Stage("export", _("Export"), _write_workbook))
register(Stage("sync", _("Database sources"), _sync_source, _source_names, sources_json, writes=True))

define(RunKind("preview", _("Preview of an import"), ("preview",), publishes=False))
define(RunKind("import", _("Import"), ("import",), publishes=False))
define(RunKind("export", _("Export"), ("export",), publishes=False))
define(RunKind("sync", _("Sync"), ("sync",), publishes=False))
