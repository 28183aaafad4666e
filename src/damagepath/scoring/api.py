"""`damagepath.Scorer`."""

import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from damagepath.errors import DamagepathError, listed
from damagepath.limits import LONGEST_DESIGN, SHORTEST_DESIGN
from damagepath.progress import Progress
from damagepath.scoring.familiarity import REASONS
from damagepath.scoring.features import DesignFeatures, SiteClasses
from damagepath.scoring.learning import RateModel, learn
from damagepath.scoring.skill import FOLDS, folds_of, has_skill, skill_row, twin_families
from damagepath.scoring.training import FEWEST_DESIGNS, read_training
from damagepath.sites.counts import GROUPS, Sites

__all__ = ["Scorer"]

MEASURES = (*GROUPS, "errors")
STRETCH = 8
_BATCH = 1500
# Skill is judged on designs with at least this many reads, where enough have them.
_JUDGED_READS = 10
_DESIGN = re.compile(f"[ACGT]{{{SHORTEST_DESIGN},{LONGEST_DESIGN}}}")
_REASON_TEXTS = np.array(
    [", ".join(reason for k, reason in enumerate(REASONS) if code >> k & 1) for code in range(2 ** len(REASONS))],
    object,
)


class Scorer:
    """Expected errors a read of new designs, learnt from the output folder of `damagepath run` or `profile`.

    Make it once, which takes a few seconds, and call `score` as often as needed. Print it for its skill in words.

    Args:
        folder: the `--out` of a finished run or profile.
        library: the library to learn from; by default the baseline.

    Raises:
        DamagepathError: a ValueError that names the folder or design at fault.
    """

    def __init__(self, folder: str | Path, library: str | None = None) -> None:
        self._training = training = read_training(Path(folder), library)
        self._classes, self._designs = SiteClasses.of(training.counts.sites), DesignFeatures.of(training.counts.sites)
        self._model = learn(training.counts, self._classes, self._designs, training.reads > 0)

    def score(self, designs: str | Iterable[str] | Mapping[str, str]) -> pd.DataFrame:
        """A row for each sequence, in order; docs/tables.md describes the columns.

        A mapping or a pandas Series gives the names. Other sequences are numbered from 1.
        """
        names, sequences = self._checked(designs)
        progress, parts = Progress("scoring", "designs", len(names)), []
        for first in range(0, len(sequences), _BATCH):
            parts.append(_score(self._model, Sites(sequences[first : first + _BATCH])))
            progress.advance(len(parts[-1]["errors"]))
        return pd.DataFrame(
            {"oligo": names, **{name: np.concatenate([part[name] for part in parts]) for name in parts[0]}}
        )

    def sites(self, design: str) -> pd.DataFrame:
        """The expected errors a read at each base of one design. They add up to its score."""
        sites = Sites(self._checked(design)[1])
        classes, features = SiteClasses.of(sites), DesignFeatures.of(sites)
        familiar = self._model.familiarity.strange(features).sum(axis=1) == 0
        rates = self._model.site_rates(classes) * self._model.design_factors(features, familiar)
        table = pd.DataFrame({"position": sites.position, "base": list(sites.sequences[0])})
        usual = self._model.usual_rates(classes).sum(axis=1, dtype=float)
        return table.assign(**dict(zip(GROUPS, rates.T, strict=True)), errors=rates.sum(axis=1), usual=usual)

    @cached_property
    def skill(self) -> pd.DataFrame:
        """For each kind of error, the correlation on held-out designs, beside its ceiling and two plain rules."""
        training, (predicted, observed, families) = self._training, self._held_out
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
    def _held_out(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each known design's errors a read as the other folds predict them and as observed; and its family."""
        counts, sites = self._training.counts, self._training.counts.sites
        families = twin_families(sites)
        fold, predicted = folds_of(families), np.zeros((len(families), len(MEASURES)))
        # Where nearly all designs are one family, nothing can be held out and no skill is shown.
        for k in range(FOLDS) if np.bincount(fold).max() < 0.9 * len(fold) else ():
            if (fold == k).any():
                model = learn(counts, self._classes, self._designs, fold != k)
                scores = _score(model, Sites(sites.sequences[row] for row in np.flatnonzero(fold == k)))
                predicted[fold == k] = np.transpose([scores[measure] for measure in MEASURES])
        read = np.transpose([sites.by_design(counts.at_risk(kinds[0])) for kinds in GROUPS.values()])
        observed = self._training.sums[:, :-1] / np.maximum(read, 1) * sites.lengths[:, None]
        return predicted, np.column_stack([observed, observed.sum(axis=1)]), families

    def __str__(self) -> str:
        rows, useful = self.skill.set_index("measure"), has_skill(self.skill)
        names = ["this library" if name == "library" else name for name in self._training.libraries]
        source = f"{'simulated ' * self._training.simulated}reads of {listed(names)}"
        if not useful.any():
            first = f"Sequence predicts next to nothing of the errors in the {source}: do not choose designs by it."
        elif not useful["errors"]:
            only = listed(useful.index[useful])
            first = f"Sequence predicts next to nothing of the errors in the {source}, except for {only}."
        else:
            but = f", but next to nothing of their {listed(useful.index[~useful])}" * (not useful.all())
            first = f"Sequence predicts part of the errors in the {source}{but}."
        lines = [
            f"{measure.capitalize()}: a correlation of {row.correlation:.2f} ({row.low:.2f} to {row.high:.2f}) on "
            f"held-out designs. The reads' noise allows {row.ceiling:.2f}; GC alone gives {row.gc_rule:.2f}, and the "
            f"longest homopolymer {row.homopolymer_rule:.2f}."
            for measure, row in rows.iterrows()
        ]
        return "\n".join([first, *lines])

    def _checked(self, designs: str | Iterable[str] | Mapping[str, str]) -> tuple[list[str], list[str]]:
        """Primers that the run removed from its designs are removed from these too."""
        if isinstance(designs, Mapping | pd.Series):
            pairs = list(designs.items())
        else:
            pairs = list(enumerate([designs] if isinstance(designs, str) else designs, start=1))
        if not pairs:
            raise DamagepathError("No designs are given. Give at least one sequence.")
        names, sequences = [str(name) for name, _ in pairs], [str(sequence).upper() for _, sequence in pairs]
        left, right = (
            self._training.design_settings.left_primer.upper(),
            self._training.design_settings.right_primer.upper(),
        )
        if left or right:
            sequences = [sequence.removeprefix(left).removesuffix(right) for sequence in sequences]
        if bad := [name for name, sequence in zip(names, sequences, strict=True) if not _DESIGN.fullmatch(sequence)]:
            raise DamagepathError(
                f"Designs must have {SHORTEST_DESIGN} to {LONGEST_DESIGN:,} bases of A, C, G and T, unlike "
                f"{listed(bad)}. Correct or remove them."
            )
        return names, sequences


def _score(model: RateModel, sites: Sites) -> dict[str, np.ndarray]:
    classes, features = SiteClasses.of(sites), DesignFeatures.of(sites)
    strange, rates = model.familiarity.strange(features), model.site_rates(classes)
    familiar = strange.sum(axis=1) == 0
    totals = np.add.reduceat(rates, sites.starts[:-1]) * model.design_factors(features, familiar)

    excess = np.append(0, ((rates - model.usual_rates(classes)) @ np.ones(len(GROUPS), np.float32)).cumsum(dtype=float))
    windows = np.append(excess[STRETCH:] - excess[:-STRETCH], np.zeros(STRETCH - 1)).round(9)
    windows[(sites.starts[1:, None] - np.arange(1, STRETCH)).ravel()] = -np.inf
    worst = np.maximum.reduceat(windows, sites.starts[:-1])
    places = np.flatnonzero(windows == worst[sites.design])
    starts = sites.position[places[np.searchsorted(places, sites.starts[:-1])]]
    stretches = [
        sequence[start : start + STRETCH] for sequence, start in zip(sites.sequences, starts.tolist(), strict=True)
    ]
    return {
        **dict(zip(GROUPS, totals.T, strict=True)),
        "errors": totals.sum(axis=1),
        "familiar": familiar,
        "unfamiliar_in": _REASON_TEXTS[strange @ 2 ** np.arange(len(REASONS))],
        "worst_start": starts,
        "worst_stretch": np.array(stretches, object),
        "worst_excess": worst,
    }
