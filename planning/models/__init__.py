from planning.models.approvals import Approval, Release, ReleasedWork
from planning.models.inputs import Action, Decision, Limit, Rule
from planning.models.results import CompanyCurve, GroupPlan, PlanStatus

__all__ = [
    "Action",
    "Approval",
    "CompanyCurve",
    "Decision",
    "GroupPlan",
    "Limit",
    "PlanStatus",
    "Release",
    "ReleasedWork",
    "Rule",
]
