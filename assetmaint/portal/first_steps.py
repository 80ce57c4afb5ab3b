"""The home page of a site that has no results yet: what to import first."""

from django.urls import reverse
from django.utils.translation import gettext as _

from assetmaint.assets.models import Equipment, Family
from assetmaint.imports.forms.upload import table_label
from assetmaint.jobs.health import NightlyState
from assetmaint.network.models import Item, Kind, Section
from assetmaint.pages.report import Badge, Button, Column, Report, Table
from assetmaint.pages.views import import_button
from assetmaint.work.models import Order, Request
from planning.models import Action, Limit


def run_now_button() -> Button:
    return Button(_("Run now"), reverse("jobs:start"), post=True, permission="jobs.start_run", primary=True)


def first_steps(night: NightlyState) -> Report | None:
    """None once there are records and the nightly job has run."""
    has_records = Equipment.objects.exists() or Item.objects.exists()
    if has_records and night.last_good:
        return None
    buttons = [import_button(primary=not has_records)]
    if not has_records:
        conclusion = _("Nothing is recorded yet. Start by importing your equipment and its work orders.")
    elif night.active:
        conclusion = _("The first results are being computed.")
        buttons.append(Button(_("Watch the progress"), night.active.get_absolute_url(), primary=True))
    else:
        conclusion = _("Your records are in. Run the nightly job now to see the first results.")
        buttons.append(run_now_button())
    for_cycles = [
        ("families", Family, _("The types of equipment that are analysed together.")),
        ("equipment", Equipment, _("Each piece's tag, its family and when it went into service.")),
        ("orders", Order, _("Repairs and preventive work, with their dates.")),
        ("requests", Request, _("Optional. They date each failure more exactly.")),
    ]
    for_plans = [
        ("sections", Section, _("Each feeder's protected sections and their customers, or a BDGD file.")),
        ("kinds", Kind, _("Failure rate, ageing and repair cost of each kind of item.")),
        ("items", Item, _("The lines, transformers and devices in each section.")),
        ("actions", Action, _("The maintenance that can be done, with its cost and effect.")),
        ("limits", Limit, _("The yearly limits on FEC, DEC, spend and crew hours.")),
    ]
    checklists = [
        Table(
            title,
            [Column(_("Table")), Column(_("What it holds")), Column(_("Status"))],
            [
                [
                    table_label(name),
                    what,
                    Badge(_("Loaded"), "good") if model._default_manager.exists() else Badge(_("Empty")),
                ]
                for name, model, what in tables
            ],
            half=True,
        )
        for title, tables in ((_("For preventive cycles"), for_cycles), (_("For network plans"), for_plans))
    ]
    refresh = 5 if night.active else 0
    return Report(
        _("Home"), conclusion, checklists, buttons=buttons, is_report=False, refresh_seconds=refresh
    )
