"""How many molecules the reads were copied from, and how many failures chance would then give."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from damagepath.effects.claims import CLAIM_ERRORS
from damagepath.report.claims import few_molecules_explain
from damagepath.report.text.phrases import rounded


def molecules(library: Any) -> str:
    """Of a row of the accounting table."""
    if pd.notna(library.molecules):
        return (
            f"A design's reads were copied from about {rounded(library.molecules)} molecules (95 % interval "
            f"{rounded(library.molecules_low)} to {rounded(library.molecules_high)})."
        )
    if library.molecules_low >= 2:
        return f"A design's reads were copied from at least {rounded(library.molecules_low)} molecules."
    return "These reads cannot tell how many molecules they were copied from."


@dataclass(frozen=True)
class Failures:
    observed: float
    # Those that chance would give, allowing for few molecules. It leaves out the oligos without any read.
    expected: float
    most_absent: int
    absent_in: str

    @classmethod
    def of(cls, noise: pd.DataFrame) -> "Failures":
        followups = noise[noise["role"] == "followup"]
        worst = followups.sort_values("no_reads").iloc[-1]
        expected = max(followups["new_expected_molecules"].sum() - worst["no_reads"], 0)
        return cls(followups["new_failures"].sum(), expected, worst["no_reads"], worst["library"])

    def absent(self) -> str:
        text = f" {self.most_absent:,} oligos have no read at all in {self.absent_in}, which counts as failure."
        return text * bool(self.most_absent > self.observed / 10)


def by_chance(noise: pd.DataFrame) -> str:
    found = Failures.of(noise)
    text = f"Of the {found.observed:,.0f} failures, resampling the baseline would give about {found.expected:,.0f}."
    if found.observed - found.expected < CLAIM_ERRORS * np.sqrt(2 * found.expected):
        text = (
            f"The {found.observed:,.0f} failures are about what resampling the baseline gives ({found.expected:,.0f})."
        )
    return text + found.absent()


def few_molecules(noise: pd.DataFrame, libraries: pd.DataFrame, in_full: bool = True) -> str:
    """Where they explain the failures. `libraries` are rows of the accounting table."""
    if not few_molecules_explain(noise):
        return ""
    found, counted = Failures.of(noise), libraries.dropna(subset="molecules")
    fewest = counted.sort_values("molecules").iloc[0]
    explained = noise["new_expected_molecules"].sum()
    rest = found.observed - explained
    all_of_them = rest < CLAIM_ERRORS * np.sqrt(2 * explained)
    text = (
        f"{'The' if all_of_them else 'Most'} failures come from having too few molecules. In {fewest['library']}, a "
        f"design's reads were copied from only about {rounded(fewest['molecules'])} molecules, so a few faulty ones "
        "can make it fail."
    )
    if not in_full:
        return text
    return (
        f"{text} With no new damage, chance would give about {explained:,.0f} failures, and {found.observed:,.0f} "
        f"were seen.{found.absent()} The reads cannot tell whether the molecules were lost in storage, in dilution or "
        "in sampling."
    )
