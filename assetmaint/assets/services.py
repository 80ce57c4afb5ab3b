import datetime as dt

from django.db import transaction
from django.utils import timezone

from assetmaint.assets.models import Equipment
from assetmaint.messages import Message, Refused


@transaction.atomic
def retire(equipment: Equipment, at: dt.datetime | None = None) -> Equipment:
    """Take equipment out of service. Its history stays, and still counts in its family's fit."""
    equipment = Equipment.objects.select_for_update().get(pk=equipment.pk)
    if equipment.retired:
        raise Refused(Message("{tag} is already retired.", tag=equipment.tag))
    equipment.retired = at or timezone.now().replace(microsecond=0)
    if equipment.in_service_from and equipment.retired < equipment.in_service_from:
        raise Refused(Message("{tag} cannot be retired before it enters service.", tag=equipment.tag))
    equipment.save()
    return equipment
