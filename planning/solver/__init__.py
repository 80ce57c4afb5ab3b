"""Plans the cheapest maintenance of radial networks within yearly limits, and proves how good the plan is."""

from planning.solver.compose import Composer, compose_curve
from planning.solver.planner import Planner
from planning.solver.problem import (
    MAX_YEARS,
    Action,
    Decision,
    Items,
    Kind,
    Limits,
    Options,
    Problem,
    Progress,
    Sections,
    Vegetation,
)
from planning.solver.results import (
    Composition,
    CurvePoint,
    Fault,
    FecStep,
    Figures,
    Part,
    Plan,
    Result,
    Work,
)

__all__ = [
    "MAX_YEARS",
    "Action",
    "Composer",
    "Composition",
    "CurvePoint",
    "Decision",
    "Fault",
    "FecStep",
    "Figures",
    "Items",
    "Kind",
    "Limits",
    "Options",
    "Part",
    "Plan",
    "Planner",
    "Problem",
    "Progress",
    "Result",
    "Sections",
    "Vegetation",
    "Work",
    "compose_curve",
]
