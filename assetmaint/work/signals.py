"""What follows from saving one record, whichever form, API call or service saved it."""

from typing import Any

from django.db import transaction
from django.db.models.signals import post_delete, post_save
from django.dispatch import receiver
from django.utils.translation import gettext as _

from assetmaint.assets.models import Equipment
from assetmaint.jobs.changes import mark_changed, watch
from assetmaint.work import links, rules, services
from assetmaint.work.models import (
    Attachment,
    Labour,
    MaterialUse,
    Order,
    OrderKind,
    OrderStatus,
    Request,
    ToolUse,
)

watch("work", Order, Request)


@receiver(post_save, sender=Equipment)
def equipment_saved(instance: Equipment, raw: bool, **kwargs: Any) -> None:
    if raw:
        return
    links.attach_to_equipment(instance)
    if instance.retired and instance.retired <= rules.now():
        needless = instance.orders.filter(
            status=OrderStatus.PLANNED, kind__in=[OrderKind.PREVENTIVE, OrderKind.INSPECTION]
        )
        for order in needless:
            services.cancel_order(order, _("The equipment was retired."))


@receiver(post_save, sender=Request)
def request_saved(instance: Request, raw: bool, **kwargs: Any) -> None:
    if not raw:
        links.attach_to_request(instance)
        instance.refresh_from_db(fields=["status", "closed", "close_reason"])


@receiver([post_save, post_delete], sender=Order)
def order_changed(instance: Order, raw: bool = False, **kwargs: Any) -> None:
    affected = {instance.request_id, instance.previous and instance.previous.request_id} - {None}
    if affected and not raw:
        requests = Request.objects.filter(pk__in=affected)
        # Two crews may finish the last two orders at once: the second must see the first.
        list(requests.select_for_update(no_key=True).order_by("pk").values_list("pk"))
        links.settle_requests(requests)


@receiver([post_save, post_delete], sender=Labour)
@receiver([post_save, post_delete], sender=MaterialUse)
@receiver([post_save, post_delete], sender=ToolUse)
@transaction.atomic
def line_changed(instance: Labour | MaterialUse | ToolUse, raw: bool = False, **kwargs: Any) -> None:
    stored = Order.objects.filter(pk=instance.order_id)
    if not raw and (order := stored.select_for_update(no_key=True).first()):
        order.add_up_cost()
        stored.update(cost=order.cost, added_up_cost=order.added_up_cost)
        mark_changed("work")


@receiver(post_delete, sender=Attachment)
def attachment_deleted(instance: Attachment, **kwargs: Any) -> None:
    transaction.on_commit(lambda: instance.file.delete(save=False))
