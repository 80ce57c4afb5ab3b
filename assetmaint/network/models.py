"""The radial network: group > network > section > item, and the kinds of item."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Sum
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assetmaint.assets.fields import NAME_LENGTH, NOT_NEGATIVE, Named, finite, not_negative
from assetmaint.assets.models import Equipment
from assetmaint.messages import Message
from assetmaint.network.validation import customer_problems, rate_problems, tree_problems
from assetmaint.pages.formats import say


def this_year() -> int:
    return timezone.localdate().year


def _in_network(part: "Section | Item") -> str:
    """Names repeat between networks, so name that too where it is loaded; never query for a label."""
    return f"{part.name} ({part.network})" if type(part).network.is_cached(part) else part.name


def _refuse(**problems: list[Message]) -> None:
    """Report each field's problems as a form does."""
    if errors := {field: [say(problem) for problem in found] for field, found in problems.items() if found}:
        raise ValidationError(errors)


def _rate_problems(name: str, rate: Any) -> list[Message]:
    # A rate that is no number has already been refused by its field.
    return rate_problems({name: rate}) if isinstance(rate, int | float) else []


def _customers(sections: "models.QuerySet[Section]") -> int:
    return sections.aggregate(total=Sum("customers"))["total"] or 0


def _outside_network(section: "Section", network: "Network") -> list[Message]:
    if section.network_id == network.pk:
        return []
    return [
        Message("Section {section} is not in network {network}.", section=section.name, network=network.name)
    ]


class Group(Named):
    """Networks that share FEC and DEC limits and are planned together (ANEEL's conjunto)."""

    class Meta(Named.Meta):
        verbose_name = _("group")
        verbose_name_plural = _("groups")


class Network(Named):
    """A radial feeder. One saved with no group gets a group of its own, under its own name."""

    group = models.ForeignKey(
        Group,
        models.PROTECT,
        "networks",
        verbose_name=_("group"),
        blank=True,
        help_text=_("If empty, the network is a group of its own."),
    )

    class Meta(Named.Meta):
        verbose_name = _("network")
        verbose_name_plural = _("networks")

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not hasattr(self, "group"):
            self.group = Group.objects.get_or_create(name=self.name)[0]
        super().save(*args, **kwargs)

    def clean(self) -> None:
        """A move must leave customers both in the group that it joins and in the one that it leaves."""
        stored = Network.objects.filter(pk=self.pk).select_related("group").first()
        joins = self.group.name if hasattr(self, "group") else self.name
        if stored is None or stored.group.name == joins or not self.sections.exists():
            return
        others = Section.objects.exclude(network=self)
        totals = {
            joins: _customers(self.sections.all()) + _customers(others.filter(network__group__name=joins))
        }
        if (left := others.filter(network__group=stored.group)).exists():
            totals[stored.group.name] = _customers(left)
        _refuse(group=customer_problems(totals))


class Section(models.Model):
    """The part of a network behind one protective device."""

    network = models.ForeignKey(
        Network, models.CASCADE, "sections", verbose_name=_("network"), db_index=False
    )
    name = models.CharField(_("name"), max_length=NAME_LENGTH)
    parent = models.ForeignKey(
        "self",
        models.RESTRICT,
        "children",
        verbose_name=_("parent section"),
        null=True,
        blank=True,
        help_text=_("Empty at the feeder's head."),
    )
    customers = models.PositiveIntegerField(
        _("customers"), help_text=_("Its own customers, not those of the sections below it.")
    )
    base_failure_rate = models.FloatField(
        _("base failure rate"),
        default=0.0,
        db_default=0.0,
        validators=[finite],
        help_text=_("Failures a year that no maintenance changes."),
    )
    base_repair_hours = models.FloatField(
        _("base repair hours"), null=True, blank=True, validators=NOT_NEGATIVE
    )

    class Meta:
        verbose_name = _("section")
        verbose_name_plural = _("sections")
        constraints = [
            models.UniqueConstraint(fields=["network", "name"], name="section_key"),
            models.CheckConstraint(
                condition=~models.Q(parent=models.F("id")),
                name="section_not_own_parent",
                violation_error_message=_("A section cannot be its own parent."),
            ),
            *not_negative("section", "base_failure_rate", "base_repair_hours"),
        ]

    def __str__(self) -> str:
        return _in_network(self)

    def clean(self) -> None:
        _refuse(base_failure_rate=_rate_problems(self.name, self.base_failure_rate))
        if hasattr(self, "network"):
            _refuse(
                network=self._left_behind(), parent=self._tree_problems(), customers=self._lost_customers()
            )

    def _left_behind(self) -> list[Message]:
        if self.pk and any(
            below.exclude(network=self.network).exists() for below in (self.children, self.items)
        ):
            return [
                Message(
                    "Section {section} has sections or items of its own, so it cannot change network.",
                    section=self.name,
                )
            ]
        return []

    def _tree_problems(self) -> list[Message]:
        if self.parent is None:
            return []
        if outside := _outside_network(self.parent, self.network):
            return outside
        rows = list(self.network.sections.values_list("pk", "name", "parent"))
        names = {pk: name for pk, name, _parent in rows} | {self.pk: self.name}
        parents = {name: names[parent] if parent else None for pk, name, parent in rows if pk != self.pk}
        if self.name in parents:  # a name already taken, which the unique constraint reports
            return []
        parents[self.name] = names[self.parent.pk]
        return [message for _section, message in tree_problems(self.network.name, parents)]

    def _lost_customers(self) -> list[Message]:
        """A new head section may start with none, but a group that has customers must keep some."""
        if self.customers != 0 or not Section.objects.filter(pk=self.pk, customers__gt=0).exists():
            return []
        group = self.network.group
        others = Section.objects.filter(network__group=group).exclude(pk=self.pk)
        return customer_problems({group.name: _customers(others)})


