"""The numbers that an estimator works on, and what it hands back."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from damagepath.mediation.models.alphas import Alphas
from damagepath.mediation.models.cox import RiskSets
from damagepath.mediation.models.gaps import Gaps


@dataclass(frozen=True)
class Sample:
    """Checked data, with rows in ascending order of time within each stratum."""

    time: np.ndarray
    event: np.ndarray
    exposure: np.ndarray
    covariates: np.ndarray
    mediators: np.ndarray
    # Covariates that the hazard model cannot estimate, because they mark strata, or rows without any event.
    idle: tuple[int, ...] = ()
    entry: np.ndarray | None = None
    strata: np.ndarray | None = None
    # The mediators' missing values, which for now hold their column's mean.
    gaps: Gaps | None = None
    # How far values that were filled in below a detection limit widen each alpha's error.
    widening: np.ndarray | float = 1.0
    # The exposure's two levels in words, if the table names them.
    contrast: str = ""

    def risk_sets(self, ties: str) -> RiskSets:
        return RiskSets(self.time, self.event, ties, self.entry, self.strata)

    @property
    def hazard_covariates(self) -> np.ndarray:
        return np.delete(self.covariates, self.idle, axis=1) if self.idle else self.covariates


@dataclass(frozen=True)
class Effect:
    value: float
    error: float


@dataclass(frozen=True)
class OutcomeModel:
    """A Cox model with all that the exposure moves, in standard units. The first column is the exposure."""

    risk_sets: RiskSets
    columns: np.ndarray
    eta: np.ndarray
    coefficients: np.ndarray
    covariance: np.ndarray
    # What the exposure does to each column with the hidden factors held fixed, and what it does by way of them.
    own: Alphas
    factors: Alphas
    # The variance that the choice of mediators moves between the direct and the mediated effect.
    doubt: float = 0.0

    @property
    def has_factors(self) -> bool:
        return bool(self.factors.estimates.any())


@dataclass(frozen=True)
class Hidden:
    # A row for each factor, as the `factors` table has it.
    table: pd.DataFrame
    indirect: Effect


@dataclass(frozen=True)
class Determination:
    """How far the mediators determine the exposure."""

    share: float
    # The direct effect beside all mediators, where the reported one assumes that most of them do not act.
    unassuming: Effect | None


@dataclass(frozen=True)
class Overall:
    """What does not depend on which mediators were selected, in the input's units."""

    total: Effect
    indirect: Effect
    # The beta that each mediator has, or would have if it were added to the model.
    beta: np.ndarray
    beta_se: np.ndarray
    model: OutcomeModel


@dataclass
class Estimate:
    """One entry a mediator, in the input's units. Beta is 0, with no error, for those not selected."""

    alpha: np.ndarray
    alpha_se: np.ndarray
    beta: np.ndarray
    beta_se: np.ndarray
    screened: np.ndarray
    selected: np.ndarray
    p_adjusted: np.ndarray
    gamma: float
    gamma_se: float
    indirect_se: float
    strength: float
    c_index: float
    converged: bool
    # The fitted g(Z) of each row.
    adjustment: np.ndarray
    # The fitted log hazard of each row, and the number of linear terms in it.
    risk: np.ndarray
    terms: int
    overall: Overall
    notes: tuple[str, ...] = ()
    hidden: Hidden | None = None
    determination: Determination | None = None


def training_rows(event: np.ndarray, holdout: float, seed: int) -> np.ndarray:
    """A mask that leaves out the share `holdout` of the events and of the censored rows."""
    rng = np.random.default_rng([seed, 5])
    train = np.ones(len(event), dtype=bool)
    for rows in (np.flatnonzero(event), np.flatnonzero(~event)):
        train[rng.permutation(rows)[: round(holdout * len(rows))]] = False
    return train
