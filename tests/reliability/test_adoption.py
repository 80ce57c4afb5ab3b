import pytest
from django.core.exceptions import PermissionDenied
from django.db.models import ProtectedError

from assetmaint.assets.models import Family
from assetmaint.messages import Refused
from reliability.adoption import adopt_cycle
from reliability.models import Adoption
from reliability.results import cycle_decisions, latest_fits
from tests.reliability.families import day, fit_everything


@pytest.fixture
def fit(family):
    fit_everything()
    return latest_fits().get()


def test_adopting_sets_the_cycle_once_and_keeps_its_run(fit, user_in):
    manager, cycle = user_in("Manager"), round(fit.recommended_cycle_days)
    adopt_cycle(fit, manager)
    with pytest.raises(Refused, match="already follows"):
        adopt_cycle(fit, manager)
    assert list(Adoption.objects.values_list("user", "previous_cycle_days", "cycle_days")) == [
        (manager.pk, 730, cycle)
    ]
    assert (Family.objects.get().current_cycle_days, cycle_decisions().waiting) == (cycle, [])
    assert fit.run.data_changed("assets")
    with pytest.raises(ProtectedError):
        fit.run.delete()


def test_adopting_run_to_failure_clears_the_cycle(family, user_in):
    Family.objects.update(corrective_cost=100)
    fit_everything()
    adopt_cycle(latest_fits().get(), user_in("Manager"))
    assert Family.objects.get().current_cycle_days is None


def test_only_a_manager_adopts(fit, user_in):
    with pytest.raises(PermissionDenied):
        adopt_cycle(fit, user_in("Planner"))


def test_a_result_that_was_overtaken_is_refused(fit, user_in):
    manager = user_in("Manager")
    Family.objects.update(current_cycle_days=900)
    with pytest.raises(Refused, match="changed after this result"):
        adopt_cycle(fit, manager)
    fit_everything(day(2100))
    with pytest.raises(Refused, match="Only the latest"):
        adopt_cycle(fit, manager)
    assert Family.objects.get().current_cycle_days == 900
