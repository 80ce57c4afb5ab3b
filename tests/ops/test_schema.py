import pytest
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from assetmaint.jobs.schema import upgrade
from assetmaint.messages import Refused


def test_an_older_release_refuses_a_newer_database(db):
    upgrade()
    MigrationRecorder(connection).record_applied("work", "9999_unknown")
    with pytest.raises(Refused, match="newer release"):
        upgrade()
