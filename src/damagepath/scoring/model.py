"""What is learnt from a run, for `Scorer` and for the report of `score`."""

import os
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from damagepath.errors import UsageError, listed
from damagepath.progress import Progress
from damagepath.scoring.candidates import Designs, checked_designs, named
from damagepath.scoring.choice import best_of_each, checked_slots
from damagepath.scoring.error_scores import ErrorScores, score_errors
from damagepath.scoring.features import DesignFeatures
from damagepath.scoring.lessons import MOTIF_COLUMNS, loss_skill, motif_table
from damagepath.scoring.loss import learn_loss, score_loss
from damagepath.scoring.skill import beyond_libraries, has_skill
from damagepath.scoring.training import read_source
from damagepath.scoring.verdicts import costly_sequences, errors_verdict, loss_verdict, skill_line
from damagepath.sites.counts import Sites

_BATCH = 1500
_ORDER = (
    "deletions substitutions insertions errors familiar unfamiliar_in worst_start worst_stretch worst_excess "
    "unfamiliar_because loss loss_risk loss_start loss_stretch loss_excess"
)


class ScoreModel:
    def __init__(self, folder: str | Path, library: str | None = None, condition: str | None = None) -> None:
        if not isinstance(folder, str | os.PathLike):
            raise UsageError(f"A Scorer learns from a folder, not from {type(folder).__name__}. Give a run's --out.")
        self.source = source = read_source(Path(folder), library, condition)
        self.errors = ErrorScores(source.errors) if source.errors else None
        self.loss = learn_loss(source.series) if source.series else None

    def score(self, designs: Designs) -> pd.DataFrame:
        names, sequences = self._checked(designs)
        progress, parts = Progress("scoring", "designs", len(names)), []
        for first in range(0, len(sequences), _BATCH):
            parts.append(self._scores(Sites(sequences[first : first + _BATCH])))
            progress.advance(len(parts[-1]["familiar"]))
        columns = {name: np.concatenate([part[name] for part in parts]) for name in _ORDER.split() if name in parts[0]}
        return pd.DataFrame({"oligo": names, **columns})

    def choose(self, designs: Designs, slots: Iterable[object], by: str | None = None) -> pd.DataFrame:
        given = named(designs)
        if isinstance(slots, str) and isinstance(designs, pd.DataFrame) and slots in designs:
            slots = designs[slots]
        return best_of_each(self.score(given), given, checked_slots(slots, given.index), self.criteria(by))

    def sites(self, design: Designs) -> pd.DataFrame:
        if len(sequences := self._checked(design)[1]) > 1:
            raise UsageError(f"`sites` takes one design, and {len(sequences):,} are given. Call it for each.")
        sites = Sites(sequences)
        columns = self.errors.by_site(sites) if self.errors else {}
        if self.loss:
            model = self.loss.model
            columns["loss"] = model.score(sites, model.familiarity.judge(DesignFeatures.of(sites)))[1]
        return pd.DataFrame({"position": sites.position, "base": list(sites.sequences[0]), **columns})

    @cached_property
    def skill(self) -> pd.DataFrame:
        rows = self.errors.skill.to_dict("records") if self.errors else []
        return pd.DataFrame([*rows, loss_skill(self.loss)] if self.loss else rows)

    @cached_property
    def motifs(self) -> pd.DataFrame:
        return (motif_table(self.loss) if self.loss else pd.DataFrame(columns=MOTIF_COLUMNS)).reset_index(drop=True)

    def __str__(self) -> str:
        loss = self.skill[self.skill["measure"] == "loss"]
        lines = [" ".join(self.verdicts().values()), *(skill_line(row) for _, row in self.skill.iterrows())]
        if has_skill(loss).any():
            lines.append(costly_sequences(loss.iloc[0], self.motifs))
        return "\n".join([*lines, *self.source.notes])

    def verdicts(self) -> dict[str, str]:
        verdicts = {}
        if self.errors:
            names = ["this library" if name == "library" else name for name in self.errors.training.libraries]
            source = f"{'simulated ' * self.source.simulated}reads of {listed(names)}"
            verdicts["errors"] = errors_verdict(self.errors.skill, source)
        if self.loss:
            verdicts["loss"] = loss_verdict(self.skill[self.skill["measure"] == "loss"])
        return verdicts

    def _scores(self, sites: Sites) -> dict[str, np.ndarray]:
        features = DesignFeatures.of(sites)
        columns: dict[str, np.ndarray] = {}
        if self.loss:
            known = self.loss.model.familiarity
            judged = known.judge(features)
            columns |= score_loss(self.loss.model, sites, judged)
        if self.errors:
            known = self.errors.model.familiarity
            judged = known.judge(features)
            columns |= score_errors(self.errors.model, sites, judged)
        return columns | known.in_words(judged)

    def criteria(self, by: str | None) -> list[str]:
        known = list(self.verdicts())
        if by is None:
            useful = {"loss" if name == "loss" else "errors" for name, ok in has_skill(self.skill).items() if ok}
            if len(useful) > 1 and not beyond_libraries(self.skill).any():
                return ["errors"]
            return [name for name in known if name in useful] or known
        if by not in known:
            raise UsageError(f"This model cannot choose by '{by}'. It has learnt: {listed(known)}.")
        return [by]

    def _checked(self, designs: Designs) -> tuple[list[str], list[str]]:
        return checked_designs(named(designs), self.source.design_settings)
