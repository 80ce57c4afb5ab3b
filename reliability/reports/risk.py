"""The panel on an equipment's page."""

from django.http import HttpRequest
from django.utils.translation import gettext as _

from assetmaint.assets.models import Equipment
from assetmaint.pages import formats
from assetmaint.pages.report import Badge, Facts, Link
from reliability.models import EquipmentRisk, FamilyFit
from reliability.reports import words


def frequency_badge(risk: EquipmentRisk) -> Badge:
    return Badge(_("Fails far more often"), "bad") if risk.frequent else Badge(_("Not unusual"))


def risk_panel(request: HttpRequest, equipment: Equipment) -> Facts | None:
    if not request.user.has_perm("reliability.view_equipmentrisk"):
        return None
    current = EquipmentRisk.objects.filter(equipment=equipment, fit__in=FamilyFit.objects.current())
    risk = current.select_related("fit").defer("fit__summary", "fit__notes").first()
    if risk is None:
        return None
    fit = risk.fit
    unknown = _("Unknown") if risk.in_service else _("Out of service")
    chance = unknown if risk.failure_chance is None else formats.percent(risk.failure_chance)
    advice = words.cycle(fit.recommended_cycle_days) if fit.is_fitted else fit.get_status_display()
    return Facts(
        _("Risk"),
        [
            (_("Age since renewal"), unknown if risk.age_days is None else words.days(risk.age_days)),
            (_("Chance of failing in the next year"), chance),
            (_("Failures"), formats.number(risk.failures)),
            (_("Failures at the family's rate"), formats.number(risk.expected_failures, 1)),
            (_("Against its family"), frequency_badge(risk)),
            (_("Recommended cycle"), Link(advice, fit.get_absolute_url())),
        ],
        help=_("As of %(day)s, if no preventive work is done.") % {"day": formats.day(fit.as_of)},
        half=True,
    )
