"""All that the opening of a report may assert, from the rules of each stage."""

from dataclasses import dataclass

import pandas as pd

from damagepath.effects.claims import claimed_parts, claimed_slopes, claimed_types, signs
from damagepath.storage.claims import claimed_ageing


@dataclass(frozen=True)
class Evidence:
    """The tables of the same names in `checks/`, for one condition."""

    effects: pd.DataFrame
    shared_rates: pd.DataFrame
    context_rates: pd.DataFrame
    storage: pd.DataFrame


@dataclass(frozen=True)
class Claims:
    """All that the opening asserts of the exposure, each with its sign. What is absent is not claimed."""

    effects: dict[str, int]
    types: dict[str, int]
    shared: dict[str, int]
    contexts: dict[str, int]
    ageing: dict[str, int]


def claims(evidence: Evidence) -> Claims:
    return Claims(
        claimed_parts(evidence.effects),
        claimed_types(evidence.effects),
        claimed_slopes(evidence.shared_rates, "type"),
        claimed_slopes(evidence.context_rates, "mediator"),
        signs(claimed_ageing(evidence.storage)),
    )


def few_molecules_explain(noise: pd.DataFrame) -> bool:
    """Whether chance gives most of the failures, and does so largely because the molecules are few."""
    observed, plain, copied = noise[["new_failures", "new_expected", "new_expected_molecules"]].sum()
    return bool(copied > observed / 2 and copied - plain > observed / 4)
