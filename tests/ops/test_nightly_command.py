import json

import pytest
from django.core.management import CommandError, call_command

from assetmaint.jobs import engine
from assetmaint.jobs.models import Run


def test_an_empty_site_runs_to_the_end(db, capsys):
    call_command("nightly", "--json")
    result = json.loads(capsys.readouterr().out)
    assert (result["status"], result["families"], result["plans"]) == ("finished", [], [])
    call_command("nightly")
    assert "steps" in capsys.readouterr().out


def test_every_stage_of_the_nightly_job_exists(db):
    from assetmaint.portal.stages import NIGHTLY

    assert tuple(engine.start("nightly").stages) == NIGHTLY.stages


def test_a_failed_step_is_in_the_document_and_in_the_exit_status(toy, capsys):
    toy.inputs["b"] = ValueError("bad")
    with pytest.raises(CommandError, match=r"Squares \(b\)"):
        call_command("nightly", "--json")
    assert [step["key"] for step in json.loads(capsys.readouterr().out)["failed_steps"]] == ["b"]


def test_a_run_left_behind_is_finished_first(toy):
    left = engine.start("nightly")
    call_command("nightly", "--as-of", "2008-12-31")
    asked, earlier = Run.objects.all()
    assert (earlier, earlier.status, asked.status, asked.as_of.year) == (left, "finished", "finished", 2008)


@pytest.mark.parametrize("written", ["31/12/2008", "2008-13-01", "0001-01-01", ""])
def test_a_bad_date_is_refused(db, written):
    with pytest.raises(CommandError, match="2024-12-31"):
        call_command("nightly", "--as-of", written)
    assert not Run.objects.exists()
