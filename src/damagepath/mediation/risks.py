"""Effects as differences in the risk of an event by a horizon. Unlike hazard ratios, these add up.

Each subject keeps its covariates and its own deviation in every mediator. The exposure is set for the direct path and
for the mediated one apart, and the risks are averaged over the subjects. Errors come from the delta method.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from damagepath.errors import UsageError
from damagepath.mediation.sample import OutcomeModel, Sample
from damagepath.stats.linear import Z_95

_CURVE_POINTS = 100
# Whether the exposure is raised for the direct path, for the mediators themselves, and for the hidden factors.
_WORLDS = {"unexposed": (0, 0, 0), "direct": (1, 0, 0), "beside_factors": (1, 1, 0), "exposed": (1, 1, 1)}
_PARTS = {"total": ("exposed", "unexposed"), "direct": ("direct", "unexposed"), "mediated": ("exposed", "direct")}
_FACTOR_PARTS = {
    "factors": ("exposed", "beside_factors"),
    "total_without_factors": ("beside_factors", "unexposed"),
    "mediated_without_factors": ("beside_factors", "direct"),
}


@dataclass(frozen=True)
class Risks:
    table: pd.DataFrame
    # The mean risk by each time, in each of the worlds above.
    curves: pd.DataFrame
    notes: list[str]


def choose_horizon(sample: Sample, wanted: float | None) -> float:
    """By default the median follow-up, in round figures."""
    time, events = sample.time[sample.time >= 0], sample.time[sample.event]
    if wanted is None:
        median = max(np.median(time), np.quantile(events, 0.25))
        return next(
            (value for digits in (2, 3) if events.min() <= (value := float(f"{median:.{digits}g}")) <= time.max()),
            float(median),
        )
    if not events.min() <= wanted <= time.max():
        raise UsageError(
            f"The horizon is {wanted:g}, but the first event is at {events.min():g} and follow-up ends at "
            f"{time.max():g}. Choose a time between them."
        )
    return float(wanted)


def risk_differences(sample: Sample, model: OutcomeModel, horizon: float) -> Risks:
    worlds = _Worlds(sample, model)
    parts = _PARTS | _FACTOR_PARTS if model.has_factors else _PARTS
    means = {name: worlds.mean_risk(raised, horizon) for name, raised in _WORLDS.items()}
    found = {
        part: (means[one][0] - means[other][0], means[one][1] - means[other][1]) for part, (one, other) in parts.items()
    }
    rows = {
        part: (value, *np.clip(value + Z_95 * np.linalg.norm(error) * np.array([-1, 1]), -1, 1))
        for part, (value, error) in found.items()
    }
    rows["share"] = _ratio(*found["mediated"], *found["total"])
    table = pd.DataFrame(rows, index=["estimate", "low", "high"]).T
    # Near a risk of 0 or 1 the slope says little. So intervals also hold what the ends of each path's interval give.
    for risks in _edges(sample, model, horizon):
        values = pd.Series({part: risks[one] - risks[other] for part, (one, other) in parts.items()})
        values["share"] = values["mediated"] / values["total"] if values["total"] else np.nan
        table["low"], table["high"] = np.fmin(table["low"], values), np.fmax(table["high"], values)
    table = table.loc[list(dict.fromkeys([*_PARTS, "share", *parts]))].reset_index(names="part")
    table = table.assign(horizon=horizon, contrast=worlds.contrast, reference_risk=means["unexposed"][0])
    return Risks(table, worlds.curves(horizon), _notes(sample, horizon))


def _edges(sample: Sample, model: OutcomeModel, horizon: float) -> Iterator[dict[str, float]]:
    """Each world's risk at either end of the interval of the direct path, and of that through the factors."""

    def risks_at(step: np.ndarray) -> dict[str, float]:
        moved = replace(model, coefficients=model.coefficients + step, eta=model.eta + model.columns @ step)
        worlds = _Worlds(sample, moved)
        return {name: worlds.mean_risk(raised, horizon)[0] for name, raised in _WORLDS.items()}

    direct = np.eye(len(model.coefficients))[0]
    for path in (direct, model.factors.estimates):
        if (variance := path @ model.covariance @ path) > 0:
            for step in np.outer([-Z_95, Z_95], model.covariance @ path / np.sqrt(variance)):
                yield (risks := risks_at(step))
                if path is direct and model.doubt:
                    # Doubt about the mediators moves risk between the direct and the mediated part, and not the total.
                    further = risks_at(step * np.sqrt(1 + model.doubt / variance))
                    yield risks | {"direct": risks["unexposed"] + further["direct"] - further["unexposed"]}


