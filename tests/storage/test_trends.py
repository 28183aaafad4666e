"""Rates and shares over time."""

import numpy as np
import pandas as pd
import pytest

from damagepath.cohort.exposure import Predictors
from damagepath.storage.trends import Measures, storage


@pytest.mark.parametrize("speed", [0.0, 0.02])
def test_storage_recovers_its_slopes_and_takes_neither_dropouts_nor_a_higher_start_for_ageing(speed):
    rng, time = np.random.default_rng(0), np.array([0, 0, 3, 6])
    libraries = pd.DataFrame(
        {"library": list("abcd"), "time": time, "role": ["baseline", "control", *["followup"] * 2]}
    )
    x = rng.normal(size=8000)
    reads = rng.poisson(100 * rng.lognormal(0, 0.2, (4, 8000)) * np.exp(-0.03 * np.outer(time, x)))
    multiplied = 0.01 * np.exp(0.3 * x + np.outer(time, 0.05 + speed * x))
    added = 0.01 * np.exp(0.3 * x) + 0.001 * time[:, None]
    at_risk = np.repeat(100 * reads[..., None], 2, axis=2)
    measures = Measures(["multiplied", "added"], rng.poisson(at_risk * np.stack([multiplied, added], axis=2)), at_risk)
    found = storage(libraries, [measures], reads, Predictors(pd.RangeIndex(8000), x, np.empty((8000, 0))))
    trends = found.trends.set_index("measure")
    assert trends["slope"]["multiplied"] == pytest.approx(0.05 + 0.3 * speed, abs=0.003)
    assert trends["exposure_slope"][["multiplied", "molecules"]].tolist() == pytest.approx([speed, -0.03], abs=0.003)
    assert (trends["p_exposure_adjusted"] < 0.01).tolist() == [speed > 0, False, True]
    assert found.loss["overdispersion"][1] == pytest.approx(1 + 100 * 0.04, rel=0.15)
