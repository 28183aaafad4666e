"""Ageing or noise: how many oligos would fail with no change from baseline, by resampling alone?"""

import numpy as np
import pandas as pd
from scipy.special import bdtrc, softmax

from damagepath.cohort.outcome import Series, allowance, read_series
from damagepath.cohort.split import read_split
from damagepath.files.tables import write_result
from damagepath.settings.inputs import SeriesPaths
from damagepath.settings.stages import OutcomeSettings

# Shares of low-quality reads that an oligo may truly have; even on the scale of binomial noise.
_SHARES = np.sin(np.linspace(0.002, np.pi / 2 - 0.002, 120)) ** 2
_EM_STEPS = 300


def write_noise(paths: SeriesPaths, split: str, output: str, settings: OutcomeSettings) -> None:
    write_result(noise(read_series(paths, read_split(split)), settings.tau, settings.phi), output, "noise", settings)


def noise(series: Series, tau: float, phi: float) -> pd.DataFrame:
    """One row for each control and follow-up, over the analysed oligos.

    `failing` counts all oligos past the threshold in a library; `new_failures` only those not past it before.
    """
    libraries = series.libraries.sort_values("time")
    baseline = series.distances[libraries["library"][libraries["role"] == "baseline"].item()]
    analysed = ~series.half_b.fails(tau, phi)
    posterior = _posterior(baseline.low_quality(tau), baseline.depth())[analysed]
    surviving, survival_chance = np.ones(analysed.sum(), dtype=bool), np.ones_like(posterior)
    rows = []
    for library in libraries[libraries["role"] != "baseline"].itertuples():
        reads = series.distances[library.library]
        depth, fails = reads.depth()[analysed], reads.fails(tau, phi)[analysed]
        depths, index = np.unique(depth, return_inverse=True)
        chance = bdtrc(allowance(depths, phi)[:, None], depths[:, None], _SHARES)
        chance = np.where(depths[:, None] == 0, 1.0, chance)[index]
        expected = (posterior * chance).sum(axis=1)
        row = {
            "library": library.library,
            "time": library.time,
            "role": library.role,
            "oligos": len(depth),
            "no_reads": (depth == 0).sum(),
            "failing": fails.sum(),
            "failing_expected": expected.sum(),
            "new_failures": np.nan,
            "new_expected": np.nan,
        }
        if library.role == "followup":
            row |= {
                "new_failures": (fails & surviving).sum(),
                "new_expected": (posterior * survival_chance * chance).sum(),
            }
            surviving &= ~fails
            survival_chance *= 1 - chance
        rows.append(row)
    return pd.DataFrame(rows)


def _posterior(low: np.ndarray, depth: np.ndarray) -> np.ndarray:
    """Each oligo's chance of each true share, under the pool's distribution of shares as EM estimates it.

    Taking the observed share for the true one would count the baseline's noise a second time.
    """
    pairs, index, weight = np.unique(
        np.column_stack([low, depth - low]), axis=0, return_inverse=True, return_counts=True
    )
    likelihood = softmax(pairs @ np.log([_SHARES, 1 - _SHARES]), axis=1)
    prior = np.full(len(_SHARES), 1 / len(_SHARES))
    for _ in range(_EM_STEPS):
        prior *= (weight / (likelihood @ prior)) @ likelihood / weight.sum()
    return (likelihood * prior / (likelihood @ prior)[:, None])[index]
