from django.contrib.auth.models import User

from assetmaint.imports.engine import import_path
from assetmaint.jobs import engine
from assetmaint.jobs.models import Run, SiteSettings, current_steps
from assetmaint.portal.example import Size, write_example
from planning.approvals import approve
from planning.models import GroupPlan
from reliability.adoption import adopt_cycle
from reliability.models import FamilyFit


def test_old_runs_go_unless_their_results_still_stand(toy):
    SiteSettings(runs_to_keep=2).save()
    trial, runs = engine.run_now("trial"), []
    for night in range(6):
        toy.inputs["b"] = night  # "a" never changes, so the first run keeps its result
        runs.append(engine.run_now("nightly"))
    assert set(Run.objects.all()) == {trial, runs[0], *runs[-2:]}
    assert current_steps("squares").get(key="a").holder.summary == {"square": 4}


def test_keys_that_change_on_different_nights_keep_no_chain(toy):
    SiteSettings(runs_to_keep=2).save()
    runs = []
    for night in range(10):
        toy.inputs["ab"[night % 2]] = 10 + night  # so each run reuses part of the one before
        runs.append(engine.run_now("nightly"))
    assert set(Run.objects.all()) == set(runs[-3:])


def test_runs_behind_an_approved_plan_or_an_adopted_cycle_stay(db, tmp_path):
    write_example(tmp_path, Size(0.05, 1, 1, 12))
    (tmp_path / "vegetation.csv").unlink()
    import_path(tmp_path)
    SiteSettings(runs_to_keep=1, curve_points=0).save()
    manager = User.objects.create_superuser("manager")

    def night():
        return engine.run_now("nightly", params={"force": True, "stages": ["fits", "plans", "prune"]})

    adopted = night()
    adopt_cycle(FamilyFit.objects.current().exclude(recommended_cycle_days=None).first(), manager)
    approved = night()
    approve(GroupPlan.objects.current().get(), manager)
    _, *latest = night(), night(), night()
    assert set(Run.objects.all()) == {adopted, approved, *latest}
