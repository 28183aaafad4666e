"""survHIMA (Zhang, Zheng, Hou, Zheng and Liu, 2021), as HIMA 2.3.3 computes it with scaling off."""

from dataclasses import dataclass

import numpy as np

from damagepath.mediation.methods.hdmt import false_discovery_rates
from damagepath.mediation.methods.overall import overall_effects
from damagepath.mediation.models.concordance import concordance
from damagepath.mediation.models.cox import RiskSets, fit_cox
from damagepath.mediation.models.penalised import LASSO_SHAPE, PenalisedFit, descend, solve_penalised
from damagepath.mediation.sample import Effect, Estimate, Sample, training_rows
from damagepath.mediation.settings import Settings
from damagepath.stats.linear import linear_residuals, standardise, two_sided_p

_FOLDS = 10
# The grid is left once this many values in a row have failed to improve the cross-validation.
_PATIENCE = 10


@dataclass(frozen=True)
class _Start:
    """The screened mediators, and the lasso on them, the covariates and the exposure, in that order."""

    screened: np.ndarray
    columns: np.ndarray
    lasso: PenalisedFit


def estimate(sample: Sample, settings: Settings) -> Estimate:
    (n, p), q = sample.mediators.shape, sample.hazard_covariates.shape[1]
    alpha, alpha_se = least_squares_alphas(sample)
    start = _start(sample, np.ones(n, dtype=bool), alpha, settings)
    kept = start.screened
    coefficients, errors = debias(
        RiskSets(sample.time, sample.event, "breslow"), start.columns, start.lasso.coefficients
    )
    beta, beta_se, fdr = np.zeros(p), np.full(p, np.nan), np.full(p, np.nan)
    beta[kept], beta_se[kept] = coefficients[: len(kept)], errors[: len(kept)]
    p_beta = np.nan_to_num(two_sided_p(beta, beta_se), nan=1.0)
    if len(kept):
        fdr[kept] = false_discovery_rates(two_sided_p(alpha, alpha_se)[kept], p_beta[kept])
    screened = np.isin(np.arange(p), kept)
    return Estimate(
        alpha=alpha,
        alpha_se=alpha_se,
        beta=beta,
        beta_se=beta_se,
        screened=screened,
        selected=screened,
        p_adjusted=fdr,
        gamma=coefficients[-1],
        gamma_se=errors[-1],
        indirect_se=np.nan,
        strength=start.lasso.strength,
        c_index=_held_out_concordance(sample, alpha, settings),
        converged=start.lasso.converged and bool(np.isfinite(errors).all()),
        adjustment=sample.hazard_covariates @ start.lasso.coefficients[len(kept) : len(kept) + q],
        risk=start.columns @ start.lasso.coefficients,
        terms=int(np.count_nonzero(start.lasso.coefficients)),
        overall=overall_effects(sample, "breslow", _total(sample), np.zeros(n)),
    )


def _total(sample: Sample) -> Effect:
    columns = standardise(np.column_stack([sample.exposure, sample.hazard_covariates]))
    fit, scale = fit_cox(RiskSets(sample.time, sample.event, "breslow"), columns), sample.exposure.std()
    return Effect(fit.coefficients[0] / scale, fit.errors[0] / scale)


def least_squares_alphas(sample: Sample) -> tuple[np.ndarray, np.ndarray]:
    n, q = sample.covariates.shape
    exposure = linear_residuals(sample.exposure, sample.covariates)
    mediators = linear_residuals(sample.mediators, sample.covariates)
    alpha = exposure @ mediators / (exposure @ exposure)
    variance = ((mediators - np.outer(exposure, alpha)) ** 2).sum(axis=0) / (n - q - 2)
    return alpha, np.sqrt(variance / (exposure @ exposure))


def marginal_betas(risk_sets: RiskSets, shared: np.ndarray, mediators: np.ndarray) -> np.ndarray:
    start = np.append(fit_cox(risk_sets, shared).coefficients, 0)
    fits = (fit_cox(risk_sets, np.column_stack([shared, mediator]), start=start) for mediator in mediators.T)
    return np.array([fit.coefficients[-1] for fit in fits])


