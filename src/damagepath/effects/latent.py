"""Each oligo's true share of low-quality reads at baseline, of which its reads are a noisy measure.

The share's logit is a regression on the exposure and covariates, plus a residual that may be skewed or heavy-tailed
and whose spread may change with the exposure.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import logit

_NODES = np.linspace(-4.5, 4.5, 46)
_LOG_PRIOR = -(_NODES**2) / 2 - np.log(np.exp(-(_NODES**2) / 2).sum())
_SHAPES = np.array([_NODES, (_NODES**2 - 1) / 2, (_NODES**3 - 3 * _NODES) / 6], np.float32)
# Normal priors on the log spread, its slope, the skew and the tails, which matter only where the data say little.
_SHAPE_MEANS, _SHAPE_PRECISIONS = np.array([-1.0, 0, 0, 0]), np.array([0.3, 25, 25, 25])


@dataclass(frozen=True)
class Posterior:
    loglik: float
    means: np.ndarray
    # Each oligo's gradient of the log likelihood.
    scores: np.ndarray


class LatentShares:
    def __init__(self, low: np.ndarray, reads: np.ndarray, exposure: np.ndarray, regressors: np.ndarray) -> None:
        self._low, self._reads = (values.astype(np.float32)[:, None] for values in (low, reads))
        self._x, self._columns = (
            (exposure - exposure.mean()).clip(-4, 4),
            np.column_stack([np.ones(len(low)), regressors]),
        )
        size = self._columns.shape[1]
        self._centre = np.append(np.zeros(size), _SHAPE_MEANS)
        self._precisions = np.append(np.full(size, 1e-3), _SHAPE_PRECISIONS)
        start = self._centre.copy()
        start[0] = logit((low.sum() + 0.5) / (reads.sum() + 1))
        self.parameters, self.fitted, self._inverse = self._maximise(start)

    def means_without(self, left_out: np.ndarray) -> np.ndarray:
        """Every oligo's posterior mean, under the fit that one Newton step gives without some of them."""
        step = self._inverse @ self.fitted.scores[left_out].sum(axis=0) / (1 - left_out.mean())
        return self._posterior(self.parameters - step, with_scores=False).means

    def _maximise(self, parameters: np.ndarray) -> tuple[np.ndarray, Posterior, np.ndarray]:
        """Steps of Berndt, Hall, Hall and Hausman, halved where they go downhill."""
        current = self._posterior(parameters)
        for _ in range(60):
            gradient = current.scores.sum(axis=0) - self._precisions * (parameters - self._centre)
            inverse = np.linalg.pinv(current.scores.T @ current.scores + np.diag(self._precisions))
            step = inverse @ gradient
            if gradient @ step < 0.01:
                break
            step /= max(np.abs(step).max(), 1)
            for _ in range(8):
                if (trial := self._posterior(parameters + step)).loglik > current.loglik:
                    break
                step /= 2
            else:
                break
            parameters, current = parameters + step, trial
        return parameters, current, inverse

    def _posterior(self, parameters: np.ndarray, with_scores: bool = True) -> Posterior:
        *coefficients, log_spread, widening, skew, tails = parameters
        spread, mean = np.exp(log_spread + widening * self._x), self._columns @ coefficients
        shape = np.array([1, skew, tails], np.float32) @ _SHAPES
        logits = (mean.astype(np.float32)[:, None] + np.outer(spread.astype(np.float32), shape)).clip(-30, 30)
        odds = np.exp(logits)
        joint = self._low * logits - self._reads * np.log1p(odds) + _LOG_PRIOR.astype(np.float32)
        peak = joint.max(axis=1, keepdims=True)
        weights = np.exp(np.maximum(joint - peak, -50))
        total = weights.sum(axis=1, keepdims=True)
        weights /= total
        penalty = self._precisions @ (parameters - self._centre) ** 2 / 2
        loglik, means = float((peak + np.log(total)).sum(dtype=float) - penalty), mean + spread * (weights @ shape)
        if not with_scores:
            return Posterior(loglik, means, np.empty(0))
        pull = weights * (self._low - self._reads * odds / (1 + odds))
        by_spread, by_shape = spread * (pull @ shape), spread[:, None] * (pull @ _SHAPES[1:].T)
        scores = np.column_stack([self._columns * pull.sum(axis=1)[:, None], by_spread, by_spread * self._x, by_shape])
        return Posterior(loglik, means, scores)
