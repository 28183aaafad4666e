"""The time until a file has too few molecules left to be read."""

from dataclasses import dataclass

import numpy as np

from damagepath.decay.curves import Draws

# What the forecast itself may be off by, as a factor on the molecules.
_FORECAST_ERROR = 1.25


@dataclass(frozen=True)
class Reserve:
    """Molecules per design."""

    # Those stored, with their 95 % interval; and whether the tube may hold more, since reads of a part gave that.
    stored: tuple[float, float, float]
    at_least: bool
    # Those at which just enough designs come back, and those at which the file is safely readable.
    needed: tuple[float, float]
    # By what share the molecules that are needed grow, for each share by which the errors do.
    sensitivity: float


def lifetimes(draws: Draws, reserve: Reserve, error_growth: float) -> np.ndarray:
    """For each curve. `error_growth` is the share by which the errors grow in a unit of time."""
    rng, (middle, low, high), count = np.random.default_rng(1), np.log(reserve.stored), len(draws.slow)
    stored = rng.normal(middle, (high - low) / 3.92, count)
    needed = rng.uniform(
        np.log(reserve.needed[0] / _FORECAST_ERROR), np.log(reserve.needed[1] * _FORECAST_ERROR), count
    )
    return draws.time_to(needed - stored, max(error_growth, 0) * reserve.sensitivity)
