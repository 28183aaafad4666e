"""The numbers that an estimator works on, and what it hands back."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Sample:
    """Checked data, with rows in ascending order of time."""

    time: np.ndarray
    event: np.ndarray
    exposure: np.ndarray
    covariates: np.ndarray
    mediators: np.ndarray
    # Covariates that the hazard model cannot estimate, because they mark rows without any event.
    idle: tuple[int, ...] = ()

    @property
    def hazard_covariates(self) -> np.ndarray:
        return np.delete(self.covariates, self.idle, axis=1) if self.idle else self.covariates


@dataclass(frozen=True)
class Effect:
    value: float
    error: float


@dataclass(frozen=True)
class Overall:
    """What does not depend on which mediators were selected, in the input's units."""

    total: Effect
    indirect: Effect
    # The beta that each mediator has, or would have if it were added to the model.
    beta: np.ndarray
    beta_se: np.ndarray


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


def training_rows(event: np.ndarray, holdout: float, seed: int) -> np.ndarray:
    """A mask that leaves out the share `holdout` of the events and of the censored rows."""
    rng = np.random.default_rng([seed, 5])
    train = np.ones(len(event), dtype=bool)
    for rows in (np.flatnonzero(event), np.flatnonzero(~event)):
        train[rng.permutation(rows)[: round(holdout * len(rows))]] = False
    return train
