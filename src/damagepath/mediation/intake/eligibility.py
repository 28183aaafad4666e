"""Mediators that no model can estimate, each with the reason."""

import numpy as np
import pandas as pd

from damagepath.errors import listed
from damagepath.mediation.blocks import column_blocks
from damagepath.mediation.models.cox import RiskSets
from damagepath.parallel import ordered_map
from damagepath.stats.linear import dependent_columns, orthonormal, project_out, standardise

_MIN_ROWS, _MIN_EVENTS = 25, 12
MOST_GAPS = 0.3
# Above this many mediators, only pairs are compared: the full search takes their number cubed.
_MOST_FOR_FULL_SEARCH = 3000


def reasons_to_exclude(
    mediators: np.ndarray,
    names: list[str],
    risk_sets: RiskSets,
    fixed: np.ndarray,
    fixed_names: list[str],
    gaps: np.ndarray,
    threads: int,
) -> dict[str, str]:
    """`fixed` holds the covariates and the exposure, which are known to be independent. `gaps` are counts."""
    reasons: dict[str, str] = {}
    event = risk_sets.event

    def faults(block: slice) -> dict[str, str]:
        values, found = mediators[:, block], {}
        rows, events = np.count_nonzero(values, axis=0), np.count_nonzero(values[event], axis=0)
        constant, separating = np.ptp(values, axis=0) == 0, risk_sets.separating(values)
        if (missing := gaps[block]).any():
            # The mean that stands in each gap is no measurement, and may be rounded.
            rows, constant = rows - missing, np.ptp(values, axis=0) <= 1e-12 * np.abs(values[0])
        patchy = missing > MOST_GAPS * len(event)
        for k in np.flatnonzero(patchy | constant | separating | (rows < _MIN_ROWS) | (events < _MIN_EVENTS)).tolist():
            name = names[block.start + k]
            if patchy[k]:
                found[name] = f"missing in {missing[k]:,} rows, over {MOST_GAPS:.0%}"
            elif constant[k]:
                found[name] = "constant"
            elif rows[k] < min(_MIN_ROWS, len(event) - missing[k]):
                found[name] = f"rare: non-zero in {rows[k]} rows, under {_MIN_ROWS}"
            elif events[k] < _MIN_EVENTS:
                found[name] = f"rare: non-zero in {events[k]} events, under {_MIN_EVENTS}"
            elif separating[k]:
                found[name] = "separates the events from the other rows"
        return found

    for found in ordered_map(faults, column_blocks(*mediators.shape), threads):
        reasons |= found
    remaining = np.flatnonzero([name not in reasons for name in names])
    labels = fixed_names + [name for name in names if name not in reasons]
    if len(labels) < len(event) - 1 and len(remaining) <= _MOST_FOR_FULL_SEARCH:
        dependent = dependent_columns(np.hstack([fixed, mediators[:, remaining]]))
    else:
        dependent = _dependent_pairs(fixed, mediators, remaining, threads)
    for k, others in dependent.items():
        reasons[labels[k]] = f"collinear with {listed(labels[j] for j in others)}"
    return reasons


def _dependent_pairs(
    fixed: np.ndarray, mediators: np.ndarray, columns: np.ndarray, threads: int
) -> dict[int, list[int]]:
    """As `dependent_columns`, for the `columns` that the fixed ones and at most one other determine."""
    offset, basis = fixed.shape[1], orthonormal(fixed)
    # Proportional columns have the same projections, up to sign, on any direction.
    directions = np.random.default_rng(0).standard_normal((4, len(fixed)))
    sizes, prints = np.empty(len(columns)), np.empty((4, len(columns)))

    def measure(block: slice) -> None:
        residuals = project_out(standardise(mediators[:, columns[block]]), basis)
        sizes[block] = residuals.std(axis=0)
        prints[:, block] = np.abs(directions @ residuals / np.maximum(sizes[block], 1e-5)).round(4)

    list(ordered_map(measure, column_blocks(len(fixed), len(columns)), threads))
    dependent = {offset + int(k): list(range(offset)) for k in np.flatnonzero(sizes < 1e-5)}
    first: dict[bytes, int] = {}
    may_repeat = pd.Index(prints[0] + 1e6 * prints[1]).duplicated(keep=False)
    for k in np.flatnonzero((sizes >= 1e-5) & may_repeat).tolist():
        if (twin := first.setdefault(prints[:, k].tobytes(), k)) != k:
            dependent[offset + k] = [offset + twin]
    return dependent
