"""The site model with longer contexts, and a ridge regression of what it leaves of each design's errors."""

from dataclasses import dataclass

import numpy as np

from damagepath.scoring.familiarity import Familiarity, Judged
from damagepath.scoring.features import FLANK, LETTERS, LONGEST_RUN, DesignFeatures, SiteClasses, inner_word
from damagepath.scoring.ridge import Ridge
from damagepath.sites.counts import GROUPS, SiteCounts
from damagepath.sites.model import FROM_END, fit_factors

# The whole design may change its sites' errors by this factor at most, on the log scale.
_LARGEST_CORRECTION = 1.0


@dataclass(frozen=True)
class RateModel:
    """Each table has a column for each of `GROUPS`."""

    # A site's rate is the product of these three.
    by_word: np.ndarray
    by_position: np.ndarray
    by_run: np.ndarray
    # The regression on a design's `columns`.
    coefficients: np.ndarray
    familiarity: Familiarity

    def site_rates(self, classes: SiteClasses) -> np.ndarray:
        rates = self.by_word.take(classes.word, axis=0)
        rates *= self.usual_rates(classes)
        rates *= self.by_run.take(classes.run, axis=0)
        return rates

    def usual_rates(self, classes: SiteClasses) -> np.ndarray:
        """For any sequence at those positions. Beyond the longest design that is known, they stay level."""
        return self.by_position.take(classes.position, axis=0, mode="clip")

    def design_factors(self, designs: Judged) -> np.ndarray:
        return np.exp((designs.columns @ self.coefficients).clip(-_LARGEST_CORRECTION, _LARGEST_CORRECTION))


def learn(counts: SiteCounts, classes: SiteClasses, designs: DesignFeatures, rows: np.ndarray) -> RateModel:
    """From the designs in the mask `rows`."""
    sites, kept = counts.sites, rows[counts.sites.design]
    words, all_words = classes.word[kept], np.arange(LETTERS ** (2 * FLANK + 1))
    flanks, longest = range(1, FLANK + 1), classes.position.max()
    levels = [
        classes.position[kept],
        classes.run[kept],
        *(inner_word(words, flank) for flank in flanks),
        sites.design[kept],
    ]
    levels = [each.astype(np.intp) for each in levels]
    sizes = [longest + 2, 4 * LONGEST_RUN, *(LETTERS ** (2 * flank + 1) for flank in flanks), len(rows)]
    tables, known = [], designs.where(rows)
    regression = Ridge(known.columns(), sites.by_design(counts.read)[rows] / sites.lengths[rows])
    for kinds in GROUPS.values():
        errors, at_risk = counts.errors[kinds].sum(axis=0)[kept], counts.at_risk(kinds[0])[kept]
        dispersion = _site_dispersion(errors, at_risk, levels[0], levels[-2])
        rate, (by_position, by_run, *by_flank, _) = fit_factors(errors, at_risk, levels, sizes, dispersion)
        by_word = np.prod(
            [factor[inner_word(all_words, flank)] for flank, factor in zip(flanks, by_flank, strict=True)], axis=0
        )
        by_position[-1] = np.median(by_position[FROM_END:][-20:-1])
        expected = at_risk * by_position[levels[0]] * by_word[words] * by_run[levels[1]]
        observed, expected = (np.bincount(levels[-1], each, len(rows))[rows] for each in (errors, expected))
        rate = observed.sum() / max(expected.sum(), 1e-12)
        # Scaled to average 1, so that a site's excess over its position's rate is the sequence's doing.
        typical = np.mean(by_word[words] * by_run[levels[1]])
        coefficients = regression.fit((observed / np.maximum(rate * expected, 1e-12) - (rate > 0)).clip(-1, 3))
        tables.append((by_word / typical, rate * typical * by_position, by_run, coefficients))
    by_word, by_position, by_run, coefficients = (np.column_stack(each) for each in zip(*tables, strict=True))
    by_word, by_position, by_run = (table.astype(np.float32) for table in (by_word, by_position, by_run))
    return RateModel(by_word, by_position, by_run, coefficients, Familiarity.of(known))


def _site_dispersion(errors: np.ndarray, at_risk: np.ndarray, positions: np.ndarray, words: np.ndarray) -> float:
    """Copies of one molecule share its errors, so a site's count varies more than a Poisson's, whatever its context."""
    expected = at_risk * (np.bincount(positions, errors) / np.maximum(np.bincount(positions, at_risk), 1))[positions]
    residuals = errors - expected
    # Products of different sites of one word estimate the part of the variance that the word explains.
    by_word = np.bincount(words, residuals) ** 2 - np.bincount(words, residuals**2)
    pairs = np.bincount(words, expected) ** 2 - np.bincount(words, expected**2)
    explained = max(by_word.sum() / max(pairs.sum(), 1e-12), 0) * (expected @ expected)
    return max(float((residuals @ residuals - explained) / max(errors.sum(), 1e-12)), 1.0)
