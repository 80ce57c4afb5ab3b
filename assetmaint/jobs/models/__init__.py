from assetmaint.jobs.models.results import Result, current_steps, latest_run
from assetmaint.jobs.models.runs import DataVersion, LogLine, Run, Step
from assetmaint.jobs.models.site import Heartbeat, SiteSettings

__all__ = [
    "DataVersion",
    "Heartbeat",
    "LogLine",
    "Result",
    "Run",
    "SiteSettings",
    "Step",
    "current_steps",
    "latest_run",
]
