"""The data generator of Li, Wu and Zhang (2026), and settings that their study lacks."""

import zlib
from functools import cache

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.signal import lfilter

from damagepath.simulate.settings import DISTRIBUTIONS, UNLIKE_PAPER, Setting
from damagepath.simulate.unlike_paper import Truth, draw, effects

GAMMA = 0.5
_ALPHAS = np.array([0.6, -0.5, 0.4, -0.55, 0.45, 0.7, -0.45, 0.5, 0.75, 0.6])
_BETAS = np.array([0.6, -0.5, 0.4, -0.55, 0.45, 0.7, -0.45, 0.5, 0.75, 0.65])
_CORRELATION = 0.25
_CALIBRATION_ROWS, _CALIBRATION_VALUES = 200_000, 10_000_000
# No effect lies beyond this mediator, so calibration need not draw the others.
_ACTIVE_BLOCK = 30
_VISITS = np.array([2.0, 4.0, 7.0])
# The authors' code ends the follow-up of the normal setting here, and so censors 26.5 and 41.1 %.
_CODED_FOLLOW_UP = {0.2: 300.0, 0.4: 50.0}


def truth(setting: Setting) -> Truth:
    if setting.scenario in UNLIKE_PAPER:
        return effects(setting)
    alpha, beta = np.zeros(setting.p), np.zeros(setting.p)
    if setting.scenario == "study_shaped":
        alpha[:14] = 0.003 * np.where(np.arange(14) < 12, 1, -1)
        beta[:14] = np.linspace(10, 16, 14)
    elif setting.scenario not in ("no_mediator", "no_effect"):
        alpha[:10], beta[:10] = _ALPHAS, _BETAS
    if setting.scenario in ("null_kinds", "no_mediator"):
        alpha[10:20], beta[20:30] = _ALPHAS, _BETAS
    return Truth(alpha, beta, GAMMA)


def generate(setting: Setting, seed: int, replicate: int) -> pd.DataFrame:
    """One data set, with the columns time, status, X, Z1.. and M1.."""
    rng = np.random.default_rng([seed, zlib.crc32(setting.name.encode()), replicate])
    exposure, covariates, mediators, failure = _draw(setting, setting.n, setting.p, rng)
    if setting.scenario == "study_shaped":
        visit = np.searchsorted(_VISITS, failure * _VISITS[-1] / _follow_up(setting))
        time, event = _VISITS[np.minimum(visit, len(_VISITS) - 1)], visit < len(_VISITS)
    else:
        censored_at = rng.uniform(0, _follow_up(setting), setting.n)
        time, event = np.minimum(failure, censored_at), failure <= censored_at
    names = ["time", "status", "X"]
    names += [f"Z{k + 1}" for k in range(covariates.shape[1])] + [f"M{k + 1}" for k in range(setting.p)]
    return pd.DataFrame(np.column_stack([time, event, exposure, covariates, mediators]), columns=names)


@cache
def _follow_up(setting: Setting) -> float:
    """The end of follow-up that gives the setting's share of censoring."""
    if (setting.generator, setting.scenario, setting.distribution) == ("code", "paper", "normal"):
        return _CODED_FOLLOW_UP[setting.censoring]
    rows = _CALIBRATION_VALUES // setting.p if setting.scenario in UNLIKE_PAPER else _CALIBRATION_ROWS
    failure = _draw(setting, rows, _ACTIVE_BLOCK, np.random.default_rng(0))[-1]
    if setting.scenario == "study_shaped":
        return float(np.quantile(failure, 1 - setting.censoring))

    def excess_censoring(log_end: float) -> float:
        return np.minimum(failure / np.exp(log_end), 1).mean() - setting.censoring

    return float(np.exp(brentq(excess_censoring, -20, 40)))


def _draw(setting: Setting, n: int, p: int, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
    if setting.scenario in UNLIKE_PAPER:
        return draw(setting, n, rng)
    true = truth(setting)
    exposure_law, covariate_law = DISTRIBUTIONS[setting.distribution]
    exposure, covariates = _sample(exposure_law, (n,), rng), _sample(covariate_law, (n, 6), rng)
    z1, z2, z3, z4, z5, z6 = covariates.T
    in_cosine, in_exponent = (z3**2, z6) if setting.generator == "code" else (z3, z5)
    confounding = 0.1 * z1 * z2 + 0.2 * np.cos(np.pi * in_cosine * z4) * z5 + 1 / (z6 + 5)
    hazard = (z1**2 * z2**3 + np.log(z3**2) + np.cbrt(z4 * z5) + np.exp(in_exponent / 2)) / 8 - 3
    if setting.scenario == "confounded":
        # These terms drive the mediators too, and a linear adjustment cannot remove the first.
        exposure = exposure + 0.5 * z1 * z2 + np.sin(z5) + 0.3 * z6
    if setting.scenario == "study_shaped":
        covariates, hazard = covariates[:, :4], 0.3 * np.sin(z1) + 0.15 * z2 * z3 + 0.1 * z4**2
        mediators = _sparse_counts(exposure, z1 * z2, true.alpha[:p], rng)
    else:
        noise = rng.standard_normal((n, p))
        noise[:, 1:] *= np.sqrt(1 - _CORRELATION**2)
        noise = lfilter([1], [1, -_CORRELATION], noise, axis=1)
        mediators = np.outer(exposure, true.alpha[:p]) + confounding[:, None] + noise
    eta = GAMMA * exposure + mediators @ true.beta[:p] + hazard
    return exposure, covariates, mediators, rng.exponential(size=n) * np.exp(-eta.clip(-300, 300))


def _sparse_counts(
    exposure: np.ndarray, covariate_term: np.ndarray, alpha: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Errors a read among about 55 reads, in blocks of 64 at the rates of the five error types."""
    typical = np.repeat([0.013, 0.009, 0.004, 0.0012, 0.0007], 64)[: len(alpha)]
    rate = np.outer(1 + 0.2 * np.tanh(covariate_term), typical) + np.outer(exposure, alpha)
    reads = 10 + rng.negative_binomial(3, 3 / 48, (len(exposure), 1))
    return rng.poisson(rate.clip(0) * reads) / reads


def _sample(law: str, shape: tuple[int, ...], rng: np.random.Generator) -> np.ndarray:
    if law == "normal":
        return rng.standard_normal(shape)
    return rng.laplace(0, 0.5, shape) if law == "laplace" else rng.uniform(-1, 1, shape)
