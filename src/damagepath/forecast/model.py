"""All that is learnt of a library, to make reads like its own."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from damagepath.consensus.edits import as_sets
from damagepath.consensus.stage import read_pool
from damagepath.errors import DamagepathError
from damagepath.experiment.depths import depth_matrix
from damagepath.files.schemas import RATES
from damagepath.files.tables import read_metadata, read_table
from damagepath.forecast.calibration import corrections
from damagepath.forecast.copying import Copied, Habits, copy
from damagepath.forecast.habits import frailty, learn_habits
from damagepath.forecast.shares import Shares
from damagepath.reads.bases import Packed
from damagepath.scoring.features import DesignFeatures, SiteClasses
from damagepath.scoring.learning import RateModel, learn
from damagepath.scoring.training import read_errors
from damagepath.sites.counts import GROUPS, Sites
from damagepath.stored import Stored

# Stands for a number of molecules that is too large to count.
MANY_MOLECULES = 10_000.0
_LEARNT_BASES, _TRIAL_BASES, _TRIAL_DESIGNS, _TRIALS = 1_500_000, 30_000_000, 1500, 6


@dataclass(frozen=True)
class Templates:
    """Designs, ready to be copied."""

    letters: Packed
    hazards: np.ndarray
    familiar: np.ndarray


@dataclass(frozen=True)
class LibraryModel:
    # Its row of the accounting table, and its distinct designs.
    library: pd.Series
    pool: pd.DataFrame
    rates: RateModel
    habits: Habits
    shares: Shares
    assumed: list[str]
    # What multiplies the rates of each of the `GROUPS`.
    factors: np.ndarray

    @classmethod
    def learnt(cls, stored: Stored, name: str | None, effort: float = 1.0) -> "LibraryModel":
        """By default from the unaged library that has the most molecules. Less `effort` learns from fewer bases."""
        accounting = stored.read("accounting")
        if stored.counted:
            raise DamagepathError(
                f"{stored.folder}: made from a count table, which shows no errors to learn. Give a profile of reads."
            )
        name = name or best_teacher(accounting)
        counts = read_errors(stored.folder, accounting, name, int(effort * _LEARNT_BASES)).counts
        library, pool, sites = accounting.set_index("library", drop=False).loc[name], read_pool(stored), counts.sites
        rates = learn(counts, SiteClasses.of(sites), DesignFeatures.of(sites), np.ones(len(sites.lengths), bool))
        at_risk = np.array([counts.at_risk(kinds[0]).sum(dtype=float) for kinds in GROUPS.values()])
        events = counts.by_group.sum(axis=1, dtype=float) / np.maximum(at_risk, 1) * sites.lengths.mean()
        habits, assumed = learn_habits(stored, library, pool, events)
        reads = depth_matrix(read_table(stored.of("distances", name)), [name], pool["oligo"])[0]
        model = cls(
            library, pool, rates, habits, Shares.of(reads, molecules_of(library)), assumed, np.ones(len(GROUPS))
        )
        most = read_metadata(stored.of("counts", name))["settings"]["max_distance"]
        for trial in range(_TRIALS if effort >= 1 else 1):
            model = model._calibrated(reads, int(effort**2 * _TRIAL_BASES / pool["length"].mean()), most, trial)
        return model

    def _calibrated(self, depth: np.ndarray, reads: int, max_distance: float, trial: int) -> "LibraryModel":
        """The first trial comes near. Later ones are averaged, since a few long deletions make each of them noisy."""
        rng, wanted = np.random.default_rng(trial), self.library[RATES].to_numpy(float)
        sequences = self.pool["sequence"].sample(_TRIAL_DESIGNS, replace=True, weights=depth, random_state=rng)
        templates = self.templates(sequences.tolist())
        design = rng.integers(len(sequences), size=int(reads / max(self.library["mean_distance"] / 2, 1)) + 1)
        copied = self.whole_reads_only().copies(templates, design, rng.integers(2**62, size=len(design)), rng)
        factors = corrections(copied, templates.letters, design, wanted, max_distance) ** (1 / max(trial, 1))
        events = factors * np.diff(templates.hazards).reshape(-1, len(GROUPS)).sum(axis=0) / len(sequences)
        habits = self.habits._replace(frailty=frailty(events, self.habits.molecular, self.library["error_free"]))
        return replace(self, factors=self.factors * factors, habits=habits)

    def with_more_errors(self, factor: float) -> "LibraryModel":
        """The further ones are all in the molecules."""
        habits = self.habits._replace(molecular=1 - (1 - self.habits.molecular) / factor)
        return replace(self, habits=habits, factors=self.factors * factor)

    def templates(self, sequences: list[str]) -> Templates:
        sites = Sites(sequences)
        judged = self.rates.familiarity.judge(DesignFeatures.of(sites))
        rates = (
            self.rates.site_rates(SiteClasses.of(sites))
            * (self.factors * self.rates.design_factors(judged))[sites.design]
        )
        hazards = np.append(0, rates.cumsum(dtype=float))
        return Templates(as_sets(sequences), hazards, np.abs(judged.sides).sum(axis=1) == 0)

    def copies(
        self, templates: Templates, design: np.ndarray, molecule: np.ndarray, rng: np.random.Generator
    ) -> Copied:
        """`molecule` is a number that only the copies of one share."""
        seeds = np.column_stack([molecule.astype(np.uint64), rng.integers(2**63, size=len(design), dtype=np.uint64)])
        return copy(templates.letters, templates.hazards, design, seeds, self.habits)

    def whole_reads_only(self) -> "LibraryModel":
        return replace(self, habits=self.habits._replace(broken=0.0))


def molecules_of(library: pd.Series) -> float:
    return MANY_MOLECULES if pd.isna(library.get("molecules")) else float(library["molecules"])


def best_teacher(accounting: pd.DataFrame) -> str:
    """Few molecules blur the designs' shares."""
    libraries = accounting.reindex(columns=["library", "shallow", "role", "molecules"])
    order = libraries.assign(aged=libraries["role"] != "baseline", few=-libraries["molecules"].fillna(MANY_MOLECULES))
    return order.sort_values(["shallow", "aged", "few"], kind="stable")["library"].iloc[0]
