"""Reads whose errors do not depend on the sequence, made without the package's simulators."""

import numpy as np
import pandas as pd

from damagepath.profiling.errors import SiteClasses, site_spectrum
from damagepath.settings.inputs import LibraryPaths
from damagepath.sites.counts import Sites, load_counts
from tests.helpers import stage_of

_BASES = np.frombuffer(b"ACGT", np.uint8)


def noisy_reads(rng, designs, count, deleted=0.0, substituted=0.0, inserted=0.0, runs_at=("", 0.0)):
    """The designs have one length. `runs_at` is a context, and how often its last two bases are lost together."""
    chosen = rng.integers(len(designs), size=count)
    bases = np.array([np.frombuffer(design.encode(), np.uint8) for design in designs])[chosen]
    kind = np.searchsorted(np.cumsum([deleted, substituted, inserted]), rng.random(bases.shape))
    others = _BASES[(np.searchsorted(_BASES, bases) + rng.integers(1, 4, bases.shape)) % 4]
    own, extra = np.choose(kind, [0, others, bases, bases]), np.where(kind == 2, rng.choice(_BASES, bases.shape), 0)
    if context := runs_at[0]:
        found = np.array([[design[k : k + 3] == context for k in range(len(design) - 2)] for design in designs])
        lost = found[chosen] & (rng.random((count, found.shape[1])) < runs_at[1])
        own[:, 1:-1][lost] = own[:, 2:][lost] = 0
    rows = np.stack([own, extra], axis=-1).reshape(count, -1).astype(np.uint8)
    return [row[row > 0].tobytes().decode() for row in rows]


def spectrum_of(folder, designs, reads):
    paths, sites = stage_of(folder, designs, reads), Sites(designs)
    tables = LibraryPaths(paths["alignments"], paths["errors"], paths["unknown"])
    counts = load_counts(tables, pd.Series([f"d{k}" for k in range(len(designs))]), sites)[2]
    return site_spectrum(SiteClasses.contexts(sites, sites.lengths.max()).sums(counts, enumerate(counts.errors)))
