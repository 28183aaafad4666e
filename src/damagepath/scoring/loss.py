"""The loss of a design from its sequence: motifs for the few that vanish, and a ridge regression for the rest.

What the motifs cost, and the risk of each prediction, are learnt only from designs that were held out.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize, nnls
from scipy.special import expit, logit
from scipy.stats import rankdata
from threadpoolctl import threadpool_limits

from damagepath.scoring.familiarity import Familiarity, Judged
from damagepath.scoring.features import DesignFeatures, inner_sites, margins
from damagepath.scoring.motifs import LEAD, WIDTH, Motifs, MotifSearch
from damagepath.scoring.ridge import Ridge
from damagepath.scoring.series import ShareSeries
from damagepath.scoring.skill import held_out_rows, twin_families
from damagepath.scoring.stretches import STRETCH, costliest
from damagepath.sites.counts import END, Sites

WORST = 0.02
# Motifs are learnt from the designs among the worst so many, the more so the further in.
_GRADES = np.array([0.01, 0.02, 0.05])
# Motifs are kept only if held-out designs that hold them lose reads, by so many standard errors.
_CLEAR = 3.0
# The cost of motifs rises in straight lines between these chances of loss.
_CHANCES = np.array([0, 0.02, 0.06, 0.15, 0.3, 0.5, 1])
_LEAST_ODDS = 0.005


@dataclass(frozen=True)
class Predicted:
    loss: np.ndarray
    risk: np.ndarray
    # The part of `loss` that is the motifs'.
    by_motifs: np.ndarray


@dataclass(frozen=True)
class LossModel:
    motifs: Motifs
    # What each step between the `_CHANCES` costs.
    costs: np.ndarray
    coefficients: np.ndarray
    mean: float
    # The logistic regression on `_risk_columns`.
    risk: np.ndarray
    familiarity: Familiarity
    # From the trend over all times to the change at the last.
    scale: float = 1.0
    shift: float = 0.0

    def predict(self, odds: np.ndarray, designs: Judged) -> Predicted:
        """`odds` is each design's sum over its sites and the motifs."""
        by_motifs, smooth = -_steps(odds) @ self.costs, designs.columns @ self.coefficients
        loss = self.shift + self.scale * (self.mean + by_motifs + smooth)
        return Predicted(loss, expit(_risk_columns(odds, smooth, designs.columns) @ self.risk), self.scale * by_motifs)

    def score(self, sites: Sites, designs: Judged) -> tuple[Predicted, np.ndarray]:
        """With what each base adds to the loss of its design, through trinucleotides, GC content and motifs."""
        site_odds = self.motifs.site_odds(sites)
        odds = sites.by_design(site_odds @ np.ones(self.motifs.count))
        predicted, by_context, by_gc = self.predict(odds, designs), *np.split(self.coefficients[: END + 1], [END])
        by_context = np.append(by_context - by_context @ self.familiarity.centre, 0)
        inner = sites.lengths - 2 * margins(sites.lengths)
        by_site = by_context[sites.context] * inner_sites(sites) * (sites.lengths / inner)[sites.design]
        by_site += (by_gc * np.array([-0.5, 0.5, 0.5, -0.5]))[sites.bases]
        by_site *= (self.scale / sites.lengths)[sites.design]
        for k, first in enumerate(self._cores()):
            shares = site_odds[:, k] * (predicted.by_motifs / np.maximum(odds, 1e-30))[sites.design]
            places = np.flatnonzero(shares < -1e-4)
            design = sites.design[places]
            starts = (places - LEAD + first).clip(sites.starts[design], sites.starts[design + 1] - STRETCH)
            np.add.at(by_site, starts[:, None] + np.arange(STRETCH), shares[places, None] / STRETCH)
        return predicted, by_site

    def _cores(self) -> list[int]:
        """The first column of each motif's weightiest stretch."""
        heights = self.motifs.base_weights.max(axis=2, initial=0)
        return [int(np.convolve(row, np.ones(STRETCH), "valid").argmax()) for row in heights.reshape(-1, WIDTH)]


def score_loss(model: LossModel, sites: Sites, designs: Judged) -> dict[str, np.ndarray]:
    predicted, by_site = model.score(sites, designs)
    stretch = dict(zip(("loss_start", "loss_stretch", "loss_excess"), costliest(sites, -by_site), strict=True))
    return {"loss": predicted.loss, "loss_risk": predicted.risk, **stretch}


@dataclass(frozen=True)
class Learnt:
    series: ShareSeries
    sites: Sites
    features: DesignFeatures
    model: LossModel
    # Each design's trend, and whether that is among the worst; what the other folds predict; and its family.
    observed: np.ndarray
    worst: np.ndarray
    held_out: Predicted
    families: np.ndarray


