"""Mediators that no model can estimate, each with the reason."""

import numpy as np

from damagepath.errors import listed
from damagepath.mediation.linear import dependent_columns, linear_residuals, standardise

_MIN_ROWS, _MIN_EVENTS = 25, 12
# Above this many mediators, only pairs are compared: the full search takes their number cubed.
_MOST_FOR_FULL_SEARCH = 3000


def reasons_to_exclude(
    mediators: np.ndarray, names: list[str], event: np.ndarray, fixed: np.ndarray, fixed_names: list[str]
) -> dict[str, str]:
    """`fixed` holds the covariates and the exposure, which are known to be independent."""
    reasons = {}
    rows, events = np.count_nonzero(mediators, axis=0), np.count_nonzero(mediators[event], axis=0)
    for k, (name, spread) in enumerate(zip(names, np.ptp(mediators, axis=0), strict=True)):
        if spread == 0:
            reasons[name] = "constant"
        elif rows[k] < min(_MIN_ROWS, len(event)):
            reasons[name] = f"rare: non-zero in {rows[k]} rows, under {_MIN_ROWS}"
        elif events[k] < _MIN_EVENTS:
            reasons[name] = f"rare: non-zero in {events[k]} events, under {_MIN_EVENTS}"

    remaining = [k for k, name in enumerate(names) if name not in reasons]
    labels = [*fixed_names, *(names[k] for k in remaining)]
    if len(labels) < len(event) - 1 and len(remaining) <= _MOST_FOR_FULL_SEARCH:
        dependent = dependent_columns(np.hstack([fixed, mediators[:, remaining]]))
    else:
        dependent = _dependent_pairs(fixed, mediators[:, remaining])
    for k, others in dependent.items():
        reasons[labels[k]] = f"collinear with {listed(labels[j] for j in others)}"
    return reasons


def _dependent_pairs(fixed: np.ndarray, mediators: np.ndarray) -> dict[int, list[int]]:
    """As `dependent_columns`, for mediators that the fixed columns and at most one other determine."""
    offset = fixed.shape[1]
    residuals = linear_residuals(standardise(mediators), fixed)
    sizes = residuals.std(axis=0)
    dependent = {offset + int(k): list(range(offset)) for k in np.flatnonzero(sizes < 1e-5)}
    # Proportional columns have the same projections, up to sign, on any direction.
    directions = np.random.default_rng(0).standard_normal((4, len(fixed)))
    prints = np.abs(directions @ residuals / np.maximum(sizes, 1e-5)).round(4)
    first: dict[bytes, int] = {}
    for k in np.flatnonzero(sizes >= 1e-5).tolist():
        if (twin := first.setdefault(prints[:, k].tobytes(), k)) != k:
            dependent[offset + k] = [offset + twin]
    return dependent
