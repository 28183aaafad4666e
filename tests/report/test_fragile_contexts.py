import numpy as np
import pandas as pd
import pytest

from damagepath.designs.contexts import CONTEXTS, ERROR_TYPES
from damagepath.profiling.errors import RateSums
from damagepath.report.text.profile import fragile_sites, most_fragile
from damagepath.simulate.world import random_pool
from damagepath.sites.counts import GROUPS
from tests.independent import noisy_reads, spectrum_of


def rates_of(errors, sites):
    return RateSums.of(errors[None], sites[None], np.array([[errors], [sites]])).rates()


def spectrum(rng, expected, planted=1):
    """Every context has the same rate, but for `planted` times that in transitions of GTA."""
    table = pd.MultiIndex.from_product([CONTEXTS, ERROR_TYPES], names=["context", "type"]).to_frame(index=False)
    sites = rng.uniform(0.3, 1.7, len(table)) * 10_000
    rate = expected / 10_000 * np.where((table["context"] == "GTA") & (table["type"] == "Ti"), planted, 1)
    rates = rates_of(rng.poisson(rate * sites), sites)
    return table.join(rates).assign(adjusted_rate=rates["rate"])


@pytest.mark.parametrize("expected", [0.3, 1, 3, 30])
def test_chance_seldom_makes_a_context_stand_out(expected):
    rng = np.random.default_rng(0)
    named = [not most_fragile(spectrum(rng, expected)).startswith("No context") for _ in range(100)]
    assert np.mean(named) <= 0.05


def test_a_fragile_context_is_named():
    said = most_fragile(spectrum(np.random.default_rng(0), 30, planted=4))
    assert said.startswith("The middle base of GTA") and "transitions" in said


@pytest.mark.parametrize("rates", [(0.03, 0.01, 0.01), (0.08, 0, 0), (0.02, 0, 0.02), (0, 0, 0.08)], ids=str)
def test_pairs_of_errors_that_read_as_another_type_make_no_context_fragile(tmp_path, rates):
    designs = random_pool(500, seed=5)
    reads = noisy_reads(np.random.default_rng(5), designs, 40_000, *rates)
    assert most_fragile(spectrum_of(tmp_path, designs, reads)).startswith("No context")


@pytest.mark.parametrize("deleted, runs", [(0.003, 0.002), (0.03, 0.01)])
def test_a_true_hot_spot_of_deletion_runs_is_found(tmp_path, deleted, runs):
    designs = random_pool(500, seed=6)
    reads = noisy_reads(np.random.default_rng(6), designs, 30_000, deleted, 0.01, 0.003, runs_at=("GAC", runs))
    said = most_fragile(spectrum_of(tmp_path, designs, reads))
    assert said.startswith("The middle base of GAC") and "deletion runs" in said


def homopolymers(rng, expected, planted=1):
    """Lone bases have `expected` errors of each kind, and each longer run a third as many. Runs of 4 lose more."""
    table = pd.MultiIndex.from_product([GROUPS, range(1, 7)], names=["group", "length"]).to_frame(index=False)
    sites = 1e6 / 3.0 ** (table["length"].to_numpy() - 1)
    rate = expected / 1e6 * np.where((table["group"] == "deletions") & (table["length"] == 4), planted, 1)
    rates = rates_of(rng.poisson(rate * sites), sites)
    return table.join(rates).assign(adjusted_rate=rates["rate"])


@pytest.mark.parametrize("expected", [3, 10, 100])
def test_chance_seldom_makes_a_homopolymer_stand_out(expected):
    rng = np.random.default_rng(0)
    contexts = spectrum(rng, 30)
    assert np.mean(["lone base" in fragile_sites(contexts, homopolymers(rng, expected)) for _ in range(100)]) <= 0.05


def test_a_fragile_homopolymer_is_named():
    rng = np.random.default_rng(0)
    assert fragile_sites(spectrum(rng, 30), homopolymers(rng, 1000, planted=4)).endswith("the deletions in a run of 4.")
