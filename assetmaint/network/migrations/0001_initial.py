import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import assetmaint.assets.fields
import assetmaint.network.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("assets", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Group",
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
                "verbose_name": "group",
                "verbose_name_plural": "groups",
                "ordering": ["name"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Kind",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, unique=True, verbose_name="name")),
                (
                    "failure_rate",
                    models.FloatField(
                        blank=True,
                        help_text="Failures a year, per unit of quantity.",
                        null=True,
                        validators=[assetmaint.assets.fields.finite],
                        verbose_name="failure rate",
                    ),
                ),
                (
                    "ageing",
                    models.FloatField(
                        help_text="A year without work multiplies the failure rate by this: 1.1 is 10% more.",
                        validators=[
                            assetmaint.assets.fields.finite,
                            django.core.validators.MinValueValidator(0),
                        ],
                        verbose_name="ageing",
                    ),
                ),
                (
                    "corrective_cost",
                    models.FloatField(
                        help_text="The cost of one failure.",
                        validators=[
                            assetmaint.assets.fields.finite,
                            django.core.validators.MinValueValidator(0),
                        ],
                        verbose_name="corrective cost",
                    ),
                ),
                (
                    "repair_hours",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            assetmaint.assets.fields.finite,
                            django.core.validators.MinValueValidator(0),
                        ],
                        verbose_name="repair hours",
                    ),
                ),
                (
                    "assumed",
                    models.BooleanField(
                        db_default=False,
                        default=False,
                        help_text="These are starter figures: replace them with your own.",
                        verbose_name="assumed",
                    ),
                ),
            ],
            options={
                "verbose_name": "kind of item",
                "verbose_name_plural": "kinds of item",
                "ordering": ["name"],
                "abstract": False,
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("failure_rate__gte", 0)), name="kind_failure_rate_gte_0"
                    ),
                    models.CheckConstraint(condition=models.Q(("ageing__gte", 0)), name="kind_ageing_gte_0"),
                    models.CheckConstraint(
                        condition=models.Q(("corrective_cost__gte", 0)), name="kind_corrective_cost_gte_0"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("repair_hours__gte", 0)), name="kind_repair_hours_gte_0"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Network",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, unique=True, verbose_name="name")),
                (
                    "group",
                    models.ForeignKey(
                        blank=True,
                        help_text="If empty, the network is a group of its own.",
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="networks",
                        to="network.group",
                        verbose_name="group",
                    ),
                ),
            ],
            options={
                "verbose_name": "network",
                "verbose_name_plural": "networks",
                "ordering": ["name"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Section",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "customers",
                    models.PositiveIntegerField(
                        help_text="Its own customers, not those of the sections below it.",
                        verbose_name="customers",
                    ),
                ),
                (
                    "base_failure_rate",
                    models.FloatField(
                        db_default=0.0,
                        default=0.0,
                        help_text="Failures a year that no maintenance changes.",
                        validators=[assetmaint.assets.fields.finite],
                        verbose_name="base failure rate",
                    ),
                ),
                (
                    "base_repair_hours",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            assetmaint.assets.fields.finite,
                            django.core.validators.MinValueValidator(0),
                        ],
                        verbose_name="base repair hours",
                    ),
                ),
                (
                    "network",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="sections",
                        to="network.network",
                        verbose_name="network",
                    ),
                ),
                (
                    "parent",
                    models.ForeignKey(
                        blank=True,
                        help_text="Empty at the feeder's head.",
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="children",
                        to="network.section",
                        verbose_name="parent section",
                    ),
                ),
            ],
            options={
                "verbose_name": "section",
                "verbose_name_plural": "sections",
            },
        ),
        migrations.CreateModel(
            name="Item",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "quantity",
                    models.FloatField(
                        db_default=1.0,
                        default=1.0,
                        help_text="For lines, km.",
                        validators=[
                            assetmaint.assets.fields.finite,
                            django.core.validators.MinValueValidator(0),
                        ],
                        verbose_name="quantity",
                    ),
                ),
                (
                    "failure_rate",
                    models.FloatField(
                        blank=True,
                        help_text="Failures a year, for the whole item. If empty, from its equipment or else its kind.",
                        null=True,
                        validators=[assetmaint.assets.fields.finite],
                        verbose_name="failure rate",
                    ),
                ),
                (
                    "rate_year",
                    models.PositiveSmallIntegerField(
                        default=assetmaint.network.models.this_year,
                        help_text="The year for which the failure rate and the years since trimming hold.",
                        verbose_name="rate year",
                    ),
                ),
                (
                    "years_since_trim",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Only for vegetation, whose rate follows the feeder's forecast.",
                        null=True,
                        verbose_name="years since trimming",
                    ),
                ),
                (
                    "equipment",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="items",
                        to="assets.equipment",
                        verbose_name="piece of equipment",
                    ),
                ),
                (
                    "kind",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="items",
                        to="network.kind",
                        verbose_name="kind of item",
                    ),
                ),
                (
                    "network",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="items",
                        to="network.network",
                        verbose_name="network",
                    ),
                ),
                (
                    "section",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="items",
                        to="network.section",
                        verbose_name="section",
                    ),
                ),
            ],
            options={
                "verbose_name": "item",
                "verbose_name_plural": "items",
            },
        ),
        migrations.AddConstraint(
            model_name="section",
            constraint=models.UniqueConstraint(fields=("network", "name"), name="section_key"),
        ),
        migrations.AddConstraint(
            model_name="section",
            constraint=models.CheckConstraint(
                condition=models.Q(("parent", models.F("id")), _negated=True),
                name="section_not_own_parent",
                violation_error_message="A section cannot be its own parent.",
            ),
        ),
        migrations.AddConstraint(
            model_name="section",
            constraint=models.CheckConstraint(
                condition=models.Q(("base_failure_rate__gte", 0)), name="section_base_failure_rate_gte_0"
            ),
        ),
        migrations.AddConstraint(
            model_name="section",
            constraint=models.CheckConstraint(
                condition=models.Q(("base_repair_hours__gte", 0)), name="section_base_repair_hours_gte_0"
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.UniqueConstraint(fields=("network", "name"), name="item_key"),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("quantity__gte", 0)), name="item_quantity_gte_0"
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("failure_rate__gte", 0)), name="item_failure_rate_gte_0"
            ),
        ),
    ]
