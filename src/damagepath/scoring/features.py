"""What the scores know of a design: the classes of each of its sites, and measures of the whole."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from damagepath.sites.counts import Sites
from damagepath.sites.model import site_positions

# A word is a base with this many on each side, in base 5: the fifth letter lies beyond the design's end.
FLANK, LETTERS = 3, 5
LONGEST_RUN = 8
# The bases at each end that are compared one by one, which is where primers and indices lie.
END_BASES = 10


@dataclass(frozen=True)
class SiteClasses:
    word: np.ndarray
    position: np.ndarray
    # The length of the site's homopolymer, together with its base.
    run: np.ndarray

    @classmethod
    def of(cls, sites: Sites) -> "SiteClasses":
        run = (np.minimum(sites.run_length, LONGEST_RUN) - 1) * 4 + sites.bases
        return cls(words_of(sites, 2 * FLANK + 1, [-FLANK])[0], site_positions(sites), run)


def words_of(sites: Sites, length: int, offsets: Sequence[int]) -> list[np.ndarray]:
    """For each offset, the word that starts so many bases after each site."""
    gap = max(-min(offsets), max(offsets) + length - 1)
    places = np.arange(len(sites.bases), dtype=np.int32) + gap * (sites.design + 1)
    padded = np.full(len(sites.bases) + gap * (len(sites.lengths) + 1), LETTERS - 1, np.int32)
    padded[places] = sites.bases
    words = np.zeros(len(padded) - length + 1, np.int32)
    for shift in range(length):
        words *= LETTERS
        words += padded[shift : shift + len(words)]
    return [words[places + offset] for offset in offsets]


def margins(lengths: np.ndarray) -> np.ndarray:
    return np.minimum(END_BASES + 1, lengths // 4)


def inner_sites(sites: Sites) -> np.ndarray:
    """Those whose context is clear of both ends, so that a new header or index does not change it."""
    margin = margins(sites.lengths)
    spans = np.column_stack([margin, sites.lengths - 2 * margin, margin])
    return np.repeat(np.tile([0.0, 1.0, 0.0], len(spans)), spans.ravel())


def inner_word(words: np.ndarray, flank: int) -> np.ndarray:
    return words // LETTERS ** (FLANK - flank) % LETTERS ** (2 * flank + 1)


@dataclass(frozen=True)
class DesignFeatures:
    # The share of the inner sites in each context.
    contexts: np.ndarray
    # GC content, the share of bases that repeat the one before, and the longest homopolymer.
    summaries: np.ndarray
    ends: np.ndarray
    lengths: np.ndarray

    @classmethod
    def of(cls, sites: Sites) -> "DesignFeatures":
        contexts = sites.by_context(inner_sites(sites)) / (sites.lengths - 2 * margins(sites.lengths))[:, None]
        gc = sites.by_design((sites.bases == 1) | (sites.bases == 2)) / sites.lengths
        repeats = np.einsum("iaab->i", contexts.reshape(-1, 4, 4, 4))
        summaries = np.column_stack([gc, repeats, np.maximum.reduceat(sites.run_length, sites.starts[:-1])])
        offsets = np.arange(END_BASES)
        ends = sites.bases[np.hstack([sites.starts[:-1, None] + offsets, sites.starts[1:, None] - 1 - offsets])]
        return cls(contexts, summaries, ends, sites.lengths)

    def where(self, rows: np.ndarray) -> "DesignFeatures":
        return DesignFeatures(self.contexts[rows], self.summaries[rows], self.ends[rows], self.lengths[rows])

    def columns(self) -> np.ndarray:
        """For a regression: the contexts first, then GC content, and the bases of the two ends last."""
        gc, _, longest = self.summaries.T
        ends = (self.ends[:, :, None] == np.arange(4)).reshape(len(gc), -1)
        return np.column_stack([self.contexts, self.summaries, (gc - 0.5) ** 2, longest <= 3, ends])
