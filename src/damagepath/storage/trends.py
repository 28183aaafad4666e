"""What storage itself changed: error rates and the share of reads over time, and whether the exposure alters that."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from damagepath.cohort.exposure import Predictors, weighted_residuals
from damagepath.designs.contexts import MEDIATORS
from damagepath.mediation.linear import Z_95, bonferroni, two_sided_p

MOLECULES, FRAGMENTS = "molecules", "fragments"
# With fewer events than this in a library, its rate is too far from normal for a slope.
_FEWEST_EVENTS = 20


@dataclass(frozen=True)
class Measures:
    """Events and opportunities for them, with an axis each for the libraries, the oligos and the `names`."""

    names: Sequence[str]
    events: np.ndarray
    at_risk: np.ndarray


@dataclass(frozen=True)
class Storage:
    rates: pd.DataFrame
    trends: pd.DataFrame
    loss: pd.DataFrame


def storage(
    libraries: pd.DataFrame, measures: Iterable[Measures], reads: np.ndarray, predictors: Predictors
) -> Storage:
    """`libraries` has `library`, `time` and `role`, and `reads` a row for each of them, over the whole pool."""
    libraries = libraries[["library", "time", "role"]].reset_index(drop=True)
    # Each oligo weighs the same in every library, so a change in who is read cannot pass for a change in damage.
    weights = np.where(reads.all(axis=0), 1 / (1 / np.maximum(reads, 1)).sum(axis=0), 0)
    weights = np.minimum(weights, np.quantile(weights[weights > 0], 0.9) if weights.any() else 0)
    free = weighted_residuals(predictors.exposure, predictors.basis(), weights)
    parts = [_over_time(libraries, each, reads, weights, free) for each in measures]
    loss, lost = _loss(libraries, reads, predictors.free_exposure())
    trends = pd.concat([*(part[1] for part in parts), lost], ignore_index=True)
    by_context = trends["measure"].isin(MEDIATORS).to_numpy()
    tests = np.where(by_context, by_context.sum(), (~by_context).sum())
    trends["p_adjusted"] = bonferroni(two_sided_p(trends["slope"], trends["slope_se"]), tests)
    # A rate that starts higher may gain the same amount or the same share, and neither is faster ageing.
    relative, absolute = (trends[name] / trends[f"{name}_se"] for name in ("exposure_slope", "exposure_gain"))
    agreed = np.where(relative * absolute < 0, 0, np.minimum(relative.abs(), absolute.abs()))
    trends["p_exposure_adjusted"] = bonferroni(two_sided_p(agreed, np.ones(1)), tests)
    return Storage(pd.concat([part[0] for part in parts], ignore_index=True), trends, loss)


def _trend(libraries: pd.DataFrame) -> np.ndarray:
    """Weights that give the least-squares slope in time. Controls have none."""
    time = libraries["time"].where(libraries["role"] != "control")
    return ((time - time.mean()) / ((time - time.mean()) ** 2).sum()).fillna(0).to_numpy()


@np.errstate(divide="ignore", invalid="ignore")
def _over_time(
    libraries: pd.DataFrame, measures: Measures, reads: np.ndarray, weights: np.ndarray, x: np.ndarray
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Errors come from each oligo's influence on an estimate, so they allow for overdispersion."""
    baseline, trend = int(np.argmax(libraries["role"] == "baseline")), _trend(libraries)
    size = measures.at_risk.sum(axis=0) / np.maximum(reads.sum(axis=0), 1)[:, None]
    weight = weights[:, None] * size * measures.at_risk.all(axis=0)
    weight /= weight.sum(axis=0)
    own = measures.events / np.maximum(measures.at_risk, 1e-9)
    rates = np.einsum("im,lim->lm", weight, own)
    influence = weight * (own / rates[:, None, :] - 1)

    def with_interval(name: str, prefix: str, values: np.ndarray, influences: np.ndarray) -> dict[str, np.ndarray]:
        margin = np.exp(Z_95 * np.linalg.norm(influences, axis=1))
        return {
            name: values.ravel(),
            f"{prefix}low": (values / margin).ravel(),
            f"{prefix}high": (values * margin).ravel(),
        }

    controls = (libraries["role"] == "control").to_numpy() / (libraries["role"] == "control").sum()
    unaged = np.exp(controls @ np.log(rates)), np.tensordot(controls, influence, 1)
    table = libraries.loc[libraries.index.repeat(len(measures.names))].assign(
        measure=np.tile(measures.names, len(libraries)),
        **with_interval("rate", "", rates, influence),
        **with_interval("ratio", "ratio_", rates / rates[baseline], influence - influence[baseline]),
        **with_interval("control_ratio", "control_", rates / unaged[0], influence - unaged[1]),
    )
    enough = np.where((measures.events.sum(axis=1)[trend != 0] >= _FEWEST_EVENTS).all(axis=0), 1, np.nan)
    columns = {"slope": trend @ np.log(rates), "slope_se": np.linalg.norm(np.tensordot(trend, influence, 1), axis=0)}
    for name, scale in (("exposure_slope", rates), ("exposure_gain", np.ones_like(rates))):
        columns[name], columns[f"{name}_se"] = _slope(np.einsum("lm,lim->im", trend[:, None] / scale, own), x, weight)
    return table, pd.DataFrame({"measure": measures.names, **{name: v * enough for name, v in columns.items()}})


def _slope(values: np.ndarray, x: np.ndarray, weight: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Weighted least squares of each column on `x`, with robust errors. Each column's weights add up to 1."""
    centred = x[:, None] - x @ weight
    lever = weight * centred / (weight * centred**2).sum(axis=0)
    slope = (lever * values).sum(axis=0)
    return slope, np.linalg.norm(lever * (values - (weight * values).sum(axis=0) - centred * slope), axis=0)


def _loss(libraries: pd.DataFrame, reads: np.ndarray, x: np.ndarray) -> tuple[pd.DataFrame, pd.DataFrame]:
    """How the log share of reads follows the exposure in each library, against how it does at baseline."""
    baseline, slopes, influences = int(np.argmax(libraries["role"] == "baseline")), [], []
    for counts in reads:
        slope, observed = 0.0, counts @ x / counts.sum()
        for _ in range(20):
            shares = np.exp(slope * x) / np.exp(slope * x).sum()
            variance = shares @ (x - shares @ x) ** 2
            slope += np.clip((observed - shares @ x) / variance, -1, 1)
        slopes.append(slope)
        influences.append((x - observed) * (counts / counts.sum() - shares) / variance)
    change = np.array(slopes) - slopes[baseline]
    errors = np.linalg.norm(np.array(influences) - influences[baseline], axis=1)
    pair = reads + reads[baseline]
    share = (reads.sum(axis=1) / pair.sum(axis=1))[:, None]
    pearson = (reads - share * pair) ** 2 / np.maximum(pair * share * (1 - share), 1e-9)
    table = libraries.assign(
        designs=reads.shape[1],
        no_reads=(reads == 0).sum(axis=1),
        overdispersion=np.where(libraries.index == baseline, np.nan, pearson.sum(axis=1) / (pair > 0).sum(axis=1)),
        slope=change,
        se=errors,
        low=change - Z_95 * errors,
        high=change + Z_95 * errors,
    )
    slope, error = _trend(libraries) @ change, np.linalg.norm(_trend(libraries) @ np.array(influences))
    row = {"exposure_slope": slope, "exposure_slope_se": error, "exposure_gain": slope, "exposure_gain_se": error}
    return table, pd.DataFrame([{"measure": MOLECULES, **row}])
