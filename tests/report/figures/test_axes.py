import pandas as pd
import pytest

from damagepath.report.figures.overview import one_library


@pytest.mark.parametrize("length", [15, 20, 102])
def test_bases_are_numbered_in_whole_numbers(length):
    figure, _ = one_library(pd.DataFrame({"position": range(length), "type": "del", "errors": 1, "reads": 100}))
    ticks = figure.axes[0].get_xticks()
    assert len(ticks) > 2 and (ticks % 1 == 0).all()
