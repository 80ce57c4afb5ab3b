"""How well each model forecasts, and how its variables were chosen."""

from collections.abc import Callable, Sequence
from typing import Any

from django.utils.translation import gettext as _

from assetmaint.pages.report import Badge, Block, Column, Link, Note, Table
from reliability.stats.vegetation.analysis import Errors
from reliability.stats.vegetation.regression import Step, importance
from reliability.vegetation.labels import MODEL_LABELS, variable_label
from reliability.vegetation.scenario import Feeder, Scenario


def errors_table(scenario: Scenario, row: int | None = None) -> Table:
    """Over all feeders, or for the one in that row of the history."""

    def error(errors: dict[str, Errors], model: str) -> float | None:
        if model not in errors:
            return None
        return errors[model].overall if row is None else float(errors[model].by_feeder[row])

    analysis = scenario.analysis
    held_out = {model: error(analysis.held_out, model) for model in MODEL_LABELS}
    least = min(filter(None, held_out.values()), default=None)
    return Table(
        _("Model errors"),
        [Column(_("Model")), Column(_("One year held out"), "number", 4), Column(_("Fitted"), "number", 4)],
        [
            [
                label,
                Badge(least, "good") if least and held_out[model] == least else held_out[model],
                error(analysis.fitted, model),
            ]
            for model, label in MODEL_LABELS.items()
        ],
        help=_(
            "Root mean square error in failures per km, weighted by length. Trust the held-out column: "
            "it comes from years that the model did not see."
        ),
    )


def published_state(scenario: Scenario, row: int) -> Badge | str:
    if not scenario.analysis.regressions["published"].determined[row]:
        return Badge(_("Too few years"), "bad")
    return Badge(_("Negative forecast"), "bad") if scenario.negative[row] else ""


def model_blocks(scenario: Scenario, link: Callable[[Feeder], Link]) -> list[Block]:
    analysis = scenario.analysis
    published = analysis.regressions["published"]
    recorded = [(feeder, feeder.row) for feeder in scenario.feeders if feeder.row is not None]

    def errors(row: int) -> list[Any]:
        fitted = [float(analysis.fitted[model].by_feeder[row]) for model in ("simple", "published")]
        if not analysis.held_out:
            return [*fitted, None, None, None]
        return fitted + [
            float(analysis.held_out[m].by_feeder[row]) for m in ("simple", "published", "pooled")
        ]

    error_labels = [
        _("Simple, fitted"),
        _("Multivariable, fitted"),
        _("Simple, held out"),
        _("Multivariable, held out"),
        _("Pooled, held out"),
    ]
    return [
        errors_table(scenario),
        *(Note(note) for note in scenario.published_notes),
        _steps_table(
            _("Pooled model: choice of weather"),
            analysis.weather_steps,
            _("Held-out error"),
            _("A variable enters only if it lowers the held-out error steadily, year after year."),
        ),
        _steps_table(
            _("Regression: forward selection"),
            analysis.regression_steps,
            _("Adjusted R²"),
            _("Each step adds the variable that most raises the feeders' mean adjusted R²."),
        ),
        Table(
            _("Regression: importance of each variable"),
            [Column(_("Variable")), Column(_("Failures per km"), "number", 4)],
            [
                [variable_label(name), effect]
                for name, effect in importance(analysis.history, published).items()
            ],
            help=_("How far one standard deviation of the variable moves a feeder's rate, on average."),
            folded=True,
        ),
        Table(
            _("Regression: coefficients by feeder"),
            [
                Column(_("Feeder")),
                Column(_("Intercept"), "number"),
                *(Column(variable_label(name), "number") for name in published.variables),
                Column(_("Warning")),
            ],
            [
                [link(feeder), *published.coefficients[row].tolist(), published_state(scenario, row)]
                for feeder, row in recorded
            ],
            folded=True,
        ),
        Table(
            _("Errors by feeder"),
            [Column(_("Feeder")), *(Column(label, "number", 4) for label in error_labels)],
            [[link(feeder), *errors(row)] for feeder, row in recorded],
            folded=True,
        ),
    ]


def _steps_table(title: str, steps: Sequence[Step], score: str, explanation: str) -> Table:
    return Table(
        title,
        [
            Column(_("Step"), "integer"),
            Column(_("Variable")),
            Column(score, "number", 4),
            Column(_("Outcome")),
        ],
        [
            [place, variable_label(name), value, Badge(_("Added"), "good") if name == step.chosen else ""]
            for place, step in enumerate(steps, start=1)
            for name, value in sorted(step.scores.items())
        ],
        help=explanation,
        empty=_("There are too few years to choose variables."),
        folded=True,
    )
