"""Uploaded files, saved mappings, and the databases of other systems."""

import json
import uuid
from typing import Any
from zoneinfo import available_timezones

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator, RegexValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assetmaint.jobs.models import Run
from assetmaint.messages import Message, Refused

# Without a prefix, a source could name DATABASE_URL and read this site's own users.
VARIABLE_PREFIX = "ASSETMAINT_SOURCE_"


class SavedMapping(models.Model):
    """How one system's columns and values become ours: the content of a `--mapping` file."""

    name = models.CharField(_("name"), max_length=100, unique=True)
    # Text, since PostgreSQL would reorder JSON's keys, and the order of a mapping's patterns counts.
    content = models.TextField(_("content"), help_text=_("A mapping file's text, in TOML or JSON."))
    changed = models.DateTimeField(_("changed"), auto_now=True)

    class Meta:
        verbose_name = _("saved mapping")
        verbose_name_plural = _("saved mappings")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def delete(self, *args: Any, **kwargs: Any) -> Any:
        if self.in_use:
            raise Refused(Message("A database source uses this mapping."))
        return super().delete(*args, **kwargs)

    @property
    def in_use(self) -> bool:
        return Source.objects.filter(mapping=self.name).exists()

    def clean(self) -> None:
        from assetmaint.imports.saved import check_saved_mapping  # loads pandas

        check_saved_mapping(self)


def upload_path(upload: "Upload", filename: str) -> str:
    return f"imports/{uuid.uuid4().hex}/{filename}"


class Upload(models.Model):
    """A file on its way into the records. Runs read it, preview it and import it."""

    class Status(models.TextChoices):
        PREVIEWING = "previewing", _("Being read")
        NEEDS_MAPPING = "needs_mapping", _("Needs a mapping")
        PREVIEWED = "previewed", _("Waiting for confirmation")
        IMPORTING = "importing", _("Being imported")
        IMPORTED = "imported", _("Imported")
        REFUSED = "refused", _("Refused")

    BUSY = (Status.PREVIEWING, Status.IMPORTING)

    name = models.CharField(_("file"), max_length=255)
    file = models.FileField(upload_to=upload_path, max_length=300)
    uploaded = models.DateTimeField(_("uploaded"), default=timezone.now)
    uploaded_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, "+", null=True, verbose_name=_("uploaded by")
    )
    status = models.CharField(_("status"), max_length=15, choices=Status, default=Status.PREVIEWING)
    run = models.ForeignKey(Run, models.SET_NULL, "+", null=True, blank=True)
    mapping_text = models.TextField(default="{}")
    table = models.CharField(max_length=40, blank=True, help_text="The one table to load, as --table.")
    chosen_tables = models.JSONField(
        default=dict, help_text="By sheet: its table, or nothing to leave it out."
    )
    skip_bad_rows = models.BooleanField(default=False)
    sheets = models.JSONField(default=list, blank=True, help_text="Each sheet's table, headers and samples.")
    report = models.JSONField(null=True, blank=True)
    error = models.JSONField(null=True, blank=True)
    ambiguous = models.CharField(
        max_length=20, blank=True, help_text="The setting that would settle the error."
    )

    class Meta:
        verbose_name = _("upload")
        verbose_name_plural = _("uploads")
        ordering = ["-id"]
        default_permissions = ("add", "view")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("imports:upload", args=[self.pk])

    @property
    def mapping(self) -> dict[str, Any]:
        return json.loads(self.mapping_text)

    @mapping.setter
    def mapping(self, document: dict[str, Any]) -> None:
        self.mapping_text = json.dumps(document, indent=2, ensure_ascii=False)

    @property
    def is_busy(self) -> bool:
        return self.status in self.BUSY and self.run is not None and self.run.is_active

    @property
    def state(self) -> str:
        """The status, but refused where the run ended without a word: it was stopped, or it crashed."""
        return self.Status.REFUSED if self.status in self.BUSY and not self.is_busy else self.status

    @property
    def cause(self) -> dict[str, Any] | None:
        """Why it was refused, as a stored message."""
        return self.error or (self.run.error if self.run and self.state == self.Status.REFUSED else None)


class Source(models.Model):
    """Another system's database. Its URL, and so its password, is only ever in the environment."""

    name = models.CharField(_("name"), max_length=100, unique=True)
    url_variable = models.CharField(
        _("URL variable"),
        max_length=100,
        default=VARIABLE_PREFIX,
        validators=[
            RegexValidator(
                rf"\A{VARIABLE_PREFIX}[A-Z0-9_]+\Z",
                _("Enter a variable's name, such as ASSETMAINT_SOURCE_SAP, and not the URL."),
            )
        ],
        help_text=_("The name of the environment variable that holds the database's URL."),
    )
    mapping = models.CharField(
        _("mapping"),
        max_length=100,
        blank=True,
        help_text=_("Not needed where the queries use this site's column names and values."),
    )
    time_zone = models.CharField(
        _("time zone"),
        max_length=60,
        blank=True,
        help_text=_("Of its times that name no zone, such as America/Recife. If empty, this site's."),
    )
    create_missing = models.BooleanField(
        _("create missing equipment"),
        default=False,
        help_text=_("Create the equipment and families that rows name and the records lack."),
    )
    skip_bad_rows = models.BooleanField(
        _("skip bad rows"),
        default=False,
        help_text=_("Load the good rows. Otherwise one bad row holds back the whole source."),
    )
    query_seconds = models.PositiveSmallIntegerField(
        _("time limit of a query (s)"), default=600, validators=[MinValueValidator(1)]
    )
    enabled = models.BooleanField(_("read every night"), default=True)

    class Meta:
        verbose_name = _("database source")
        verbose_name_plural = _("database sources")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if self.time_zone and self.time_zone not in available_timezones():
            raise ValidationError({"time_zone": _("Enter a time zone's name, such as America/Recife.")})


class SourceQuery(models.Model):
    """The query that gives one table from a source."""

    source = models.ForeignKey(Source, models.CASCADE, "queries", db_index=False)
    table = models.CharField(_("table"), max_length=40)
    sql = models.TextField(_("query"), help_text=_("One SELECT statement."))
    change_column = models.CharField(
        _("change column"),
        max_length=100,
        blank=True,
        help_text=_("A column of the query that rises when a row changes. If empty, every row is read."),
    )

    class Meta:
        verbose_name = _("query")
        verbose_name_plural = _("queries")
        constraints = [models.UniqueConstraint(fields=["source", "table"], name="one_query_for_a_table")]

    def __str__(self) -> str:
        return self.table


class SourceState(models.Model):
    """How far a source has been read. Kept apart, so that a sync and an edit never undo each other."""

    source = models.OneToOneField(Source, models.CASCADE, primary_key=True, related_name="state")
    marks = models.JSONField(default=dict, help_text="By table: its query's fingerprint and highest change.")
    tried = models.DateTimeField(_("last tried"), null=True)
    succeeded = models.DateTimeField(_("last read"), null=True)
    error = models.JSONField(null=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.source)
