import io

import numpy as np
import pandas as pd
import pytest

from damagepath.files.tables import write_tsv


def as_text(frame, folder):
    write_tsv(frame, folder / "t.tsv")
    return (folder / "t.tsv").read_bytes().decode()


@pytest.mark.parametrize("name", ["plain", "Zürich, 5 °C", "a\ttab", 'a "quote"', "two\nlines", ""])
@pytest.mark.parametrize("rows", [slice(0), slice(None)])
def test_the_text_is_what_pandas_writes(tmp_path, name, rows):
    columns = {
        "name": ["first", None, name],
        name: [1.0, -0.25, np.nan],
        "count": [1, -2, 3],
        "maybe": pd.array([1, None, 3], "Int64"),
        "single": np.float32([0.1, 2, np.inf]),
        "flag": [True, False, True],
        "kind": pd.Categorical(["x", None, "x"]),
        "mixed": [-1.5, "text", None],
    }
    frame = pd.DataFrame(columns, index=[5, 5, 2])[rows]
    assert as_text(frame, tmp_path) == frame.to_csv(sep="\t", index=False)


def test_numbers_keep_every_digit(tmp_path):
    rng = np.random.default_rng(0)
    values = rng.standard_normal(2000) * 10.0 ** rng.integers(-30, 30, 2000)
    _, *lines = io.StringIO(as_text(pd.DataFrame({"value": values, "whole": values.round()}), tmp_path))
    assert [list(map(float, line.split("\t"))) for line in lines] == [[value, round(value)] for value in values]
