"""What is in a backup: a manifest, each table as lines of JSON, and the uploaded files."""

import base64
from collections.abc import Callable
from datetime import date, time, timedelta
from typing import Any

from django.apps.registry import Apps
from django.db import connections
from django.db.migrations.loader import MigrationLoader
from django.db.models import Field, JSONField, Model
from django.utils.duration import duration_iso_string

FORMAT = 1
MANIFEST = "manifest.json"
UPLOADS = "uploads/"
Migration = tuple[str, str]


def table_entry(table: str) -> str:
    return f"tables/{table}.jsonl"


def models_at(migrations: list[Migration]) -> dict[str, type[Model]]:
    """Each table's model as these migrations leave it, which may be older than the code."""
    registry: Apps = MigrationLoader(None).project_state(migrations).apps
    models = registry.get_models(include_auto_created=True)
    return {model._meta.db_table: model for model in models if model._meta.managed and not model._meta.proxy}


def stored_fields(model: type[Model]) -> list[Field]:
    return [field for field in model._meta.local_concrete_fields if not field.generated]


def to_text(value: Any) -> str:
    """For what JSON lacks. Unlike Django's encoder, it keeps microseconds."""
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return duration_iso_string(value)
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    return str(value)


def reader(field: Field) -> Callable[[Any], Any]:
    """Turns a value of the backup into what this database stores."""
    database = connections["default"]
    if isinstance(field, JSONField):
        return lambda value: (
            None if value is None and field.null else field.get_db_prep_value(value, database)
        )
    return lambda value: None if value is None else field.get_db_prep_save(field.to_python(value), database)