class _Worlds:
    def __init__(self, sample: Sample, model: OutcomeModel) -> None:
        self._sample, self._model, risk_sets = sample, model, model.risk_sets
        x, levels = model.columns[:, 0], np.unique(sample.exposure)
        # How far each subject's exposure is moved, in standard deviations, if it is not raised and if it is.
        if len(levels) == 2:
            self._moves = x.min() - x, x.max() - x
            self.contrast = sample.contrast or f"{levels[1]:g} against {levels[0]:g}"
        else:
            self._moves = np.zeros_like(x), np.ones_like(x)
            self.contrast = f"one standard deviation ({sample.exposure.std():.3g}) more"
        self._strata = np.zeros(len(x), int) if sample.strata is None else sample.strata
        self._steps, self._times = risk_sets.hazard_steps(model.eta), sample.time[sample.event]
        self._at_risk_means = model.columns[sample.event] - risk_sets.schoenfeld(model.eta, model.columns)
        sizes, directions = np.linalg.eigh(model.covariance)
        self._root = directions * np.sqrt(sizes.clip(0))

    def _slopes(self, raised: tuple[int, ...]) -> list[tuple[np.ndarray, np.ndarray]]:
        """For each path, every subject's move, and what a unit of it does to each column."""
        model = self._model
        paths = np.eye(model.columns.shape[1])[0], model.own.estimates, model.factors.estimates
        return [(self._moves[level], path) for level, path in zip(raised, paths, strict=True)]

    def _relative_hazards(self, raised: tuple[int, ...]) -> np.ndarray:
        model = self._model
        eta = model.eta + sum(move * (path @ model.coefficients) for move, path in self._slopes(raised))
        # Rows of a level without events have a time of -1, and no hazard.
        return np.exp((eta - model.eta.max()).clip(None, 300)) * (self._sample.time >= 0)

    def _by_stratum(self, per_event: np.ndarray, horizon: float) -> np.ndarray:
        strata = self._strata[self._sample.event]
        return np.bincount(strata, per_event * (self._times <= horizon), self._strata.max() + 1)

    def mean_risk(self, raised: tuple[int, ...], horizon: float) -> tuple[float, np.ndarray]:
        """With the parts of its error, which are independent and so add in squares."""
        model, slopes, relative = self._model, self._slopes(raised), self._relative_hazards(raised)
        hazards = self._by_stratum(self._steps, horizon)[self._strata] * relative
        risks, n = -np.expm1(-hazards), len(hazards)
        by_eta = hazards * np.exp(-hazards) / n
        by_baseline = np.bincount(self._strata, relative * np.exp(-hazards) / n)
        by_event = by_baseline[self._strata[self._sample.event]] * self._steps * (self._times <= horizon)
        direct, own, factors = (by_eta @ move for move, _ in slopes)
        by_coefficient = by_eta @ model.columns - by_event @ self._at_risk_means
        by_coefficient += sum(by_eta @ move * path for move, path in slopes)
        by_subject = (risks - risks.mean()) / n
        by_subject += (own * model.own.influence + factors * model.factors.influence) @ model.coefficients
        by_choice = np.sqrt(model.doubt) * (direct - own)
        return float(risks.mean()), np.concatenate([by_coefficient @ self._root, by_event, by_subject, [by_choice]])

    def curves(self, horizon: float) -> pd.DataFrame:
        times = np.quantile(self._times, np.linspace(0, 1, _CURVE_POINTS), method="nearest")
        times = np.union1d(times, horizon)
        baselines = np.array([self._by_stratum(self._steps, time) for time in times])[:, self._strata]
        risks = {
            name: -np.expm1(-baselines * self._relative_hazards(_WORLDS[name])).mean(axis=1)
            for name in ("unexposed", "direct", "exposed")
        }
        return pd.DataFrame({"time": times, **risks})


def _ratio(top: float, top_error: np.ndarray, bottom: float, bottom_error: np.ndarray) -> tuple[float, float, float]:
    """With Fieller's interval, which has no bounds if that of the denominator holds 0."""
    a = bottom**2 - Z_95**2 * bottom_error @ bottom_error
    b = top * bottom - Z_95**2 * top_error @ bottom_error
    c = top**2 - Z_95**2 * top_error @ top_error
    if a <= 0:
        return top / bottom if bottom else np.nan, -np.inf, np.inf
    half = np.sqrt(max(b**2 - a * c, 0))
    return top / bottom, (b - half) / a, (b + half) / a


def _notes(sample: Sample, horizon: float) -> list[str]:
    if sample.strata is None:
        return []
    rows = pd.DataFrame({"time": sample.time, "event": sample.event, "stratum": sample.strata})
    last = rows.groupby("stratum").tail(1)
    if not (short := int(((last["time"] < horizon) & ~last["event"]).sum())):
        return []
    return [
        f"In {short} of {len(last)} strata, follow-up ends before the horizon of {horizon:g}, so their risks are too "
        "low. Give an earlier --horizon."
    ]
