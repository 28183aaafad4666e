"""Small pieces of linear statistics that the estimators share."""

import numpy as np
from scipy.linalg import solve_triangular
from scipy.special import ndtr

Z_95 = 1.959963984540054


def standardise(columns: np.ndarray) -> np.ndarray:
    """Mean 0 and variance 1 by column; a constant column becomes zeros."""
    spread = columns.std(axis=0)
    return (columns - columns.mean(axis=0)) / np.where(spread > 0, spread, 1)


def orthonormal(regressors: np.ndarray) -> np.ndarray:
    """A basis of the centred regressors."""
    basis, singular, _ = np.linalg.svd(standardise(regressors), full_matrices=False)
    return basis[:, singular > 1e-8 * np.sqrt(len(basis))]


def linear_residuals(targets: np.ndarray, regressors: np.ndarray) -> np.ndarray:
    """What least squares on an intercept and the regressors leaves of each target."""
    return project_out(targets, orthonormal(regressors))


def project_out(targets: np.ndarray, basis: np.ndarray) -> np.ndarray:
    residuals = targets - targets.mean(axis=0)
    residuals -= basis @ (basis.T @ residuals)
    return residuals


def two_sided_p(estimate: np.ndarray, error: np.ndarray) -> np.ndarray:
    with np.errstate(divide="ignore", invalid="ignore"):
        return 2 * ndtr(-np.abs(estimate / error))


def bonferroni(p_values: np.ndarray, tests: int | np.ndarray) -> np.ndarray:
    return np.minimum(p_values * tests, 1.0)


def benjamini_hochberg(p_values: np.ndarray, tests: float | None = None) -> np.ndarray:
    order = np.argsort(p_values)
    scaled = p_values[order] * (len(order) if tests is None else tests) / np.arange(1, len(order) + 1)
    adjusted = np.empty(len(order))
    adjusted[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return np.minimum(adjusted, 1.0)


def dependent_columns(columns: np.ndarray) -> dict[int, list[int]]:
    """Each column that a constant and earlier columns determine, with the earlier columns involved."""
    scaled = standardise(columns)
    gram = scaled.T @ scaled / len(scaled)
    # A Cholesky factorisation that passes over the columns with nothing left.
    factor = np.zeros_like(gram)
    kept: list[int] = []
    dependent = {}
    for k in range(len(gram)):
        remainder = gram[k:, k] - factor[k:, :k] @ factor[k, :k]
        if remainder[0] > 1e-9:
            factor[k:, k] = remainder / np.sqrt(remainder[0])
            kept.append(k)
        else:
            weights = solve_triangular(factor[np.ix_(kept, kept)].T, factor[k, kept]) if kept else []
            dependent[k] = [j for j, weight in zip(kept, weights, strict=True) if abs(weight) > 1e-4]
    return dependent
