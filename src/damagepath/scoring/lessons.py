"""What a model of loss has learnt, and how well that holds for held-out designs."""

import re

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from damagepath.scoring.loss import Learnt
from damagepath.scoring.motifs import LEAD
from damagepath.scoring.skill import skill_row
from damagepath.stats.linear import Z_95
from damagepath.storage.tubes import Measured, own_variances, with_scatter

MOTIF_COLUMNS = ["condition", "motif", "place", "designs", "loss", "worst_share", "exact_designs"]
# A base is part of a motif's name if it raises the odds by this logarithm against the mean base.
_TELLING = 0.6
# A design holds a motif if that gives it these odds of being lost.
_HELD = 0.25
_PLACE_SHARE, _EXACT_SHARE = 0.8, 0.02


def loss_skill(learnt: Learnt) -> dict[str, float | str]:
    """A row of the table `skill`."""
    gc, _, longest = learnt.features.summaries.T
    rules, families = {"gc_rule": gc, "homopolymer_rule": longest}, len(np.unique(learnt.families))
    row = skill_row(learnt.held_out.loss, learnt.observed, learnt.series.noise(), rules, families)
    area, error = auroc(learnt.held_out.risk, learnt.worst)
    return {
        "measure": "loss",
        **row,
        # A ceiling under the skill shows only that the libraries differ too much in their noise to tell.
        "ceiling": row["ceiling"] if row["ceiling"] >= row["low"] else np.nan,
        "worst_over_best": np.nan,
        "condition": learnt.series.condition,
        "time": learnt.series.last_time,
        "auroc": area,
        "auroc_low": max(area - Z_95 * error, 0),
        "auroc_high": min(area + Z_95 * error, 1),
        "auroc_gc": 0.5 + abs(auroc(gc, learnt.worst)[0] - 0.5),
        "gc_slope": np.cov(gc, learnt.series.last_change())[0, 1] / max(gc.std(), 1e-9),
        "p_libraries": _beyond_libraries(learnt),
    }


def auroc(scores: np.ndarray, cases: np.ndarray) -> tuple[float, float]:
    """The area under the ROC curve, with DeLong's standard error."""
    ranks, groups = rankdata(scores), (cases, ~cases)
    beaten = [(ranks[rows] - rankdata(scores[rows])) / (~rows).sum() for rows in groups]
    return float(beaten[0].mean()), float(np.sqrt(sum(each.var(ddof=1) / len(each) for each in beaten)))


def _beyond_libraries(learnt: Learnt) -> float:
    """Held-out designs share their tubes with the rest, so the predicted change must exceed the tubes' scatter."""
    centred = learnt.held_out.loss - learnt.held_out.loss.mean()
    if not np.ptp(centred) > 1e-12:
        return np.nan
    influences = learnt.series.log_shares * centred / (centred @ centred)
    logs = learnt.series.log_shares - learnt.series.log_shares.mean(axis=1, keepdims=True)
    misses = (logs - np.outer(influences.sum(axis=1), centred)) * centred / (centred @ centred)
    slopes = Measured(learnt.series.libraries, influences.sum(axis=1)[:, None], own_variances(misses)[:, None])
    return float(with_scatter([slopes])[0].change().p.item())


def motif_table(learnt: Learnt) -> pd.DataFrame:
    """The motifs that cost most first. The index has each one's number in the model."""
    sites, change, rows = learnt.sites, learnt.series.last_change(), {}
    site_odds = learnt.model.motifs.site_odds(sites)
    odds = sites.by_design(site_odds.T)
    for k, weights in enumerate(learnt.model.motifs.base_weights):
        name = "".join("ACGT"[row.argmax()] if row.max() > _TELLING else "N" for row in weights)
        # A lone base at either end is more often chance than not.
        core, holders = re.search("[ACGT]{2}.*(?<=[ACGT]{2})", name), odds[k] > _HELD
        if core and holders.any():
            hits = np.flatnonzero(site_odds[:, k] > _HELD / 2)
            hits = hits if len(hits) else np.array([site_odds[:, k].argmax()])
            ends = sites.position[hits] - LEAD + core.end()
            lengths = sites.lengths[sites.design[hits]]
            place = _place(ends, lengths - ends + len(core[0]), lengths)
            lost = change[holders].mean() - change[~holders].mean() if not holders.all() else np.nan
            word, exact = _as_it_occurs(core[0], pd.Series(sites.sequences), holders)
            rows[k] = learnt.series.condition, word, place, holders.sum(), lost, learnt.worst[holders].mean(), exact
    table = pd.DataFrame(list(rows.values()), list(rows), MOTIF_COLUMNS)
    return table.loc[(table["designs"] * table["loss"]).sort_values(kind="stable").index]


def _as_it_occurs(motif: str, designs: pd.Series, holders: np.ndarray) -> tuple[str, int]:
    """Its longest part that a good share of its holders have base for base, and all designs that do."""
    for length in range(len(motif), 1, -1):
        parts = [motif[start : start + length].strip("N") for start in range(len(motif) - length + 1)]
        held = {part: designs[holders].str.contains(part.replace("N", ".")).mean() for part in parts if part}
        if held[word := max(held, key=held.__getitem__)] >= _EXACT_SHARE:
            break
    return word, int(designs.str.contains(word.replace("N", ".")).sum())


def _place(from_start: np.ndarray, from_end: np.ndarray, lengths: np.ndarray) -> str:
    first, last = (int(np.ceil(np.quantile(each, _PLACE_SHARE))) for each in (from_start, from_end))
    if min(first, last) > np.median(lengths) / 2:
        return "anywhere"
    return f"within the first {first} bases" if first <= last else f"within the last {last} bases"
