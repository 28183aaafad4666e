import numpy as np
import pandas as pd
import pytest

from damagepath.designs.contexts import CONTEXTS, ERROR_TYPES
from damagepath.profile.errors import rates_with_intervals
from damagepath.report.text.profile import most_fragile


def spectrum(rng, expected, planted=1):
    """Every context has the same rate, but for `planted` times that in transitions of GTA."""
    table = pd.MultiIndex.from_product([CONTEXTS, ERROR_TYPES], names=["context", "type"]).to_frame(index=False)
    sites = rng.uniform(0.3, 1.7, len(table)) * 10_000
    rate = expected / 10_000 * np.where((table["context"] == "GTA") & (table["type"] == "Ti"), planted, 1)
    rates = rates_with_intervals(rng.poisson(rate * sites)[None], sites[None])
    return table.join(rates).assign(adjusted_rate=rates["rate"])


@pytest.mark.parametrize("expected", [0.3, 1, 3, 30])
def test_chance_seldom_makes_a_context_stand_out(expected):
    rng = np.random.default_rng(0)
    named = [not most_fragile(spectrum(rng, expected)).startswith("No context") for _ in range(100)]
    assert np.mean(named) <= 0.05


def test_a_fragile_context_is_named():
    said = most_fragile(spectrum(np.random.default_rng(0), 30, planted=4))
    assert said.startswith("The middle base of GTA") and "transitions" in said
