from datetime import date

import pytest

from assetmaint.jobs.engine import work_through
from assetmaint.messages import Refused
from assetmaint.work.models import Request
from reliability.models import FamilyFit, PastFit
from reliability.refits import start_refit
from reliability.results import latest_fits
from tests.reliability.families import fit_everything, store_family


def test_a_refit_tries_other_dates_and_costs_and_leaves_the_nightly_result(family):
    store_family("OTHER")
    fit_everything()
    nightly = list(latest_fits())
    last_day = (
        Request.objects.filter(equipment__family=family, opened__year=2019).latest("opened").opened.date()
    )
    run = work_through(
        start_refit(family, None, since=date(2017, 1, 1), until=last_day, corrective_cost=4000)
    )

    trial = FamilyFit.objects.of(run).get()
    assert (
        trial.failures
        == Request.objects.filter(equipment__family=family, opened__year__range=(2017, 2019)).count()
    )
    assert trial.summary["cycles"]["cost_ratio"] == 20
    assert (list(latest_fits()), PastFit.objects.count()) == (nightly, 2)
    family.refresh_from_db()
    assert family.corrective_cost == 1000


@pytest.mark.parametrize(
    "choices",
    [{"since": date(2019, 1, 2), "until": date(2019, 1, 1)}, {"until": date.max}, {"preventive_cost": 0}],
)
def test_impossible_choices_are_refused(family, choices):
    with pytest.raises(Refused):
        start_refit(family, None, **choices)
