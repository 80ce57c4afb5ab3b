"""What the nightly audit found."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from assetmaint.jobs.models import Result
from assetmaint.work.models.orders import Order


class Audit(Result):
    """One run's counts, by key: all records, each region of the Venn diagram, and each check."""

    totals = models.JSONField()
    regions = models.JSONField()
    checks = models.JSONField()

    class Meta:
        verbose_name = _("audit")
        verbose_name_plural = _("audits")
        default_permissions = ["view"]


class RepeatedOrder(models.Model):
    """An order that repeats an earlier one. They take too long to find for a list to look for them."""

    audit = models.ForeignKey(Audit, models.CASCADE, "repeated_orders")
    # With no constraint, deleting an order while the audit reads cannot fail the audit.
    order = models.ForeignKey(Order, models.DO_NOTHING, "+", db_constraint=False, db_index=False)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.order_id)