class Kind(Named):
    """A kind of item, such as line or transformer: how it fails, ages and is repaired."""

    failure_rate = models.FloatField(
        _("failure rate"),
        null=True,
        blank=True,
        validators=[finite],
        help_text=_("Failures a year, per unit of quantity."),
    )
    ageing = models.FloatField(
        _("ageing"),
        validators=NOT_NEGATIVE,
        help_text=_("A year without work multiplies the failure rate by this: 1.1 is 10% more."),
    )
    corrective_cost = models.FloatField(
        _("corrective cost"), validators=NOT_NEGATIVE, help_text=_("The cost of one failure.")
    )
    repair_hours = models.FloatField(_("repair hours"), null=True, blank=True, validators=NOT_NEGATIVE)
    assumed = models.BooleanField(
        _("assumed"),
        default=False,
        db_default=False,
        help_text=_("These are starter figures: replace them with your own."),
    )

    class Meta(Named.Meta):
        verbose_name = _("kind of item")
        verbose_name_plural = _("kinds of item")
        constraints = not_negative("kind", "failure_rate", "ageing", "corrective_cost", "repair_hours")

    def clean(self) -> None:
        _refuse(failure_rate=_rate_problems(self.name, self.failure_rate))


class Item(models.Model):
    """Something in a section that fails and can be maintained. Its name is unique in its network."""

    network = models.ForeignKey(Network, models.CASCADE, "items", verbose_name=_("network"), db_index=False)
    section = models.ForeignKey(Section, models.RESTRICT, "items", verbose_name=_("section"))
    name = models.CharField(_("name"), max_length=NAME_LENGTH)
    kind = models.ForeignKey(Kind, models.PROTECT, "items", verbose_name=_("kind of item"))
    quantity = models.FloatField(
        _("quantity"), default=1.0, db_default=1.0, validators=NOT_NEGATIVE, help_text=_("For lines, km.")
    )
    failure_rate = models.FloatField(
        _("failure rate"),
        null=True,
        blank=True,
        validators=[finite],
        help_text=_("Failures a year, for the whole item. If empty, from its equipment or else its kind."),
    )
    rate_year = models.PositiveSmallIntegerField(
        _("rate year"),
        default=this_year,
        help_text=_("The year for which the failure rate and the years since trimming hold."),
    )
    equipment = models.ForeignKey(
        Equipment, models.PROTECT, "items", verbose_name=_("piece of equipment"), null=True, blank=True
    )
    years_since_trim = models.PositiveSmallIntegerField(
        _("years since trimming"),
        null=True,
        blank=True,
        help_text=_("Only for vegetation, whose rate follows the feeder's forecast."),
    )

    class Meta:
        verbose_name = _("item")
        verbose_name_plural = _("items")
        constraints = [
            models.UniqueConstraint(fields=["network", "name"], name="item_key"),
            *not_negative("item", "quantity", "failure_rate"),
        ]

    def __str__(self) -> str:
        return _in_network(self)

    def clean(self) -> None:
        placed = hasattr(self, "section") and hasattr(self, "network")
        _refuse(
            failure_rate=_rate_problems(self.name, self.failure_rate),
            section=_outside_network(self.section, self.network) if placed else [],
        )
