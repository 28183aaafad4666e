"""An experiment as counts, in which tubes that were treated alike still differ."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

_BASES, _RATE = 100, 0.01


@dataclass(frozen=True)
class Treatment:
    """What storage does in one condition. Each is a step between the baseline and the first follow-up."""

    # The exposure's effect on the log share and on the log error rate, and the change in that rate for all.
    share_slope: float = 0.0
    rate_slope: float = 0.0
    rate_change: float = 0.0
    # The spread of the designs' log shares, and the share of designs that vanish.
    drift: float = 0.0
    lost: float = 0.0
    # How much each of the first three differs between tubes, at baseline as well.
    scatter: float = 0.03


@dataclass(frozen=True)
class Experiment:
    libraries: pd.DataFrame
    exposure: np.ndarray
    # By library and design.
    reads: np.ndarray
    errors: np.ndarray
    bases: np.ndarray


def simulate_experiment(
    treatments: Mapping[str, Treatment],
    seed: int,
    replicates: int = 3,
    times: Sequence[float] = (0, 2, 4, 7),
    control: bool = False,
    exposure: np.ndarray | None = None,
) -> Experiment:
    """Each condition has baselines of its own. The `exposure` is in standard deviations, and random by default."""
    rng = np.random.default_rng([seed, 4])
    x = rng.standard_normal(2000) if exposure is None else exposure
    abundance, quality = rng.lognormal(0.1 * x, 0.5), rng.lognormal(0, 0.25, len(x))
    plan = [(time, "followup" if time else "baseline") for time in times for _ in range(replicates)]
    rows: list[tuple[str, float, str, str]] = []
    reads, errors = [], []
    for name, given in treatments.items():
        for time, role in plan + [(0, "control")] * control:
            aged, own = float(time > 0), given.scatter * rng.standard_normal(3)
            shares = abundance * rng.lognormal(
                (aged * given.share_slope + own[0]) * x, np.hypot(aged * given.drift, 0.05)
            )
            shares *= rng.random(len(x)) >= aged * given.lost
            reads.append(rng.poisson(rng.uniform(30, 90) * shares / shares.mean()))
            change = aged * (given.rate_change + given.rate_slope * x) + own[1] + own[2] * x
            errors.append(rng.poisson(reads[-1] * _BASES * _RATE * quality * np.exp(change)))
            rows.append((f"tube{len(rows)}", time, role, name))
    libraries = pd.DataFrame(rows, columns=["library", "time", "role", "condition"])
    return Experiment(libraries, x, np.array(reads), np.array(errors), _BASES * np.array(reads))
