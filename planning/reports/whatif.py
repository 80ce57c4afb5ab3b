"""The form that plans a group under other limits."""

from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from assetmaint.jobs.models import SiteSettings
from assetmaint.network.models import Group
from assetmaint.pages.report import Form, Report
from planning.forms import WhatIfForm
from planning.reports.common import parents
from planning.results import latest_plans


def form_like(summary: dict[str, Any]) -> WhatIfForm:
    years = len(summary["do_nothing"]["years"])
    return WhatIfForm(initial={**summary["limits"], "years": years, "interest": summary["interest"]})


def what_if_block(group: Group, form: WhatIfForm) -> Form:
    return Form(
        _("What if?"),
        form,
        _("Plan with these limits"),
        url=reverse("planning:what-if", args=[group.pk]),
        help=_(
            "Give a limit once for all years, or one a year between semicolons, with - for a free year. "
            "Leave it empty for no limit."
        ),
    )


def what_if_report(group: Group, form: WhatIfForm | None) -> Report:
    if form is None:
        plan, site = latest_plans().filter(group=group).first(), SiteSettings.load()
        defaults = {"years": site.horizon, "interest": site.interest}
        form = form_like(plan.summary) if plan else WhatIfForm(initial=defaults)
    return Report(
        _("What if?"),
        _("Try other limits for %(group)s. The nightly plan stays as it is.") % {"group": group.name},
        [what_if_block(group, form)],
        parents=parents(group),
        is_report=False,
    )
