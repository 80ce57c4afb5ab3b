import django.core.validators
import django.db.models.deletion
import django.db.models.functions.comparison
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import assetmaint.assets.fields
import assetmaint.work.models.lines
import assetmaint.work.rules


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("assets", "0001_initial"),
        ("jobs", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Counter",
            fields=[
                ("prefix", models.CharField(max_length=10, primary_key=True, serialize=False)),
                ("last", models.PositiveBigIntegerField(default=0)),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Crew",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, unique=True, verbose_name="name")),
                (
                    "retired",
                    models.BooleanField(
                        db_default=False,
                        default=False,
                        help_text="No longer offered for new work.",
                        verbose_name="retired",
                    ),
                ),
            ],
            options={
                "verbose_name": "crew",
                "verbose_name_plural": "crews",
                "ordering": ["name"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="TaskType",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, unique=True, verbose_name="name")),
                (
                    "retired",
                    models.BooleanField(
                        db_default=False,
                        default=False,
                        help_text="No longer offered for new work.",
                        verbose_name="retired",
                    ),
                ),
                (
                    "procedure",
                    models.TextField(blank=True, db_default="", default="", verbose_name="procedure"),
                ),
            ],
            options={
                "verbose_name": "task type",
                "verbose_name_plural": "task types",
                "ordering": ["name"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Audit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("totals", models.JSONField()),
                ("regions", models.JSONField()),
                ("checks", models.JSONField()),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="jobs.run"
                    ),
                ),
                (
                    "step",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="jobs.step"
                    ),
                ),
            ],
            options={
                "verbose_name": "audit",
                "verbose_name_plural": "audits",
                "default_permissions": ["view"],
            },
        ),
        migrations.CreateModel(
            name="Material",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, unique=True, verbose_name="name")),
                (
                    "retired",
                    models.BooleanField(
                        db_default=False,
                        default=False,
                        help_text="No longer offered for new work.",
                        verbose_name="retired",
                    ),
                ),
                (
                    "unit",
                    models.CharField(
                        blank=True, db_default="", default="", max_length=20, verbose_name="unit"
                    ),
                ),
                (
                    "unit_cost",
                    models.FloatField(
                        default=0.0,
                        validators=[
                            assetmaint.assets.fields.finite,
                            django.core.validators.MinValueValidator(0),
                        ],
                        verbose_name="unit cost",
                    ),
                ),
            ],
            options={
                "verbose_name": "material",
                "verbose_name_plural": "materials",
                "ordering": ["name"],
                "abstract": False,
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("unit_cost__gte", 0)), name="material_unit_cost_gte_0"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Order",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "number",
                    models.CharField(
                        blank=True,
                        help_text="If empty, the next free number.",
                        max_length=200,
                        verbose_name="number",
                    ),
                ),
                (
                    "request_number",
                    models.CharField(
                        blank=True, db_default="", default="", max_length=200, verbose_name="request number"
                    ),
                ),
                (
                    "equipment_tag",
                    models.CharField(
                        blank=True, db_default="", default="", max_length=100, verbose_name="equipment tag"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("corrective", "Corrective"),
                            ("preventive", "Preventive"),
                            ("inspection", "Inspection"),
                            ("other", "Other"),
                        ],
                        max_length=10,
                        verbose_name="kind",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("planned", "Planned"),
                            ("open", "Open"),
                            ("done", "Done"),
                            ("cancelled", "Cancelled"),
                        ],
                        db_default="done",
                        default="done",
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                ("due", models.DateField(blank=True, null=True, verbose_name="due")),
                ("started", models.DateTimeField(blank=True, null=True, verbose_name="started")),
                ("finished", models.DateTimeField(blank=True, null=True, verbose_name="finished")),
                (
                    "priority",
                    models.CharField(
                        blank=True, db_default="", default="", max_length=100, verbose_name="priority"
                    ),
                ),
                (
                    "description",
                    models.TextField(blank=True, db_default="", default="", verbose_name="description"),
                ),
                (
                    "procedure",
                    models.TextField(blank=True, db_default="", default="", verbose_name="procedure"),
                ),
                (
                    "cancel_reason",
                    models.TextField(
                        blank=True, db_default="", default="", verbose_name="reason for cancelling"
                    ),
                ),
                (
                    "cost",
                    models.FloatField(
                        blank=True,
                        help_text="Leave it empty to add up labour, materials and tools, or enter the whole cost.",
                        null=True,
                        validators=[assetmaint.assets.fields.finite],
                        verbose_name="cost",
                    ),
                ),
                (
                    "added_up_cost",
                    models.FloatField(
                        blank=True, editable=False, null=True, verbose_name="labour, materials and tools"
                    ),
                ),
                (
                    "network",
                    models.CharField(
                        blank=True, db_default="", default="", max_length=200, verbose_name="network"
                    ),
                ),
                (
                    "item",
                    models.CharField(
                        blank=True, db_default="", default="", max_length=200, verbose_name="item"
                    ),
                ),
                (
                    "action",
                    models.CharField(
                        blank=True, db_default="", default="", max_length=200, verbose_name="action"
                    ),
                ),
                (
                    "plan_year",
                    models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="plan year"),
                ),
                (
                    "from_cycle",
                    models.BooleanField(
                        db_default=False, default=False, editable=False, verbose_name="raised by the cycle"
                    ),
                ),
                (
                    "crew",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="orders",
                        to="work.crew",
                        verbose_name="crew",
                    ),
                ),
                (
                    "equipment",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="orders",
                        to="assets.equipment",
                        verbose_name="piece of equipment",
                    ),
                ),
            ],
            options={
                "verbose_name": "work order",
                "verbose_name_plural": "work orders",
            },
        ),
        migrations.CreateModel(
            name="Attachment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "file",
                    models.FileField(
                        max_length=255,
                        upload_to=assetmaint.work.models.lines.attachment_path,
                        validators=[assetmaint.work.models.lines.not_too_large],
                        verbose_name="file",
                    ),
                ),
                ("name", models.CharField(editable=False, max_length=255, verbose_name="name")),
                (
                    "added",
                    models.DateTimeField(
                        default=django.utils.timezone.now, editable=False, verbose_name="added"
                    ),
                ),
                (
                    "added_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="added by",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="attachments",
                        to="work.order",
                        verbose_name="work order",
                    ),
                ),
            ],
            options={
                "verbose_name": "attachment",
                "verbose_name_plural": "attachments",
            },
        ),
        migrations.CreateModel(
            name="RepeatedOrder",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "audit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="repeated_orders",
                        to="work.audit",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="work.order",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Request",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "number",
                    models.CharField(
                        blank=True,
                        help_text="If empty, the next free number.",
                        max_length=200,
                        verbose_name="number",
                    ),
                ),
                (
                    "equipment_tag",
                    models.CharField(
                        blank=True, db_default="", default="", max_length=100, verbose_name="equipment tag"
                    ),
                ),
                ("opened", models.DateTimeField(default=assetmaint.work.rules.now, verbose_name="opened")),
                (
                    "priority",
                    models.CharField(
                        blank=True, db_default="", default="", max_length=100, verbose_name="priority"
                    ),
                ),
                (
                    "description",
                    models.TextField(blank=True, db_default="", default="", verbose_name="description"),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[("open", "Open"), ("closed", "Closed")],
                        db_default="open",
                        default="open",
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                ("closed", models.DateTimeField(blank=True, null=True, verbose_name="closed")),
                (
                    "close_reason",
                    models.TextField(
                        blank=True, db_default="", default="", verbose_name="reason for closing"
                    ),
                ),
                (
                    "equipment",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="requests",
                        to="assets.equipment",
                        verbose_name="piece of equipment",
                    ),
                ),
            ],
            options={
                "verbose_name": "request",
                "verbose_name_plural": "requests",
            },
        ),
        migrations.AddField(
            model_name="order",
            name="request",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="orders",
                to="work.request",
                verbose_name="request",
            ),
        ),
        migrations.AddField(
            model_name="order",
            name="task_type",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="orders",
                to="work.tasktype",
                verbose_name="task type",
            ),
        ),
        migrations.CreateModel(
            name="Technician",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, unique=True, verbose_name="name")),
                (
                    "retired",
                    models.BooleanField(
                        db_default=False,
                        default=False,
                        help_text="No longer offered for new work.",
                        verbose_name="retired",
                    ),
                ),
                (
                    "hourly_cost",
                    models.FloatField(
                        default=0.0,
                        validators=[
                            assetmaint.assets.fields.finite,
                            django.core.validators.MinValueValidator(0),
                        ],
                        verbose_name="hourly cost",
                    ),
                ),
                (
                    "crew",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="technicians",
                        to="work.crew",
                        verbose_name="crew",
                    ),
                ),
                (
                    "user",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="technician",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="user",
                    ),
                ),
            ],
            options={
                "verbose_name": "technician",
                "verbose_name_plural": "technicians",
                "ordering": ["name"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Labour",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "hours",
                    models.FloatField(
                        validators=[
                            assetmaint.assets.fields.finite,
                            django.core.validators.MinValueValidator(0),
                        ],
                        verbose_name="hours",
                    ),
                ),
                (
                    "travel_hours",
                    models.FloatField(
                        default=0.0,
                        validators=[
                            assetmaint.assets.fields.finite,
                            django.core.validators.MinValueValidator(0),
                        ],
                        verbose_name="travel hours",
                    ),
                ),
                (
                    "hourly_cost",
                    models.FloatField(
                        blank=True,
                        help_text="If empty, today's price.",
                        validators=[
                            assetmaint.assets.fields.finite,
                            django.core.validators.MinValueValidator(0),
                        ],
                        verbose_name="hourly cost",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="labour",
                        to="work.order",
                        verbose_name="work order",
                    ),
                ),
                (
                    "technician",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="labour",
                        to="work.technician",
                        verbose_name="technician",
                    ),
                ),
            ],
            options={
                "verbose_name": "labour entry",
                "verbose_name_plural": "labour",
            },
        ),
        migrations.CreateModel(
            name="Tool",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, unique=True, verbose_name="name")),
                (
                    "retired",
                    models.BooleanField(
                        db_default=False,
                        default=False,
                        help_text="No longer offered for new work.",
                        verbose_name="retired",
                    ),
                ),
                (
                    "hourly_cost",
                    models.FloatField(
                        default=0.0,
                        validators=[
                            assetmaint.assets.fields.finite,
                            django.core.validators.MinValueValidator(0),
                        ],
                        verbose_name="hourly cost",
                    ),
                ),
            ],
            options={
                "verbose_name": "tool",
                "verbose_name_plural": "tools",
                "ordering": ["name"],
                "abstract": False,
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("hourly_cost__gte", 0)), name="tool_hourly_cost_gte_0"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="ToolUse",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "hours",
                    models.FloatField(
                        validators=[
                            assetmaint.assets.fields.finite,
                            django.core.validators.MinValueValidator(0),
                        ],
                        verbose_name="hours",
                    ),
                ),
                (
                    "hourly_cost",
                    models.FloatField(
                        blank=True,
                        help_text="If empty, today's price.",
                        validators=[
                            assetmaint.assets.fields.finite,
                            django.core.validators.MinValueValidator(0),
                        ],
                        verbose_name="hourly cost",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="tools",
                        to="work.order",
                        verbose_name="work order",
                    ),
                ),
                (
                    "tool",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="uses",
                        to="work.tool",
                        verbose_name="tool",
                    ),
                ),
            ],
            options={
                "verbose_name": "tool used",
                "verbose_name_plural": "tools used",
            },
        ),
        migrations.CreateModel(
            name="MaterialUse",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "quantity",
                    models.FloatField(
                        validators=[assetmaint.assets.fields.finite, assetmaint.assets.fields.above_zero],
                        verbose_name="quantity",
                    ),
                ),
                (
                    "unit_cost",
                    models.FloatField(
                        blank=True,
                        help_text="If empty, today's price.",
                        validators=[
                            assetmaint.assets.fields.finite,
                            django.core.validators.MinValueValidator(0),
                        ],
                        verbose_name="unit cost",
                    ),
                ),
                (
                    "material",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="uses",
                        to="work.material",
                        verbose_name="material",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="materials",
                        to="work.order",
                        verbose_name="work order",
                    ),
                ),
            ],
            options={
                "verbose_name": "material used",
                "verbose_name_plural": "materials used",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("quantity__gte", 0)), name="materialuse_quantity_gte_0"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("unit_cost__gte", 0)), name="materialuse_unit_cost_gte_0"
                    ),
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="request",
            constraint=models.UniqueConstraint(fields=("number",), name="request_key"),
        ),
        migrations.AddConstraint(
            model_name="request",
            constraint=models.CheckConstraint(
                condition=models.Q(("status__in", ["open", "closed"])), name="request_status_known"
            ),
        ),
        migrations.AddIndex(
            model_name="order",
            index=models.Index(
                django.db.models.functions.comparison.Coalesce("finished", "started"), name="order_worked"
            ),
        ),
        migrations.AddIndex(
            model_name="order",
            index=models.Index(fields=["status"], name="order_status"),
        ),
        migrations.AddIndex(
            model_name="order",
            index=models.Index(condition=models.Q(("due__isnull", False)), fields=["due"], name="order_due"),
        ),
        migrations.AddIndex(
            model_name="order",
            index=models.Index(
                condition=models.Q(("request__isnull", False)), fields=["request"], name="order_request"
            ),
        ),
        migrations.AddIndex(
            model_name="order",
            index=models.Index(
                condition=models.Q(("crew__isnull", False)), fields=["crew"], name="order_crew"
            ),
        ),
        migrations.AddIndex(
            model_name="order",
            index=models.Index(
                condition=models.Q(("item__gt", "")), fields=["network", "item"], name="order_item"
            ),
        ),
        migrations.AddConstraint(
            model_name="order",
            constraint=models.UniqueConstraint(fields=("number",), name="order_key"),
        ),
        migrations.AddConstraint(
            model_name="order",
            constraint=models.CheckConstraint(
                condition=models.Q(("kind__in", ["corrective", "preventive", "inspection", "other"])),
                name="order_kind_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="order",
            constraint=models.CheckConstraint(
                condition=models.Q(("status__in", ["planned", "open", "done", "cancelled"])),
                name="order_status_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="technician",
            constraint=models.CheckConstraint(
                condition=models.Q(("hourly_cost__gte", 0)), name="technician_hourly_cost_gte_0"
            ),
        ),
        migrations.AddConstraint(
            model_name="labour",
            constraint=models.CheckConstraint(
                condition=models.Q(("hours__gte", 0)), name="labour_hours_gte_0"
            ),
        ),
        migrations.AddConstraint(
            model_name="labour",
            constraint=models.CheckConstraint(
                condition=models.Q(("travel_hours__gte", 0)), name="labour_travel_hours_gte_0"
            ),
        ),
        migrations.AddConstraint(
            model_name="labour",
            constraint=models.CheckConstraint(
                condition=models.Q(("hourly_cost__gte", 0)), name="labour_hourly_cost_gte_0"
            ),
        ),
        migrations.AddConstraint(
            model_name="tooluse",
            constraint=models.CheckConstraint(
                condition=models.Q(("hours__gte", 0)), name="tooluse_hours_gte_0"
            ),
        ),
        migrations.AddConstraint(
            model_name="tooluse",
            constraint=models.CheckConstraint(
                condition=models.Q(("hourly_cost__gte", 0)), name="tooluse_hourly_cost_gte_0"
            ),
        ),
    ]
