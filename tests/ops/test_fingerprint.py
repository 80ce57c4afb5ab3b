from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest

from assetmaint.jobs.fingerprint import digest


@dataclass
class Spells:
    time: object


def samples():
    long = np.zeros(5000)
    long[2500] = 1  # where a printed array shows only dots
    return [
        *(None, 0, "0", 0.1, 0.1 + 1e-16, ["ab", "c"], ["a", "bc"], [[1], [2]], [[1, 2], []], {1: 2}, {2: 1}),
        *(np.zeros(5000), long, np.zeros((2, 3)), np.zeros((3, 2)), np.zeros(6), np.zeros(6, int)),
        *(Spells(long), Spells(long * 2), np.array(["x" * n for n in (2, 3)], object)),
        *(
            pd.DataFrame({"a": ["x", None]}),
            pd.DataFrame({"b": ["x", None]}),
            pd.DataFrame({"a": ["y", None]}),
        ),
    ]


def test_equal_inputs_agree_and_different_ones_do_not():
    digests = [digest(sample) for sample in samples()]
    assert digests == [digest(sample) for sample in samples()]
    assert len(set(digests)) == len(digests)
    assert digest({"a": 1, "b": {1, 2}}) == digest({"b": {2, 1}, "a": 1})


def test_an_object_with_unknown_contents_is_refused():
    with pytest.raises(TypeError):
        digest(object())