def cross_validated_lasso(risk_sets: RiskSets, columns: np.ndarray, folds: np.ndarray) -> PenalisedFit:
    """The lasso on glmnet's grid, at the lambda with the lowest cross-validated deviance."""
    n, size = columns.shape
    highest = np.abs(risk_sets.residuals(np.zeros(n)) @ columns).max() / n
    everything = np.ones(size, dtype=bool)
    parts = [(risk_sets.subset(folds != fold), columns[folds != fold]) for fold in np.unique(folds)]
    paths = np.zeros((len(parts), size))
    best_deviance, best_strength, best_start, waited = np.inf, highest, paths[0].copy(), 0
    for strength in highest * np.geomspace(1, 1e-2 if n < size else 1e-4, 100):
        deviance = 0.0
        for path, (part, rows) in zip(paths, parts, strict=True):
            path[:] = solve_penalised(part, rows, strength, everything, path, 0.0, LASSO_SHAPE, 1e-4).coefficients
            deviance -= 2 * (risk_sets.loglik(columns @ path) - part.loglik(rows @ path))
        waited += 1
        if deviance < best_deviance:
            best_deviance, best_strength, best_start, waited = deviance, strength, paths.mean(axis=0), 0
        if waited == _PATIENCE:
            break
    return solve_penalised(risk_sets, columns, best_strength, everything, best_start, shape=LASSO_SHAPE)


def debias(risk_sets: RiskSets, columns: np.ndarray, lasso: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """One decorrelated-score step from the lasso for every column, and its standard error."""
    n, size = columns.shape
    eta = columns @ lasso
    terms = -risk_sets.schoenfeld(eta, columns)
    gradient, hessian, gram = (terms.sum(axis=0) / n, risk_sets.information(eta, columns) / n, terms.T @ terms / n)
    coefficients, errors = np.empty(size), np.empty(size)
    for k in range(size):
        strengths = np.full(size, np.sqrt(np.log(size) / n))
        strengths[k] = np.finfo(float).max  # keeps the column out of its own regression
        weights = descend(gram, gram[k].copy(), np.zeros(size), strengths, LASSO_SHAPE, 1e-9)
        information = hessian[k, k] - weights @ hessian[k]
        if information > 0:
            coefficients[k] = lasso[k] - (gradient[k] - weights @ gradient) / information
            errors[k] = 1 / np.sqrt(n * information)
        else:
            coefficients[k], errors[k] = lasso[k], np.nan
    return coefficients, errors


def _start(sample: Sample, rows: np.ndarray, alpha: np.ndarray, settings: Settings) -> _Start:
    """Screen and fit on `rows`. The columns that come back have all rows."""
    time, event, n = sample.time[rows], sample.event[rows], int(rows.sum())
    shared = np.column_stack([sample.hazard_covariates, sample.exposure])
    screened = np.arange(len(alpha))
    size = int(np.ceil(n / np.log(n)))
    if size < len(alpha):
        beta = marginal_betas(RiskSets(time, event, "efron"), shared[rows], sample.mediators[rows])
        scores = np.abs(alpha * beta)
        screened = np.flatnonzero(scores >= np.sort(scores)[-size])
    columns = np.hstack([sample.mediators[:, screened], shared])
    columns -= columns.mean(axis=0)
    folds = np.random.default_rng([settings.seed, 6]).permutation(n) % _FOLDS
    lasso = cross_validated_lasso(RiskSets(time, event, "breslow"), columns[rows], folds)
    return _Start(screened, columns, lasso)


def _held_out_concordance(sample: Sample, alpha: np.ndarray, settings: Settings) -> float:
    if not settings.holdout:
        return np.nan
    train = training_rows(sample.event, settings.holdout, settings.seed)
    start = _start(sample, train, alpha, settings)
    risk = start.columns @ start.lasso.coefficients
    return concordance(sample.time[~train], sample.event[~train], risk[~train])
