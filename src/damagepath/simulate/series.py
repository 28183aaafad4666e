"""A simulated ageing series as counts, in the form that the checks of effects, sites and storage take."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from damagepath.checks.baseline import Baseline, ReadErrors
from damagepath.checks.exposure import Predictors
from damagepath.checks.storage import Measures
from damagepath.cohort.coverage import passes_qc
from damagepath.cohort.outcome import allowance
from damagepath.designs.contexts import ERROR_TYPES
from damagepath.settings.stages import CoverageSettings, OutcomeSettings, PredictorSettings
from damagepath.simulate.counts import low_quality_share
from damagepath.simulate.world import World
from damagepath.sites.counts import GROUPS, SiteCounts, Sites

# The slopes in GC of each kind of world: `planted`, `baseline` and `ageing` of `make_world`.
KINDS = {
    "no effect": (False, 0.0, 0.0),
    "baseline only": (False, 0.12, 0.0),
    "ageing only": (False, 0.0, 0.35),
    "both": (False, 0.12, 0.35),
    "contexts": (True, 0.0, 0.0),
}


@dataclass(frozen=True)
class CountedSeries:
    # Over the whole pool.
    libraries: pd.DataFrame
    reads: np.ndarray
    measures: Measures
    pool: Predictors
    # Over the oligos past QC.
    predictors: Predictors
    baseline: Baseline
    half_a: SiteCounts
    outcome: pd.DataFrame


def simulate_series(world: World, designs: pd.DataFrame, depth: np.ndarray) -> CountedSeries:
    """Under the default settings. `depth` is each design's expected reads, in every library or in each."""
    rng, rules, wanted = np.random.default_rng([world.seed, 3]), OutcomeSettings.default(), PredictorSettings.default()
    given, lengths = world.parameters, np.diff(world.starts)
    libraries = pd.DataFrame(
        [
            (name, row.time, row.role or ("followup" if row.time else "baseline"))
            for name, row in given.libraries.items()
        ],
        columns=["library", "time", "role"],
    )
    followups = libraries[libraries["role"] == "followup"]
    reads = rng.poisson(depth, (len(libraries), len(designs)))
    passed = passes_qc(reads[0], reads[followups.index], CoverageSettings.default())

    events = np.empty((len(libraries), len(designs), len(ERROR_TYPES)))
    for row, name in enumerate(libraries["library"]):
        expected = np.add.reduceat(_site_rates(world, name), world.starts[:-1], axis=1).T * reads[row, :, None]
        frailty = rng.gamma(np.maximum(reads[row], 1) * given.read_shape) / np.maximum(reads[row], 1) / given.read_shape
        expected[:, GROUPS["deletions"]] *= frailty[:, None]
        events[row] = rng.poisson(expected)
    at_risk = np.repeat((reads * lengths)[..., None], len(ERROR_TYPES), axis=2)

    sites, middle = Sites(designs["sequence"][passed]), followups.index[len(followups) // 2]
    rates, aged_rates = (
        _site_rates(world, libraries["library"][k])[:, np.repeat(passed, lengths)] for k in (0, middle)
    )
    start, frailty = _reads(world, sites, rates, reads[0, passed], rng)
    # Only its pool-wide weights are used, for which a share of the reads will do.
    aged = _reads(world, sites, aged_rates, reads[middle, passed] // 4, rng)[0]
    half_a, fails_b = _halves(sites, rates, start, frailty, rng)
    shares = np.array([low_quality_share(world, name, rules.tau)[passed] for name in followups["library"]])
    later = reads[followups.index][:, passed]
    failing = (rng.binomial(later, shares) > allowance(later.ravel(), rules.phi).reshape(later.shape)) | (later == 0)
    event = failing.any(axis=0)
    time = followups["time"].to_numpy(float)[np.where(event, failing.argmax(axis=0), -1)]
    outcome = pd.DataFrame({"time": np.where(fails_b, np.nan, time), "event": pd.arrays.BooleanArray(event, fails_b)})
    oligos = designs["oligo"][passed]
    pool = Predictors.of(designs[["oligo", wanted.exposure, *wanted.covariates]], oligos[~fails_b])
    predictors = pool.of_oligos(oligos)
    baseline = Baseline.of(start, aged, np.column_stack([predictors.exposure, predictors.basis()]))
    measures = Measures(ERROR_TYPES, events, at_risk)
    return CountedSeries(libraries, reads, measures, pool, predictors, baseline, half_a, outcome)


def _site_rates(world: World, library: str) -> np.ndarray:
    """A row for each error type."""
    given, (deletion, by_design) = world.parameters, world.rates(library)
    substitution = np.repeat(by_design + given.miscall_rate, np.diff(world.starts))
    transitions, runs = substitution * given.transition_share, deletion * world.run_start
    return np.array([transitions, substitution - transitions, deletion - runs, 0 * runs + given.insertion_rate, runs])


def _reads(
    world: World, sites: Sites, rates: np.ndarray, depth: np.ndarray, rng: np.random.Generator
) -> tuple[ReadErrors, np.ndarray]:
    """A library read by read, and each read's factor on its deletion rates."""
    given, design = world.parameters, np.repeat(np.arange(len(depth)), depth)
    frailty = rng.gamma(given.read_shape, 1 / given.read_shape, len(design))
    expected = sites.by_design(rates)[:, design]
    expected[GROUPS["deletions"]] *= frailty
    counts = rng.poisson(expected)
    run_read = np.repeat(np.arange(len(design)), counts[-1])
    run_length = 1 + rng.geometric(1 - given.run_extend, len(run_read))
    distance = counts[:-1].sum(axis=0) + np.bincount(run_read, run_length, len(design))
    spare = distance - allowance(sites.lengths, OutcomeSettings.default().tau)[design]
    pivotal_runs = np.count_nonzero((spare[run_read] > 0) & (spare[run_read] <= run_length))
    return ReadErrors(design, spare > 0, counts, np.append(counts[:-1, spare == 1].sum(axis=1), pivotal_runs)), frailty


def _halves(
    sites: Sites, rates: np.ndarray, reads: ReadErrors, frailty: np.ndarray, rng: np.random.Generator
) -> tuple[SiteCounts, np.ndarray]:
    """Half A by site, and which oligos fail in half B."""
    a, b = slice(0, None, 2), slice(1, None, 2)
    allowed = allowance(np.bincount(reads.design[b]), OutcomeSettings.default().phi)
    depth, deletions = np.bincount(reads.design[a])[sites.design], GROUPS["deletions"]
    expected = rates * depth
    expected[deletions] = rates[deletions] * np.bincount(reads.design[a], frailty[a])[sites.design]
    half_a = SiteCounts(sites, rng.poisson(expected).astype(np.float32), depth, depth)
    return half_a, np.bincount(reads.design[b], reads.low_quality[b]) > allowed
