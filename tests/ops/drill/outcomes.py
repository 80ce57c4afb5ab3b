"""What must hold after every fault."""

import pytest


def unusual(run):
    """The steps that did not simply succeed at the first attempt."""
    found = {key: (step["status"], step["attempt"]) for key, step in run["steps"].items()}
    return {key: state for key, state in found.items() if state != ("done", 1)}


def numbers(shown):
    return {(stage, key): value for stage, key, _, value in shown}


def assert_whole(site, run, before):
    """The run finished, stored each result once, and changed no number."""
    assert run["status"] == "finished"
    good = sorted(
        key for key, step in run["steps"].items() if key[0] in ("fits", "plans") and step["status"] == "done"
    )
    assert good and site.do("stored", run["id"]) == good
    after = site.do("shown")
    assert numbers(after) == pytest.approx(numbers(before), rel=1e-3)  # the as-of moment has moved on
    assert sorted((stage, key) for stage, key, source, _ in after if source == run["id"]) == good


def assert_bad_steps_stop_nothing_else(site):
    """A crash, a slow step and one stuck in native code each keep their last good result."""
    before = site.do("shown")
    crashing, slow = [key for stage, key, *_ in before if stage == "fits"][:2]
    with (
        site.fault(f"fits-{crashing}", "raise"),
        site.fault(f"fits-{slow}", "slow"),
        site.fault(f"plans-{site.group}", "stuck"),
    ):
        run = site.ended(site.do("start", "fits", "plans"))
    failed = [("fits", crashing), ("fits", slow), ("plans", site.group)]
    assert unusual(run) == dict.fromkeys(failed, ("failed", 1))
    errors = [run["steps"][key]["error"] for key in failed]
    assert "ZeroDivisionError" in errors[0] and "time limit" in errors[1] and "time limit" in errors[2]
    assert_whole(site, run, before)
    assert [row for row in site.do("shown") if row[:2] in failed] == [
        row for row in before if row[:2] in failed
    ]


def assert_survives_a_killed_worker(site, kill):
    before = site.do("shown")
    with site.fault(f"plans-{site.group}", "solving") as reached:
        started = site.do("start", "plans")
        kill(reached())
        reached(times=2)
        assert site.do("shown") == before
    run = site.ended(started)
    assert unusual(run) == {("plans", site.group): ("done", 2)}
    assert_whole(site, run, before)


def assert_reads_one_snapshot(site):
    """It changes the family's records for good, so it comes last."""

    def failures():
        return next(
            value for stage, key, _, value in site.do("shown") if (stage, key) == ("fits", site.family)
        )

    before = failures()
    with site.fault(f"fits-{site.family}", "reading") as reached:
        started = site.do("start", "fits")
        reached()
        site.do("cancel_and_import", site.family)
    assert unusual(site.ended(started)) == {}
    assert failures() == before > 0
    site.ended(site.do("start", "fits"))
    assert failures() == 0


def assert_a_killed_import_leaves_nothing(site):
    before = site.do("count_orders")
    file = site.folder / "more" / "orders.csv"
    file.parent.mkdir()
    file.write_text("number,kind\n" + "".join(f"DRILL-{n},inspection\n" for n in range(500)))
    with site.fault("import", "hold") as reached:
        importer = site.start("import", file)
        reached()
        assert int((site.folder / "drill" / "import.orders").read_text()) == before + 500
        site.kill(importer)
    assert site.do("count_orders") == before
    assert site.run("import", file).returncode == 0
    assert site.do("count_orders") == before + 500
