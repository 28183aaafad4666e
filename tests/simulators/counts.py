"""A simulated cohort drawn as counts, without reads, for studies that need many worlds."""

import numpy as np
import pandas as pd
from scipy.stats import geom, nbinom, poisson

from damagepath.designs.contexts import CONTEXTS, MEDIATORS, NO_CONTEXT, base_contexts, site_counts
from damagepath.simulate.world import World
from tests.simulators.rules import covered, errors_allowed, fails


def simulate_cohort(world: World, designs: pd.DataFrame, depth: np.ndarray) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The spectrum and the outcome, under the default settings. `depth` is each design's expected reads."""
    rng = np.random.default_rng([world.seed, 2])
    series = {name: row.time for name, row in world.parameters.libraries.items() if not row.role}
    reads = rng.poisson(depth, (len(series), len(designs)))
    passed = covered(reads[0], reads[1:])
    half_a = np.maximum(reads[0] // 2, 1)
    reads[0] -= reads[0] // 2
    shares = np.array([low_quality_share(world, library) for library in series])
    failing = fails(rng.binomial(reads, shares), reads)
    event = failing[1:].any(axis=0)
    outcome = {
        "oligo": designs["oligo"],
        "status": np.where(passed & ~failing[0], "analysed", "dropped"),
        "time": np.array(list(series.values()), dtype=float)[np.where(event, failing.argmax(axis=0), -1)],
        "event": event,
    }
    counts = rng.poisson(_expected_spectrum(world, list(designs["sequence"]), next(iter(series))) * half_a[:, None])
    spectrum = pd.DataFrame(counts / half_a[:, None], designs["oligo"], list(MEDIATORS)).reset_index()
    return spectrum, pd.DataFrame(outcome)


def _expected_spectrum(world: World, sequences: list[str], library: str) -> np.ndarray:
    given, (contexts, starts) = world.parameters, base_contexts(sequences)
    deletion, substitution = world.rates(library)
    cells = (np.repeat(np.arange(len(sequences)) * len(CONTEXTS), np.diff(starts)) + contexts)[contexts != NO_CONTEXT]
    sites = site_counts(sequences)
    singles, runs = (
        np.bincount(cells, (deletion * share)[contexts != NO_CONTEXT], sites.size).reshape(sites.shape)
        for share in (1 - world.run_start, world.run_start)
    )
    transitions = sites * substitution[:, None] * given.transition_share
    transversions = sites * substitution[:, None] - transitions
    by_type = [transitions, transversions, singles, sites * given.insertion_rate, runs]
    return np.stack(by_type, axis=2).reshape(len(sequences), -1)


def low_quality_share(world: World, library: str) -> np.ndarray:
    """Deletions are negative binomial, for their clustering, and may be runs. The other errors are Poisson."""
    given, lengths = world.parameters, np.diff(world.starts)
    deletion, substitution = world.rates(library)
    events, runs = np.add.reduceat([deletion, deletion * world.run_start], world.starts[:-1], axis=1)
    others = (substitution + given.insertion_rate + given.miscall_rate) * lengths
    allowed, shape = errors_allowed(lengths), given.read_shape
    count = np.arange(allowed.max() + 1)[:, None]
    # The chance of each length of one deletion, and of each number of bases lost in so many.
    one = np.where(count == 1, 1 - runs / events, runs / events * geom.pmf(count - 1, 1 - given.run_extend))
    several, lost = (count == 0) * np.ones(len(events)), np.zeros_like(one)
    for chance in nbinom.pmf(count, shape, shape / (shape + events)):
        lost += chance * several
        several = np.array([(several[: k + 1] * one[k::-1]).sum(axis=0) for k in range(len(count))])
    return 1 - (lost * poisson.cdf(allowed - count, others)).sum(axis=0)
