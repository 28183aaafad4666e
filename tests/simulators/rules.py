"""The paper's rules for coverage and failure, at the default settings, written apart from the analysis's own."""

import numpy as np

from damagepath.settings.stages import CoverageSettings, OutcomeSettings


def errors_allowed(lengths: np.ndarray) -> np.ndarray:
    """The greatest distance of a read that is not of low quality."""
    return np.floor(OutcomeSettings.default().tau * lengths + 1e-9).astype(int)


def fails(low_quality: np.ndarray, reads: np.ndarray) -> np.ndarray:
    return (low_quality > OutcomeSettings.default().phi * reads + 1e-9) | (reads == 0)


def covered(baseline: np.ndarray, followups: np.ndarray) -> np.ndarray:
    least = CoverageSettings.default()
    too_few = (followups > 0) & (followups < least.min_followup_reads)
    return (baseline >= least.min_baseline_reads) & ~too_few.any(axis=0)
