"""The expected errors of designs, and how well they hold for held-out ones."""

from functools import cached_property

import numpy as np
import pandas as pd

from damagepath.scoring.familiarity import Judged
from damagepath.scoring.features import DesignFeatures, SiteClasses
from damagepath.scoring.learning import RateModel, learn
from damagepath.scoring.skill import held_out_rows, skill_row, twin_families
from damagepath.scoring.stretches import costliest
from damagepath.scoring.training import FEWEST_DESIGNS, Training
from damagepath.sites.counts import GROUPS, Sites

MEASURES = (*GROUPS, "errors")
# Skill is judged on designs with at least this many reads, where enough have them.
_JUDGED_READS = 10


class ErrorScores:
    def __init__(self, training: Training) -> None:
        self.training = training
        self._classes, self._designs = SiteClasses.of(training.counts.sites), DesignFeatures.of(training.counts.sites)
        self.model = self.learnt_from(training.reads > 0)

    def learnt_from(self, rows: np.ndarray) -> RateModel:
        return learn(self.training.counts, self._classes, self._designs, rows)

    def predicted(self, learnt: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """The `MEASURES` of some known designs, as others predict them."""
        model, sequences = self.learnt_from(learnt), self.training.counts.sites.sequences
        sites = Sites(sequences[row] for row in np.flatnonzero(rows))
        scores = score_errors(model, sites, model.familiarity.judge(self._designs.where(rows)))
        return np.transpose([scores[measure] for measure in MEASURES])

    def by_site(self, sites: Sites) -> dict[str, np.ndarray]:
        classes, judged = SiteClasses.of(sites), self.model.familiarity.judge(DesignFeatures.of(sites))
        rates = self.model.site_rates(classes) * self.model.design_factors(judged)
        usual = self.model.usual_rates(classes).sum(axis=1, dtype=float)
        return {**dict(zip(GROUPS, rates.T, strict=True)), "errors": rates.sum(axis=1), "usual": usual}

    @cached_property
    def skill(self) -> pd.DataFrame:
        training, (predicted, observed, families) = self.training, self.held_out
        judged = training.reads >= _JUDGED_READS
        judged = judged if judged.sum() >= max(FEWEST_DESIGNS, len(judged) / 4) else training.reads > 0
        gc, _, longest = self._designs.summaries[judged].T
        rules, distinct = {"gc_rule": gc, "homopolymer_rule": longest}, len(np.unique(families[judged]))
        # The reads of a design show their own variance.
        reads, sums = training.reads[judged, None], training.sums[judged]
        within = (training.squares[judged] - sums**2 / reads).sum(axis=0) / ((reads - 1).sum() or np.nan)
        noise = within * np.mean(1 / reads)
        rows = [
            {"measure": measure, **skill_row(predicted[judged, k], observed[judged, k], noise[k], rules, distinct)}
            for k, measure in enumerate(MEASURES)
        ]
        return pd.DataFrame(rows)

    @cached_property
    def held_out(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each known design's errors per read as the other folds predict them and as observed; and its family."""
        counts, sites = self.training.counts, self.training.counts.sites
        families = twin_families(sites)
        predicted = np.zeros((len(families), len(MEASURES)))
        for rows in held_out_rows(families):
            predicted[rows] = self.predicted(~rows, rows)
        read = np.transpose([sites.by_design(counts.at_risk(kinds[0])) for kinds in GROUPS.values()])
        observed = self.training.sums[:, :-1] / np.maximum(read, 1) * sites.lengths[:, None]
        return predicted, np.column_stack([observed, observed.sum(axis=1)]), families


def score_errors(model: RateModel, sites: Sites, judged: Judged) -> dict[str, np.ndarray]:
    classes = SiteClasses.of(sites)
    rates, factors = model.site_rates(classes), model.design_factors(judged)
    totals = np.add.reduceat(rates, sites.starts[:-1]) * factors
    rates *= np.repeat(factors.astype(np.float32), sites.lengths, axis=0)
    start, stretch, excess = costliest(sites, (rates - model.usual_rates(classes)) @ np.ones(len(GROUPS), np.float32))
    return {
        **dict(zip(GROUPS, totals.T, strict=True)),
        "errors": totals.sum(axis=1),
        "worst_start": start,
        "worst_stretch": stretch,
        "worst_excess": excess,
    }
