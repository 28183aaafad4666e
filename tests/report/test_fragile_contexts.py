import numpy as np
import pandas as pd
import pytest
from scipy.stats import gamma

from damagepath.designs.contexts import CONTEXTS, ERROR_TYPES
from damagepath.report.text.profile import most_fragile


def spectrum(rng, expected, planted=1):
    """Every context has the same rate, but for `planted` times that in transitions of GTA."""
    table = pd.MultiIndex.from_product([CONTEXTS, ERROR_TYPES], names=["context", "type"]).to_frame(index=False)
    sites = rng.uniform(0.3, 1.7, len(table)) * 10_000
    rate = expected / 10_000 * np.where((table["context"] == "GTA") & (table["type"] == "Ti"), planted, 1)
    errors = rng.poisson(rate * sites)
    low, high = np.nan_to_num(gamma.ppf(0.025, errors)), gamma.ppf(0.975, errors + 1)
    return table.assign(rate=errors / sites, adjusted_rate=errors / sites, low=low / sites, high=high / sites)


@pytest.mark.parametrize("expected", [0.3, 1, 3, 30])
def test_chance_seldom_makes_a_context_stand_out(expected):
    rng = np.random.default_rng(0)
    named = [not most_fragile(spectrum(rng, expected)).startswith("No context") for _ in range(100)]
    assert np.mean(named) <= 0.05


def test_a_fragile_context_is_named():
    said = most_fragile(spectrum(np.random.default_rng(0), 30, planted=4))
    assert said.startswith("The middle base of GTA") and "transitions" in said
