"""A medium's time to half at another temperature, by Arrhenius' law."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.constants import gas_constant, zero_Celsius
from scipy.special import chdtrc

from damagepath.decay.condition import Decay
from damagepath.decay.curves import Draws

# Past this ratio of an interval's ends, it says nothing of use.
WIDEST = 100
_SHAPE_LEVEL = 0.01
# A curve that bends, and is down to this by the first follow-up, does not show when it got there.
_NEARLY_GONE = np.log(0.1)
TOO_FAST, TOO_FEW = "too fast", "too few tubes"
NO_DECAY, OTHER_SHAPES, TOO_WIDE, NO_ENERGY = "too little decay", "shapes differ", "too wide", "one temperature"


@dataclass(frozen=True)
class Extrapolation:
    """Draws of the energy in kJ/mol, and of how many times slower than in the `reference` the DNA decays."""

    reference: Decay | None = None
    energy: np.ndarray | None = None
    slower: np.ndarray | None = None
    given: bool = False
    # Why the data cannot tell; empty if they can.
    obstacle: str = ""

    def time_to_half(self) -> np.ndarray:
        if self.reference is None or self.reference.draws is None or self.slower is None:
            return np.full(1, np.nan)
        return self.reference.draws.time_to(-np.log(2)) * self.slower


def interval(draws: np.ndarray | None) -> list[float]:
    """The median and the 95 % interval. The draws may be infinite."""
    return [np.nan] * 3 if draws is None else np.quantile(draws, [0.5, 0.025, 0.975], method="nearest").tolist()


def extrapolate(conditions: Sequence[Decay], temperature: float, energy: float) -> Extrapolation:
    """For the conditions of one medium. An `energy` above 0 serves where they cannot give their own."""
    too_fast = [
        not each.first_order and each.left(each.series.visits.index[1]).log < _NEARLY_GONE for each in conditions
    ]
    halves = {k: _log_times(each.draws, 0.5) for k, each in enumerate(conditions) if each.draws and not too_fast[k]}
    halves = {k: logs for k, logs in halves.items() if np.isfinite(interval(logs)).all()}
    usable = [conditions[k] for k in halves]
    several = len({each.series.temperature for each in conditions}) > 1
    if len({each.series.temperature for each in usable}) > 1:
        found = _fitted(usable, np.array(list(halves.values())), temperature)
    elif not (several or energy):
        found = Extrapolation(obstacle=NO_ENERGY)
    else:
        measured = all(each.draws for each in conditions)
        found = Extrapolation(obstacle=TOO_FAST if any(too_fast) else NO_DECAY if measured else TOO_FEW)
    if found.obstacle and energy and usable:
        nearest = min(usable, key=lambda each: abs(each.series.temperature - temperature))
        slower = np.exp(energy * (_coldness(temperature) - _coldness(nearest.series.temperature)))
        found = _judged(Extrapolation(nearest, np.full(1, energy), np.full(1, slower), given=True))
    return found


def _coldness(celsius: np.ndarray | float) -> np.ndarray | float:
    """1 / RT, in mol/kJ."""
    return 1000 / gas_constant / (celsius + zero_Celsius)


def _log_times(draws: Draws, share: float) -> np.ndarray:
    return np.log(np.maximum(draws.time_to(np.log(share)), 1e-300))


def _errors(draws: np.ndarray) -> np.ndarray:
    """From each row's 95 % interval, since few tubes give long tails."""
    return np.array([(high - low) / 3.92 for _, low, high in map(interval, draws)]) + 1e-3


def _fitted(conditions: list[Decay], halves: np.ndarray, temperature: float) -> Extrapolation:
    rng, coldness = np.random.default_rng(0), _coldness(np.array([each.series.temperature for each in conditions]))
    # Two phases leave the time to half unsure, and the time to a tenth often surer. Either gives the energy.
    ends = sorted(each.left(each.series.fitted[0].max()).log for each in conditions)
    tenths, lowest = (
        np.array([_log_times(each.draws, share) for each in conditions if each.draws])
        for share in (0.1, min(np.exp(ends[1]), 0.25))
    )
    with np.errstate(invalid="ignore"):
        shapes = np.nan_to_num(lowest - halves, nan=np.inf)
        logs = tenths if np.nan_to_num(_errors(tenths).sum(), nan=np.inf) < _errors(halves).sum() else halves
        shape, shape_errors = np.median(shapes, axis=1), np.nan_to_num(_errors(shapes), nan=np.inf)
    middles, errors = np.median(logs, axis=1), _errors(logs)
    design = np.column_stack([np.ones(len(conditions)), np.asarray(coldness) - np.mean(coldness)]) / errors[:, None]
    fit = np.linalg.lstsq(design, middles / errors)[0]
    misfit, df = ((design @ fit - middles / errors) ** 2).sum(), len(conditions) - 2
    # Where the temperatures disagree with the law, their own scatter sets the interval.
    unlawful = df > 0 and chdtrc(df, misfit) < 0.05
    widening = np.sqrt(misfit / rng.chisquare(df, logs.shape[1])) if unlawful else 1.0
    start, energy = (
        rng.multivariate_normal([0, 0], np.linalg.inv(design.T @ design), logs.shape[1]).T * widening + fit[:, None]
    )
    there, surest = start + energy * (_coldness(temperature) - np.mean(coldness)), int(errors.argmin())
    found = Extrapolation(conditions[surest], energy, np.exp(np.clip(there - logs[surest], -600, 600)))
    return replace(found, obstacle=OTHER_SHAPES) if _differ(shape, shape_errors, conditions) else _judged(found)


def _differ(shapes: np.ndarray, errors: np.ndarray, conditions: list[Decay]) -> bool:
    """A shape is the log of the time to the lowest share that two curves reach, over the time to half."""
    if all(each.first_order for each in conditions) or (known := np.isfinite(shapes) & np.isfinite(errors)).sum() < 2:
        return False
    weights = 1 / (errors[known] ** 2 + 0.1**2)
    misfit = weights @ (shapes[known] - np.average(shapes[known], weights=weights)) ** 2
    return bool(chdtrc(known.sum() - 1, misfit) < _SHAPE_LEVEL)


def _judged(found: Extrapolation) -> Extrapolation:
    _, low, high = interval(found.time_to_half())
    return found if high <= WIDEST * low else replace(found, obstacle=TOO_WIDE)
