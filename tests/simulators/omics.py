"""Tables like those of methylation or expression studies, with each subject's counterfactual risks."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from damagepath.simulate.unlike_paper import Truth

_GAMMA, _CENSORED = 0.4, 0.3
_FACTOR_SIZES = np.array([0.9, 0.7, 0.55, 0.45, 0.4])


@dataclass(frozen=True)
class Omics:
    n: int = 500
    p: int = 3000
    # Whether five hidden factors make up two thirds of each mediator's variance.
    factors: bool = False
    # What the leading factor does to the exposure, the exposure to it, and it to the log hazard.
    confounding: float = 0.0
    moved_factor: float = 0.0
    factor_hazard: float = 0.0
    # Further mediators that the exposure moves, to no effect.
    bystanders: int = 0
    continuous: bool = False


WORLDS = {
    "independent": Omics(p=300),
    "continuous": Omics(p=300, continuous=True),
    "factors": Omics(factors=True),
    "confounder": Omics(factors=True, confounding=0.55, factor_hazard=0.6),
    "factor_mediates": Omics(factors=True, moved_factor=0.7, factor_hazard=0.5),
    "broad": Omics(p=5000, bystanders=490),
}


@dataclass(frozen=True)
class Drawn:
    """`truth` has each mediator's own alpha, without what reaches it through a factor."""

    table: pd.DataFrame
    truth: Truth
    # Each subject's log hazard if unexposed, or at its own exposure if that is continuous.
    unexposed: np.ndarray
    # What one step of the exposure adds to it directly, and through the mediators and any factor that it moves.
    direct: float
    mediated: float

    def risk_differences(self, horizon: float) -> dict[str, float]:
        none, direct, both = (
            float(-np.expm1(-horizon * np.exp(self.unexposed + shift)).mean())
            for shift in (0, self.direct, self.direct + self.mediated)
        )
        return {"total": both - none, "direct": direct - none, "mediated": both - direct}


def draw(world: Omics, seed: int, expression: np.ndarray | None = None) -> Drawn:
    """Six mediators, two columns with only an alpha, and two with only a beta. They lie in `expression`, if given."""
    rng = np.random.default_rng([22, seed])
    noise, factor, loadings = _background(world, rng) if expression is None else _real_background(expression, rng)
    n, p = noise.shape
    exposure = world.confounding * factor + rng.standard_normal(n)
    exposure = exposure if world.continuous else (exposure > 0) * 1.0
    alpha, beta = np.zeros((2, p))
    alpha[:8] = rng.uniform(0.4, 0.6, 8) * rng.choice([-1, 1], 8) * (0.5 if world.continuous else 1)
    alpha[10 : 10 + world.bystanders] = rng.normal(0, 0.5, world.bystanders)
    beta[2:10] = rng.uniform(0.22, 0.38, 8) * rng.choice([-1, 1], 8)
    moved, age = alpha + world.moved_factor * loadings, rng.standard_normal(n)
    mediators = noise + np.outer(exposure, moved)
    mediated = moved @ beta + world.moved_factor * world.factor_hazard
    eta = noise @ beta + world.factor_hazard * factor + 0.3 * age + (_GAMMA + mediated) * exposure
    failure, chance = rng.exponential(size=n) * np.exp(-eta), rng.random(n)
    end = chance * np.quantile(failure / chance, 1 - _CENSORED)
    head = pd.DataFrame({"time": np.minimum(failure, end), "status": (failure <= end) * 1, "X": exposure, "Z1": age})
    table = pd.concat([head, pd.DataFrame(mediators).add_prefix("M")], axis="columns")
    step, start = (exposure.std(), 0) if world.continuous else (1, exposure)
    return Drawn(table, Truth(alpha, beta, _GAMMA), eta - (_GAMMA + mediated) * start, _GAMMA * step, mediated * step)


def _background(world: Omics, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The mediators of the unexposed, the leading factor, and its loadings."""
    factors = rng.standard_normal((world.n, len(_FACTOR_SIZES)))
    loadings = rng.standard_normal((len(_FACTOR_SIZES), world.p)) * _FACTOR_SIZES[:, None] * world.factors
    return factors @ loadings + rng.standard_normal((world.n, world.p)), factors[:, 0], loadings[0]


def _real_background(expression: np.ndarray, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    values = rng.permutation((expression - expression.mean(axis=0)) / expression.std(axis=0), axis=1)
    factor = np.linalg.eigh(values @ values.T)[1][:, -1] * np.sqrt(len(values))
    factor *= np.sign(factor[0])
    return values, factor, factor @ values / len(values)
