"""What could make a fit mislead though it converged: wild values, skew, and effects that depend on the exposure."""

import numpy as np

from damagepath.errors import listed
from damagepath.mediation.blocks import column_blocks
from damagepath.mediation.intake.prepare import Prepared
from damagepath.mediation.intake.scales import normal_scores
from damagepath.mediation.methods.members import Additions
from damagepath.mediation.models.cox import fit_cox
from damagepath.mediation.sample import Estimate, OutcomeModel
from damagepath.parallel import ordered_map
from damagepath.stats.linear import linear_residuals, orthonormal, project_out, standardise, two_sided_p
from damagepath.warned import Warned

# A column is looked into if it is this skewed, or if one value has this share of its variance.
_SKEWED, _LEVERAGE = 1.5, 0.15
# In robust standard deviations from the median.
_WILD, _WILD_PREDICTOR = 8.0, 25.0
# Normal scores are tried only where the exposure may move the mediator, since ranking is slow.
_MAY_MOVE, _MOST_RANKED = 2.5, 5000
_LEVEL = 0.005
_SCORES = "--transform normal-scores (transform in Python)"


def wild_or_skewed(prepared: Prepared, estimate: Estimate, exposure: str, level: float, threads: int) -> list[Warned]:
    """Only where normal scores tell another story than the values do."""
    sample, model = prepared.sample, estimate.overall.model
    basis = orthonormal(sample.covariates)
    x = standardise(project_out(sample.exposure, basis))
    called = estimate.p_adjusted < level
    looks = ordered_map(
        lambda block: _look(sample.mediators[:, block], x), column_blocks(*sample.mediators.shape), threads
    )
    odd, moved = np.hstack([np.empty((2, 0)), *looks])
    tried = np.flatnonzero((odd > 0) & ((moved > _MAY_MOVE) | called))
    tried = tried[np.argsort(-moved[tried] - 1e3 * called[tried], kind="stable")[:_MOST_RANKED]]
    found = _of_predictors(prepared, exposure)
    if not len(tried):
        return found
    scores = standardise(project_out(normal_scores(sample.mediators[:, tried]), basis))
    agreement = (x @ scores / len(x)).clip(-0.999, 0.999)
    p_alpha = two_sided_p(agreement, np.sqrt((1 - agreement**2) / len(x)))
    p_beyond = two_sided_p(*Additions(model.risk_sets, model.eta, model.columns).betas(scores))
    fixed = np.column_stack([sample.exposure, sample.hazard_covariates])
    alone = fit_cox(model.risk_sets, standardise(fixed))
    p_beta = two_sided_p(*Additions(model.risk_sets, standardise(fixed) @ alone.coefficients, fixed).betas(scores))
    # The scores are a mediator that the fit lacks in part or in whole; or the fit's mediator is gone with them.
    hidden = (p_alpha * odd.sum() < 10 * _LEVEL) & (p_beyond * np.count_nonzero(p_alpha < _LEVEL) < _LEVEL)
    made = called[tried] & (np.maximum(p_alpha, np.fmin(p_beta, p_beyond)) > 0.05)
    by_kind: dict[bool, list[int]] = {True: [], False: []}
    for k in tried[hidden | made].tolist():
        by_kind[_is_wild(sample.mediators[:, k])].append(k)
    found += [_outlier(prepared, by_kind[True])] if by_kind[True] else []
    return found + ([_skew(prepared, by_kind[False], int(odd.sum()))] if by_kind[False] else [])


def _look(values: np.ndarray, x: np.ndarray) -> np.ndarray:
    """Whether each column is odd, and if so the size of its alpha in standard errors, without its largest values."""
    centred = values - values.mean(axis=0)
    squares, moved = centred * centred, np.zeros(values.shape[1])
    total = squares.sum(axis=0)
    skew = np.abs(np.einsum("ij,ij->j", squares, centred)) * np.sqrt(len(x)) / total**1.5
    odd = (skew > _SKEWED) | (squares.max(axis=0) > max(_LEVERAGE, 20 / len(x)) * total)
    if odd.any():
        own = centred[:, odd]
        own = np.where(squares[:, odd] > 9 * total[odd] / len(x), np.nan, own)
        tamed = np.arcsinh(np.nan_to_num((own - np.nanmean(own, axis=0)) / (np.nanstd(own, axis=0) + 1e-300)))
        moved[odd] = np.abs(x @ standardise(tamed)) / np.sqrt(len(x))
    return np.array([odd, moved])


