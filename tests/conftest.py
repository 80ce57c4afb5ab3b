from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "repeatable", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("repeatable")

NO_REFERENCE_DATA = "the reference data (../shared/data) is not beside this checkout"


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail tests that find no browser or server")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    needs_more = item.get_closest_marker("browser") or item.get_closest_marker("services")
    skipped = report.skipped and NO_REFERENCE_DATA not in str(report.longrepr)
    if skipped and needs_more and item.config.getoption("--no-skips"):
        report.outcome, report.longrepr = "failed", f"Skipped under --no-skips: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def shared_data():
    """Reference data sets, which their licences keep out of the repository."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip(NO_REFERENCE_DATA)
    return folder
