"""A simulated ageing series as counts, with all that the corrected effects, the site model and storage need."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from damagepath.designs.contexts import ERROR_TYPES
from damagepath.simulate.world import World
from tests.simulators.counts import low_quality_share
from tests.simulators.rules import covered, errors_allowed, fails

_DELETIONS = [ERROR_TYPES.index("del"), ERROR_TYPES.index("delrun")]
# The slopes in GC of each kind of world: `planted`, `baseline` and `ageing` of `make_world`.
KINDS = {
    "no effect": (False, 0.0, 0.0),
    "baseline only": (False, 0.12, 0.0),
    "ageing only": (False, 0.0, 0.35),
    "both": (False, 0.12, 0.35),
    "contexts": (True, 0.0, 0.0),
    "few molecules": (False, 0.12, 0.35),
}
# The molecules of a design at baseline, where its reads are not each one of their own.
BASELINE_MOLECULES = {"few molecules": 10}


@dataclass(frozen=True)
class CountedReads:
    design: np.ndarray
    low_quality: np.ndarray
    # A row for each error type and a column for each read.
    errors: np.ndarray
    # For each type, the errors without which their read would not be of low quality.
    pivotal: np.ndarray


@dataclass(frozen=True)
class CountedSeries:
    # Over the whole pool: reads by library and design, and errors and bases by error type as well.
    libraries: pd.DataFrame
    reads: np.ndarray
    events: np.ndarray
    at_risk: np.ndarray
    passed: np.ndarray
    # Over the oligos that passed QC. Half A has its errors by type and site, and its reads by site.
    baseline: CountedReads
    aged: CountedReads
    half_a: tuple[np.ndarray, np.ndarray]
    outcome: pd.DataFrame


def simulate_series(world: World, depth: np.ndarray, molecules: int = 0) -> CountedSeries:
    """Under the default settings. `depth` is each design's expected reads, in every library or in each.

    With `molecules`, the baseline's reads of a design are copies of so many, with all their errors.
    """
    rng, given, lengths = np.random.default_rng([world.seed, 3]), world.parameters, np.diff(world.starts)
    libraries = pd.DataFrame(
        [
            (name, row.time, row.role or ("followup" if row.time else "baseline"))
            for name, row in given.libraries.items()
        ],
        columns=["library", "time", "role"],
    )
    followups = libraries[libraries["role"] == "followup"]
    reads = rng.poisson(depth, (len(libraries), len(lengths)))
    passed = covered(reads[0], reads[followups.index])

    events = np.empty((len(libraries), len(lengths), len(ERROR_TYPES)))
    for row, name in enumerate(libraries["library"]):
        expected = np.add.reduceat(_site_rates(world, name), world.starts[:-1], axis=1).T * reads[row, :, None]
        frailty = rng.gamma(np.maximum(reads[row], 1) * given.read_shape) / np.maximum(reads[row], 1) / given.read_shape
        expected[:, _DELETIONS] *= frailty[:, None]
        events[row] = rng.poisson(expected)
    at_risk = np.repeat((reads * lengths)[..., None], len(ERROR_TYPES), axis=2)

    kept, middle = lengths[passed], followups.index[len(followups) // 2]
    rates, aged_rates = (
        _site_rates(world, libraries["library"][k])[:, np.repeat(passed, lengths)] for k in (0, middle)
    )
    start, frailty = _reads(world, kept, rates, reads[0, passed], rng, molecules)
    # Only its pool-wide weights are used, for which a share of the reads will do.
    aged = _reads(world, kept, aged_rates, reads[middle, passed] // 4, rng)[0]
    half_a, fails_b = _halves(kept, rates, start, frailty, rng, molecules)
    shares = np.array([low_quality_share(world, name)[passed] for name in followups["library"]])
    later = reads[followups.index][:, passed]
    failing = fails(rng.binomial(later, shares), later)
    event = failing.any(axis=0)
    time = followups["time"].to_numpy(float)[np.where(event, failing.argmax(axis=0), -1)]
    outcome = pd.DataFrame({"time": np.where(fails_b, np.nan, time), "event": pd.arrays.BooleanArray(event, fails_b)})
    return CountedSeries(libraries, reads, events, at_risk, passed, start, aged, half_a, outcome)


def _site_rates(world: World, library: str) -> np.ndarray:
    """A row for each error type."""
    given, (deletion, by_design) = world.parameters, world.rates(library)
    substitution = np.repeat(by_design + given.miscall_rate, np.diff(world.starts))
    transitions, runs = substitution * given.transition_share, deletion * world.run_start
    return np.array([transitions, substitution - transitions, deletion - runs, 0 * runs + given.insertion_rate, runs])


def _reads(
    world: World,
    lengths: np.ndarray,
    rates: np.ndarray,
    depth: np.ndarray,
    rng: np.random.Generator,
    molecules: int = 0,
) -> tuple[CountedReads, np.ndarray]:
    """A library read by read, and each read's factor on its deletion rates."""
    given, design = world.parameters, np.repeat(np.arange(len(depth)), molecules or depth)
    frailty = rng.gamma(given.read_shape, 1 / given.read_shape, len(design))
    expected = np.add.reduceat(rates, lengths.cumsum() - lengths, axis=1)[:, design]
    expected[_DELETIONS] *= frailty
    counts = rng.poisson(expected)
    run_read = np.repeat(np.arange(len(design)), counts[-1])
    run_length = 1 + rng.geometric(1 - given.run_extend, len(run_read))
    distance = counts[:-1].sum(axis=0) + np.bincount(run_read, run_length, len(design))
    spare = distance - errors_allowed(lengths)[design]
    rows = np.arange(len(design))
    if molecules:
        rows = np.repeat(np.arange(len(depth)) * molecules, depth) + rng.integers(molecules, size=depth.sum())
    copies = np.bincount(rows, minlength=len(design))
    pivotal_runs = copies[run_read] @ ((spare[run_read] > 0) & (spare[run_read] <= run_length))
    pivotal = np.append(counts[:-1] @ (copies * (spare == 1)), pivotal_runs)
    return CountedReads(design[rows], spare[rows] > 0, counts[:, rows], pivotal), frailty[rows]


def _halves(
    lengths: np.ndarray,
    rates: np.ndarray,
    reads: CountedReads,
    frailty: np.ndarray,
    rng: np.random.Generator,
    molecules: int,
) -> tuple[tuple[np.ndarray, np.ndarray], np.ndarray]:
    """Half A by site, and which oligos fail in half B."""
    a, b = slice(0, None, 2), slice(1, None, 2)
    depth = np.repeat(np.bincount(reads.design[a]), lengths)
    expected = rates * depth
    expected[_DELETIONS] = rates[_DELETIONS] * np.repeat(np.bincount(reads.design[a], frailty[a]), lengths)
    copies = 1 + (depth - 1) / molecules if molecules else 1
    half_a = (copies * rng.poisson(expected / copies)).astype(np.float32), depth
    return half_a, fails(np.bincount(reads.design[b], reads.low_quality[b]), np.bincount(reads.design[b]))