def _deviations(values: np.ndarray) -> np.ndarray:
    """From the median, in a standard deviation that a few wild values do not touch."""
    low, middle, high = np.quantile(values, [0.1, 0.5, 0.9])
    return np.abs(values - middle) / ((high - low) / 2.56) if high > low else np.zeros(len(values))


def _is_wild(values: np.ndarray) -> bool:
    """A few values apart from the rest, and not the tail of a skewed column."""
    wild = _deviations(values) > _WILD
    return bool(0 < wild.sum() <= max(3, len(values) / 50) and abs((standardise(values[~wild]) ** 3).mean()) < 1)


def _worst(prepared: Prepared, values: np.ndarray, name: str) -> str:
    row = int(_deviations(values).argmax())
    return (
        f"'{name}' has {values[row]:g} in data row {prepared.rows[row] + 1}, against a median of {np.median(values):g}"
    )


def _outlier(prepared: Prepared, columns: list[int]) -> Warned:
    names = [prepared.mediators[k] for k in columns]
    worst = (_worst(prepared, prepared.sample.mediators[:, k], name) for k, name in zip(columns, names, strict=True))
    text = (
        f"The mediator {listed(worst, 3)}. Such a value can hide or make a mediator, and with normal scores the result "
        f"for this one changes. Correct the value if it is a slip, such as a lost decimal point, or give {_SCORES}."
    )
    return Warned.of("outlier", names, text)


def _skew(prepared: Prepared, columns: list[int], odd: int) -> Warned:
    names, positive = [prepared.mediators[k] for k in columns], prepared.sample.mediators.min() > 0
    text = (
        f"Strongly skewed mediators: {odd:,} of {len(prepared.mediators):,}. The normal scores of "
        f"{listed(map(repr, names), 5)} tell another story than their values, so mediators may be missed or false, and "
        f"the share mediated too low. Give {'--transform log, or ' * bool(positive)}{_SCORES}."
    )
    return Warned.of("skew", names, text)


def _of_predictors(prepared: Prepared, exposure: str) -> list[Warned]:
    columns = zip(
        [exposure, *prepared.covariates], [prepared.sample.exposure, *prepared.sample.covariates.T], strict=True
    )
    wild = {
        name: values for name, values in columns if _deviations(values).max() > _WILD_PREDICTOR and _is_wild(values)
    }
    text = (
        f"The column {listed((_worst(prepared, values, name) for name, values in wild.items()), 3)}. That one row then "
        "sets the column's effect, on the mediators and on the hazard. Correct the value, or leave the row out."
    )
    return [Warned.of("outlier", wild, text)] * bool(wild)


def interaction(model: OutcomeModel, exposure: str) -> list[Warned]:
    """Score tests for the exposure times the mediators' joint term: as they act, and as the exposure moves them."""
    moved = model.own.estimates + model.factors.estimates
    if not moved.any():
        return []
    x = model.columns[:, 0]
    joint = model.columns @ np.column_stack([model.coefficients * (moved != 0), moved])
    # Free of the exposure's square, so that a curved effect of its own cannot pass for an interaction.
    products = linear_residuals(x[:, None] * joint, np.column_stack([x, x**2]))
    slope, errors = Additions(model.risk_sets, model.eta, model.columns).betas(products)
    p = two_sided_p(slope, errors)
    if not p.min() < _LEVEL:
        return []
    stronger = "stronger" if slope[0] > 0 else "weaker"
    text = (
        f"The mediators' joint effect on the hazard depends on '{exposure}': it is {stronger} where that is higher "
        f"(p = {min(2 * p.min(), 1):.1g}). The model gives all subjects one effect, so the mediated and direct parts "
        "are averages that may hold for no group, and a check of proportional hazards may fail too. Report the total, "
        "or use a model with the interaction."
    )
    return [Warned("interaction", exposure, text)]
