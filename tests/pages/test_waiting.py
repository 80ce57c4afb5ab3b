from django.utils import timezone

from assetmaint.jobs.models import Run


def test_someone_who_waits_for_a_trial_is_taken_to_its_result(admin_client):
    run = Run.objects.create(kind="refit", params={"next": "/cycles/"})
    address = run.get_absolute_url()
    assert "; url=?waiting" in admin_client.get(f"{address}?waiting").text

    Run.objects.update(status=Run.Status.FINISHED, started=timezone.now(), finished=timezone.now())
    assert admin_client.get(f"{address}?waiting").url == "/cycles/"
    assert admin_client.get(address).status_code == 200
