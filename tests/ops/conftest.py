import pytest

from assetmaint.jobs import stages
from assetmaint.jobs.stages import RunKind, Stage

pytest.register_assert_rewrite("tests.ops.drill.outcomes")


@pytest.fixture
def toy(db, monkeypatch):
    """A nightly job that squares `toy.inputs`, and notes what it computed."""

    class Toy:
        inputs = {"a": 2, "b": 3}
        computed = []

        def square(self, context):
            value = self.inputs[context.key]
            if isinstance(value, Exception):
                raise value
            context.skip_if_unchanged(value)
            self.computed.append(context.key)
            return lambda: {"square": value**2}

        def add(self, stage):
            monkeypatch.setitem(stages.STAGES, stage.name, stage)

    toy = Toy()
    toy.add(Stage("squares", "Squares", toy.square, keys=lambda run: run.params.get("keys", toy.inputs)))
    for kind in (
        RunKind("nightly", "Nightly", ("squares", "more", "email", "prune"), exclusive=True),
        RunKind("partial", "Partial", ("squares",)),
        RunKind("trial", "Trial", ("squares",), publishes=False),
    ):
        monkeypatch.setitem(stages.KINDS, kind.name, kind)
    return toy
