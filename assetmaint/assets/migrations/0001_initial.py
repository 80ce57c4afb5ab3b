import django.core.validators
import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import assetmaint.assets.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Location",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, unique=True, verbose_name="name")),
                ("address", models.TextField(blank=True, db_default="", default="", verbose_name="address")),
            ],
            options={
                "verbose_name": "location",
                "verbose_name_plural": "locations",
                "ordering": ["name"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Specialty",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, unique=True, verbose_name="name")),
            ],
            options={
                "verbose_name": "specialty",
                "verbose_name_plural": "specialties",
                "ordering": ["name"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Supplier",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, unique=True, verbose_name="name")),
                ("contact", models.TextField(blank=True, db_default="", default="", verbose_name="contact")),
            ],
            options={
                "verbose_name": "supplier",
                "verbose_name_plural": "suppliers",
                "ordering": ["name"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Family",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=100, unique=True, verbose_name="code")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "repair",
                    models.CharField(
                        choices=[
                            ("renewed", "Renewed: as good as new after a repair"),
                            ("minimal", "Minimal: as old as before after a repair"),
                            ("replaced", "Replaced: the first failure ends its life"),
                        ],
                        db_default="renewed",
                        default="renewed",
                        max_length=10,
                        verbose_name="repair",
                    ),
                ),
                (
                    "never_overhauled",
                    models.BooleanField(
                        db_default=False,
                        default=False,
                        help_text="For minimal repair: no unit was overhauled before the records start.",
                        verbose_name="never overhauled",
                    ),
                ),
                (
                    "records_start",
                    models.DateTimeField(
                        blank=True,
                        help_text="From when every failure was recorded. If empty, the earliest request or order.",
                        null=True,
                        verbose_name="records start",
                    ),
                ),
                (
                    "current_cycle_days",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[assetmaint.assets.fields.finite, assetmaint.assets.fields.above_zero],
                        verbose_name="current cycle (days)",
                    ),
                ),
                (
                    "preventive_cost",
                    models.FloatField(
                        blank=True,
                        help_text="If empty, the mean cost of the family's preventive orders.",
                        null=True,
                        validators=[
                            assetmaint.assets.fields.finite,
                            django.core.validators.MinValueValidator(0),
                        ],
                        verbose_name="preventive cost",
                    ),
                ),
                (
                    "corrective_cost",
                    models.FloatField(
                        blank=True,
                        help_text="If empty, the mean cost of the family's failures.",
                        null=True,
                        validators=[
                            assetmaint.assets.fields.finite,
                            django.core.validators.MinValueValidator(0),
                        ],
                        verbose_name="corrective cost",
                    ),
                ),
                (
                    "pinned_basis",
                    models.CharField(
                        blank=True,
                        choices=[("economic", "Economic cycle"), ("cutoff", "Cut-off cycle")],
                        db_default="",
                        default="",
                        help_text="Always recommend this cycle. If empty, the evidence of wear-out decides.",
                        max_length=10,
                        verbose_name="pinned cycle",
                    ),
                ),
                (
                    "pinned_distribution",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("exponential", "Exponential"),
                            ("weibull", "Weibull"),
                            ("lognormal", "Lognormal"),
                        ],
                        db_default="",
                        default="",
                        help_text="Compute cycles from this distribution. If empty, the Weibull.",
                        max_length=12,
                        verbose_name="pinned distribution",
                    ),
                ),
                (
                    "raises_orders",
                    models.BooleanField(
                        db_default=False,
                        default=False,
                        help_text="The nightly job raises the preventive orders that fall due on the current cycle.",
                        verbose_name="raise due orders",
                    ),
                ),
                (
                    "specialty",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="families",
                        to="assets.specialty",
                        verbose_name="specialty",
                    ),
                ),
            ],
            options={
                "verbose_name": "family",
                "verbose_name_plural": "families",
                "ordering": ["code"],
                "permissions": [("adopt_cycle", "Can adopt a preventive cycle")],
            },
        ),
        migrations.CreateModel(
            name="Specification",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "family",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="specifications",
                        to="assets.family",
                        verbose_name="family",
                    ),
                ),
            ],
            options={
                "verbose_name": "specification",
                "verbose_name_plural": "specifications",
                "ordering": ["name", "id"],
            },
        ),
        migrations.CreateModel(
            name="Equipment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("tag", models.CharField(max_length=100, unique=True, verbose_name="tag")),
                (
                    "description",
                    models.TextField(blank=True, db_default="", default="", verbose_name="description"),
                ),
                (
                    "serial",
                    models.CharField(
                        blank=True, db_default="", default="", max_length=200, verbose_name="serial number"
                    ),
                ),
                (
                    "attributes",
                    models.JSONField(blank=True, default=dict, verbose_name="technical attributes"),
                ),
                ("installed", models.DateTimeField(blank=True, null=True, verbose_name="installed")),
                ("commissioned", models.DateTimeField(blank=True, null=True, verbose_name="commissioned")),
                ("retired", models.DateTimeField(blank=True, null=True, verbose_name="retired")),
                (
                    "parent",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="children",
                        to="assets.equipment",
                        verbose_name="parent equipment",
                    ),
                ),
                (
                    "family",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="equipment",
                        to="assets.family",
                        verbose_name="family",
                    ),
                ),
                (
                    "location",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="equipment",
                        to="assets.location",
                        verbose_name="location",
                    ),
                ),
                (
                    "specification",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="equipment",
                        to="assets.specification",
                        verbose_name="specification",
                    ),
                ),
                (
                    "supplier",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="equipment",
                        to="assets.supplier",
                        verbose_name="supplier",
                    ),
                ),
            ],
            options={
                "verbose_name": "piece of equipment",
                "verbose_name_plural": "equipment",
                "ordering": ["tag"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalEquipment",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                ("tag", models.CharField(db_index=True, max_length=100, verbose_name="tag")),
                (
                    "description",
                    models.TextField(blank=True, db_default="", default="", verbose_name="description"),
                ),
                (
                    "serial",
                    models.CharField(
                        blank=True, db_default="", default="", max_length=200, verbose_name="serial number"
                    ),
                ),
                (
                    "attributes",
                    models.JSONField(blank=True, default=dict, verbose_name="technical attributes"),
                ),
                ("installed", models.DateTimeField(blank=True, null=True, verbose_name="installed")),
                ("commissioned", models.DateTimeField(blank=True, null=True, verbose_name="commissioned")),
                ("retired", models.DateTimeField(blank=True, null=True, verbose_name="retired")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "family",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assets.family",
                        verbose_name="family",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "parent",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assets.equipment",
                        verbose_name="parent equipment",
                    ),
                ),
                (
                    "location",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assets.location",
                        verbose_name="location",
                    ),
                ),
                (
                    "specification",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assets.specification",
                        verbose_name="specification",
                    ),
                ),
                (
                    "supplier",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assets.supplier",
                        verbose_name="supplier",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical piece of equipment",
                "verbose_name_plural": "historical equipment",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.AddConstraint(
            model_name="family",
            constraint=models.CheckConstraint(
                condition=models.Q(("repair__in", ["renewed", "minimal", "replaced"])),
                name="family_repair_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="family",
            constraint=models.CheckConstraint(
                condition=models.Q(("pinned_basis__in", ["", "economic", "cutoff"])),
                name="family_pinned_basis_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="family",
            constraint=models.CheckConstraint(
                condition=models.Q(("pinned_distribution__in", ["", "exponential", "weibull", "lognormal"])),
                name="family_pinned_distribution_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="family",
            constraint=models.CheckConstraint(
                condition=models.Q(("current_cycle_days__gt", 0)), name="family_cycle_gt_0"
            ),
        ),
        migrations.AddConstraint(
            model_name="family",
            constraint=models.CheckConstraint(
                condition=models.Q(("preventive_cost__gte", 0)), name="family_preventive_cost_gte_0"
            ),
        ),
        migrations.AddConstraint(
            model_name="family",
            constraint=models.CheckConstraint(
                condition=models.Q(("corrective_cost__gte", 0)), name="family_corrective_cost_gte_0"
            ),
        ),
        migrations.AddConstraint(
            model_name="specification",
            constraint=models.UniqueConstraint(fields=("family", "name"), name="specification_key"),
        ),
        migrations.AddConstraint(
            model_name="equipment",
            constraint=models.CheckConstraint(
                condition=models.Q(("parent", models.F("id")), _negated=True),
                name="equipment_not_own_parent",
                violation_error_message="Equipment cannot be a part of itself.",
            ),
        ),
    ]
