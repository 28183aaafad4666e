"""Ageing or noise: how many oligos would fail with no change from baseline, by resampling alone?

Once as if each read were a molecule of its own, and once with reads as copies of the molecules that were counted.
"""

import numpy as np
import pandas as pd
from scipy.special import betainc, softmax

from damagepath.cohort.outcome import CohortReads, allowance, read_cohort
from damagepath.cohort.split import read_split
from damagepath.files.tables import write_result
from damagepath.molecules.copies import effective_reads
from damagepath.settings.inputs import SeriesPaths
from damagepath.settings.stages import OutcomeSettings

# Shares of low-quality reads that an oligo may truly have; even on the scale of binomial noise.
_SHARES = np.sin(np.linspace(0.002, np.pi / 2 - 0.002, 120)) ** 2
_EM_STEPS = 300


def write_noise(paths: SeriesPaths, split: str, output: str, settings: OutcomeSettings) -> None:
    write_result(noise(read_cohort(paths, read_split(split)), settings.tau, settings.phi), output, "noise", settings)


def noise(series: CohortReads, tau: float, phi: float) -> pd.DataFrame:
    """One row for each control and follow-up, over the analysed oligos.

    `failing` counts all oligos past the threshold in a library; `new_failures` only those not past it before.
    """
    libraries = series.libraries.query("role != 'baseline'").sort_values("time")
    analysed, names = series.analysed(tau, phi), list(libraries["library"])
    aged = (libraries["role"] == "followup").to_numpy()
    fails = np.array([series.fails(name, tau, phi)[analysed] for name in names])
    first = fails[aged] & (fails[aged].cumsum(axis=0) == 1)
    table = libraries[["library", "time", "role"]].assign(
        oligos=analysed.sum(),
        no_reads=[(series.distances[name].depth()[analysed] == 0).sum() for name in names],
        failing=fails.sum(axis=1),
        new_failures=pd.Series(first.sum(axis=1), libraries.index[aged]),
    )
    if series.losses:
        depths = np.array([series.distances[name].depth()[analysed] for name in names])
        return _by_depth_alone(table, series.losses.by_reads.take(depths, mode="clip"), aged)
    independent = dict.fromkeys(series.distances, np.zeros(len(analysed)))
    copied = {name: series.correlation(name, tau) for name in series.distances}
    for suffix, correlation in (("", independent), ("_molecules", copied)):
        start = series.distances[series.baseline]
        worth = effective_reads(start.depth(), correlation[series.baseline]) / start.depth()
        posterior = _posterior(start.low_quality(tau) * worth, start.depth() * worth)[analysed]
        surviving, failing, new = posterior.copy(), [], []
        for name, is_aged in zip(names, aged, strict=True):
            chance = _chance_of_failing(series.distances[name].depth()[analysed], correlation[name][analysed], phi)
            failing.append((posterior * chance).sum())
            new.append((surviving * chance).sum() if is_aged else np.nan)
            surviving *= 1 - chance * is_aged
        table[f"failing_expected{suffix}"], table[f"new_expected{suffix}"] = failing, new
    return table.reset_index(drop=True)


def _by_depth_alone(table: pd.DataFrame, chance: np.ndarray, aged: np.ndarray) -> pd.DataFrame:
    """The losses that the baseline's own molecules would give, with each library's reads of each oligo."""
    surviving = np.vstack([np.ones(chance.shape[1]), np.cumprod(1 - chance * aged[:, None], axis=0)[:-1]])
    failing, new = chance.sum(axis=1), np.where(aged, (surviving * chance).sum(axis=1), np.nan)
    for suffix in ("", "_molecules"):
        table[f"failing_expected{suffix}"], table[f"new_expected{suffix}"] = failing, new
    return table.reset_index(drop=True)


def _chance_of_failing(depth: np.ndarray, correlation: np.ndarray, phi: float) -> np.ndarray:
    """For each oligo and true share: the binomial tail, in as many independent reads as the oligo's are worth."""
    cases, index = np.unique(np.column_stack([depth, correlation.round(3)]), axis=0, return_inverse=True)
    reads = np.maximum(cases[:, 0].astype(int), 1)
    worth = effective_reads(reads, cases[:, 1])
    limit = (allowance(reads, phi) + 0.5) * worth / reads
    chance = betainc((limit + 0.5)[:, None], (worth - limit + 0.5)[:, None], _SHARES)
    return np.where(cases[:, :1] == 0, 1.0, chance)[index]


def _posterior(low: np.ndarray, depth: np.ndarray) -> np.ndarray:
    """Each oligo's chance of each true share, under the pool's distribution of shares as EM estimates it.

    Taking the observed share for the true one would count the baseline's noise a second time.
    """
    pairs, index, weight = np.unique(
        np.column_stack([low, depth - low]).round(1), axis=0, return_inverse=True, return_counts=True
    )
    likelihood = softmax(pairs @ np.log([_SHARES, 1 - _SHARES]), axis=1)
    prior = np.full(len(_SHARES), 1 / len(_SHARES))
    for _ in range(_EM_STEPS):
        prior *= (weight / (likelihood @ prior)) @ likelihood / weight.sum()
    return (likelihood * prior / (likelihood @ prior)[:, None])[index]
