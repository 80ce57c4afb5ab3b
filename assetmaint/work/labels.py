"""How states and priorities are shown."""

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import pgettext_lazy

from assetmaint.assets.models import Equipment
from assetmaint.pages.report import Badge, Tone
from assetmaint.work.models import Order, Request

# Offered in forms. Imported priorities are other systems' own words, and are shown as they came.
PRIORITIES = {
    "urgent": pgettext_lazy("priority", "Urgent"),
    "high": pgettext_lazy("priority", "High"),
    "normal": pgettext_lazy("priority", "Normal"),
    "low": pgettext_lazy("priority", "Low"),
}
TONES: dict[str, Tone] = {"planned": "info", "open": "warning", "done": "good", "closed": "good"}


def priority_label(record: Order | Request) -> str:
    return str(PRIORITIES.get(record.priority, record.priority))


def status_badge(record: Order | Request) -> Badge:
    return Badge(record.get_status_display(), TONES.get(record.status, "plain"))


def service_badge(equipment: Equipment) -> Badge:
    if equipment.retired and equipment.retired <= timezone.now():
        return Badge(_("Retired"))
    return Badge(_("In service"), "good")
