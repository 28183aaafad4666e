"""Worlds unlike the paper's: mediators that are weak, correlated or many, and a cause shared with the exposure."""

from dataclasses import dataclass

import numpy as np

from damagepath.simulate.settings import Setting

_MODULE = 25


@dataclass(frozen=True)
class Truth:
    alpha: np.ndarray
    beta: np.ndarray
    gamma: float


def effects(setting: Setting) -> Truth:
    alpha, beta = np.zeros((2, setting.p))
    if setting.scenario == "dense":
        alpha[::5], beta[::5] = 0.11, 0.065
        return Truth(alpha, beta, 0.0)
    # Spread out, so that each lies in another module of correlated mediators.
    places = np.arange(14) * (setting.p // 14)
    both, alpha_only, beta_only = places[:8], places[8:11], places[11:]
    size = 1.0 if setting.scenario == "weak" else 1.2
    alpha[both] = size * np.linspace(0.4, 0.5, 8) * [1, 1, -1, 1, 1, -1, 1, 1]
    beta[both] = size * np.linspace(0.3, 0.2, 8) * [1, -1, 1, 1, 1, -1, 1, -1]
    alpha[alpha_only], beta[beta_only] = 0.5, 0.3
    return Truth(alpha, beta, 0.4)


def draw(setting: Setting, n: int, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
    """The exposure, the covariates, the mediators and the times of failure."""
    true = effects(setting)
    covariates, noise = rng.standard_normal((n, 4)), rng.standard_normal((n, setting.p))
    z1, z2, z3, z4 = covariates.T
    binary = setting.scenario in ("weak", "correlated")
    exposure = (rng.random(n) < 0.5) * 1.0 if binary else rng.standard_normal(n)
    common = 0.25 * z1
    if setting.scenario == "correlated":
        modules = rng.standard_normal((n, -(-setting.p // _MODULE))).repeat(_MODULE, axis=1)[:, : setting.p]
        noise = 0.7 * noise + 0.6 * modules + 0.39 * rng.standard_normal((n, 1))
    if setting.scenario == "shared_cause":
        cause = np.cos(1.5 * z1) + 0.8 * np.maximum(z2, 0) + 0.4 * z3 * z4
        exposure, common = exposure + cause, 0.6 * cause + 0.3 * np.tanh(z2 * z3)
    mediators = noise + np.outer(exposure, true.alpha) + common[:, None]
    eta = true.gamma * exposure + mediators @ true.beta + 0.3 * z1 - 0.2 * z4
    return exposure, covariates, mediators, rng.exponential(size=n) * np.exp(-eta)
