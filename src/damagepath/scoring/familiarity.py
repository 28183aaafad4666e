"""Whether a design is like those that a model learnt from, and how much of a whole-design regression holds for it."""

from dataclasses import dataclass

import numpy as np

from damagepath.scoring.features import END_BASES, DesignFeatures

# Each measure may take this share of the known designs for strange, on each side that it judges.
_TAIL = 0.002
_SLACK, _LENGTH_SLACK = 0.05, 0.1
# A regression counts for nothing once a design's composition is this share of the known range beyond that range.
_FADED = 0.25
# Each measure: its name in `unfamiliar_in`, and the words for a design below and above its range.
_MEASURES = (
    ("trinucleotides", "", "an unusual mix of trinucleotides"),
    ("first or last bases", "", f"the first {END_BASES} bases are new"),
    ("first or last bases", "", f"the last {END_BASES} bases are new"),
    ("GC content", "GC content under {:.0%}", "GC content over {:.0%}"),
    ("repeated bases", "under {:.0%} of bases repeat the one before", "over {:.0%} of bases repeat the one before"),
    ("longest homopolymer", "no homopolymer reaches {:.0f} bases", "a homopolymer of over {:.0f} bases"),
    ("length", "shorter than {:.0f} bases", "longer than {:.0f} bases"),
)
_ENDS, _SUMMARIES, _COMPOSITION = slice(1, 3), slice(3, 6), [0, 3, 4]


@dataclass(frozen=True)
class Judged:
    """Designs against a `Familiarity`."""

    # For each design and measure: -1 below what is known, 1 above it, and else 0.
    sides: np.ndarray
    # The columns of a regression, less their known means. They are 0 for whatever is too new to learn of.
    columns: np.ndarray


@dataclass(frozen=True)
class Familiarity:
    centre: np.ndarray
    whitening: np.ndarray
    # How unexpected each base is at each place near the ends.
    surprise: np.ndarray
    column_means: np.ndarray
    lowest: np.ndarray
    highest: np.ndarray

    @classmethod
    def of(cls, known: DesignFeatures) -> "Familiarity":
        count, centre = len(known.lengths), known.contexts.mean(axis=0)
        # Contexts overlap, so some combinations never vary; the ridge also steadies a small pool's covariance.
        ridge = (0.02 + len(centre) / count) / len(centre) / known.lengths.mean()
        sizes, directions = np.linalg.eigh((known.contexts - centre).T @ (known.contexts - centre) / count)
        shares = ((known.ends[:, :, None] == np.arange(4)).sum(axis=0) + 0.25) / (count + 1)
        fitted = centre, directions / np.sqrt(sizes + ridge), -np.log(shares), known.columns().mean(axis=0)
        measures = cls(*fitted, np.empty(0), np.empty(0))._measures(known)
        lowest, highest = np.quantile(measures, _TAIL, axis=0), np.quantile(measures, 1 - _TAIL, axis=0)
        # New designs lie a little further out than those that the bounds, covariance and shares were fitted to.
        slack = _SLACK * (highest - lowest)
        lowest, highest = lowest - slack, highest + slack
        lowest[0], highest[0] = 0, highest[0] * (1 + len(centre) / count)
        lowest[_ENDS], highest[_ENDS] = 0, highest[_ENDS] + 1
        lowest[-1], highest[-1] = lowest[-1] * (1 - _LENGTH_SLACK), highest[-1] * (1 + _LENGTH_SLACK)
        return cls(*fitted, lowest - 1e-9, highest + 1e-9)

    def _measures(self, designs: DesignFeatures) -> np.ndarray:
        distance = (((designs.contexts - self.centre) @ self.whitening) ** 2).sum(axis=1)
        ends = self.surprise[np.arange(len(self.surprise)), designs.ends].reshape(-1, 2, END_BASES).sum(axis=2)
        return np.column_stack([distance, ends, designs.summaries, designs.lengths])

    def judge(self, designs: DesignFeatures) -> Judged:
        """A new end loses only its own terms. A new composition loses all, since regressions extrapolate badly."""
        measures = self._measures(designs)
        inside = measures.clip(self.lowest, self.highest)
        beyond = (measures - inside) / (self.highest - self.lowest)
        columns = DesignFeatures(designs.contexts, inside[:, _SUMMARIES], designs.ends, designs.lengths).columns()
        columns -= self.column_means
        columns[:, -8 * END_BASES :] *= np.repeat(beyond[:, _ENDS] == 0, 4 * END_BASES, axis=1)
        columns *= np.maximum(1 - np.abs(beyond[:, _COMPOSITION]).max(axis=1, keepdims=True) / _FADED, 0)
        return Judged(np.sign(beyond).astype(np.int8), columns)

    def in_words(self, judged: Judged) -> dict[str, np.ndarray]:
        """Those columns of the scores."""
        codes = (judged.sides + 1) @ 3 ** np.arange(len(_MEASURES))
        _, examples, kind = np.unique(codes, return_index=True, return_inverse=True)
        names, reasons = [], []
        for sides in judged.sides[examples]:
            odd = np.flatnonzero(sides).tolist()
            names.append(", ".join(dict.fromkeys(_MEASURES[k][0] for k in odd)))
            reasons.append("; ".join(self._reason(k, sides[k] > 0) for k in odd))
        return {
            "familiar": np.abs(judged.sides).sum(axis=1) == 0,
            "unfamiliar_in": np.array(names, object)[kind],
            "unfamiliar_because": np.array(reasons, object)[kind],
        }

    def _reason(self, measure: int, above: bool) -> str:
        _, under, over = _MEASURES[measure]
        bound, whole = (self.highest[measure], np.floor) if above else (self.lowest[measure], np.ceil)
        return (over if above else under).format(whole(bound) if bound > 1 else bound)
