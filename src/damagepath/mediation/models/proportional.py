"""The score test of proportional hazards, as `cox.zph` of R's survival package has had it since version 3."""

import numpy as np

from damagepath.mediation.models.cox import RiskSets


def trend_scores(risk_sets: RiskSets, eta: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """For each column, the z-score of adding its product with time to the fitted model `eta`. NaN without a trend."""
    clock, centred = _share_failed(risk_sets), columns - columns.mean(axis=0)
    plain, cross, square = (risk_sets.information(eta, centred, clock**power) for power in range(3))
    variances = (square - cross @ np.linalg.solve(plain, cross)).diagonal()
    scores = clock @ risk_sets.schoenfeld(eta, centred)
    return scores / np.sqrt(np.where(variances > 1e-8 * plain.diagonal(), variances, np.nan))


def _share_failed(risk_sets: RiskSets) -> np.ndarray:
    """Time on Kaplan and Meier's scale, just before each event. Late outliers then have no undue weight."""
    times, place, events = np.unique(risk_sets.time[risk_sets.event], return_inverse=True, return_counts=True)
    entered = risk_sets.n if risk_sets.entry is None else np.searchsorted(np.sort(risk_sets.entry), times)
    surviving = np.cumprod(1 - events / (entered - np.searchsorted(np.sort(risk_sets.time), times)))
    return 1 - np.append(1, surviving)[place]