@threadpool_limits.wrap(limits=1)
def learn_loss(series: ShareSeries) -> Learnt:
    sites, observed = Sites(series.designs["sequence"]), series.trend()
    features, families = DesignFeatures.of(sites), twin_families(sites)
    familiarity, folds = Familiarity.of(features), held_out_rows(families)
    columns, everything = familiarity.judge(features).columns, np.ones(len(observed), bool)
    motifs, odds = _motifs(sites, features, observed, families, folds)
    depth = series.reads[series.libraries["role"] == "baseline"].sum(axis=0).clip(1).astype(float)

    def fitted(rows: np.ndarray) -> LossModel:
        steps = _steps(odds[rows])
        costs = nnls(steps - steps.mean(axis=0), observed[rows].mean() - observed[rows])[0]
        rest = observed[rows] + steps @ costs
        coefficients = Ridge(columns[rows], depth[rows]).fit(rest.clip(*np.quantile(rest, [0.005, 0.995])))
        return LossModel(motifs, costs, coefficients * bool(folds), float(rest.mean()), np.empty(0), familiarity)

    by_motifs, smooth = np.zeros((2, len(observed)))
    for rows in folds:
        model = fitted(~rows)
        by_motifs[rows], smooth[rows] = -_steps(odds[rows]) @ model.costs, columns[rows] @ model.coefficients
    # One calibration serves all folds: with one for each, a fold with few of the worst would get the highest risks.
    worst, terms = rankdata(observed, "ordinal") <= WORST * len(observed), _risk_columns(odds, smooth, columns)
    model = replace(fitted(everything), risk=_logistic(terms, worst))
    loss, last = model.mean + by_motifs + smooth, series.last_change()
    scale = _scale(loss, observed, last)
    model = replace(model, scale=scale, shift=float(last.mean() - scale * observed.mean()))
    held_out = Predicted(model.shift + scale * loss, expit(terms @ model.risk), scale * by_motifs)
    return Learnt(series, sites, features, model, observed, worst, held_out, families)


def _motifs(
    sites: Sites, features: DesignFeatures, observed: np.ndarray, families: np.ndarray, folds: list[np.ndarray]
) -> tuple[Motifs, np.ndarray]:
    """Those of all designs, and each design's odds under those of the other folds."""
    gc = features.summaries[:, 0] - features.summaries[:, 0].mean()
    gc /= max(gc.std(), 0.01)
    # Near twins are lost together, and count as one.
    search = MotifSearch(sites, 1 / np.bincount(families)[families], np.column_stack([np.ones_like(gc), gc, gc**2]))

    def learnt(rows: np.ndarray) -> Motifs:
        return search.learn((observed[:, None] <= np.quantile(observed[rows], _GRADES)).mean(axis=1), rows)

    motifs, odds = learnt(np.ones(len(observed), bool)), np.zeros(len(observed))
    for rows in folds if motifs.count else ():
        odds[rows] = sites.by_design(learnt(~rows).site_odds(sites).sum(axis=1))[rows]
    chance = odds / (1 + odds)
    evidence = (chance - chance.mean()) * (observed.mean() - observed)
    if evidence.sum() <= _CLEAR * np.linalg.norm(np.bincount(families, evidence)):
        return Motifs(motifs.terms[:, :0]), np.zeros_like(odds)
    return motifs, odds


def _steps(odds: np.ndarray) -> np.ndarray:
    return (((odds / (1 + odds))[:, None] - _CHANCES[:-1]) / np.diff(_CHANCES)).clip(0, 1)


def _risk_columns(odds: np.ndarray, smooth: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """GC content has a term of its own, since it also makes designs rare, and rare ones are lost by chance."""
    return np.column_stack([np.ones(len(odds)), np.log1p(odds / _LEAST_ODDS), -10 * smooth, 10 * columns[:, END]])


def _logistic(columns: np.ndarray, worst: np.ndarray) -> np.ndarray:
    """A worse prediction never means a lower risk."""

    def loss(terms: np.ndarray) -> tuple[float, np.ndarray]:
        eta, pull = columns @ terms, np.append(0, terms[1:])
        return np.logaddexp(0, eta).sum() - eta @ worst + pull @ pull / 2, (expit(eta) - worst) @ columns + pull

    free, rising = (None, None), (0, None)
    return minimize(loss, [logit(WORST), 0, 0, 0], jac=True, bounds=[free, rising, rising, free]).x


def _scale(predicted: np.ndarray, trend: np.ndarray, last: np.ndarray) -> float:
    """What the last time shows of a predicted trend. Without any skill that cannot be measured."""
    centred = predicted - predicted.mean()
    parts = centred * (trend - trend.mean())
    return float(np.clip(centred @ last / parts.sum(), 0.1, 3)) if parts.sum() > _CLEAR * np.linalg.norm(parts) else 1.0
