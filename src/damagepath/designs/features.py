"""The sequence features of Li, Wu and Zhang (2026), supplement S3."""

import numpy as np
import pandas as pd
from scipy.special import entr

from damagepath.designs.contexts import blocks, encode, site_counts

FEATURES = ("length", "gc", "max_homopolymer", "homopolymer_load", "entropy3", "gc_heterogeneity")
GC_WINDOW = 12
_LOADED_RUN = 3


def sequence_features(sequences: list[str]) -> pd.DataFrame:
    """One row for each sequence. Each must fill at least one GC window."""
    return pd.concat((_features(sequences[rows]) for rows in blocks(list(map(len, sequences)))), ignore_index=True)


def _features(sequences: list[str]) -> pd.DataFrame:
    bases, starts = encode(sequences)
    lengths = np.diff(starts)
    strong = np.concatenate([[0], np.cumsum((bases == 1) | (bases == 2))])

    begins_run = np.concatenate([[True], bases[1:] != bases[:-1]])
    begins_run[starts[:-1]] = True
    run_starts = np.flatnonzero(begins_run)
    runs = np.diff(run_starts, append=len(bases))
    first_run = np.searchsorted(run_starts, starts[:-1])

    windows = lengths // GC_WINDOW
    owner = np.repeat(np.arange(len(lengths)), windows)
    window_start = starts[owner] + GC_WINDOW * (np.arange(len(owner)) - (np.cumsum(windows) - windows)[owner])
    local = strong[window_start + GC_WINDOW] - strong[window_start]
    variance = np.bincount(owner, local**2) / windows - (np.bincount(owner, local) / windows) ** 2

    return pd.DataFrame(
        {
            "length": lengths,
            "gc": np.diff(strong[starts]) / lengths,
            "max_homopolymer": np.maximum.reduceat(runs, first_run),
            "homopolymer_load": np.add.reduceat((runs >= _LOADED_RUN).astype(int), first_run),
            "entropy3": entr(site_counts(sequences) / (lengths - 2)[:, None]).sum(axis=1) / np.log(2),
            "gc_heterogeneity": np.sqrt(variance.clip(0)) / GC_WINDOW,
        }
    )
