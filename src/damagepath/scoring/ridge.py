"""Ridge regression on the features of whole designs."""

import numpy as np

_PENALTIES = np.geomspace(1e-2, 1e3, 16)


class Ridge:
    """Weighted by depth up to the median, with the penalty of best leave-one-out error."""

    def __init__(self, columns: np.ndarray, depth: np.ndarray) -> None:
        self._weights = np.minimum(depth, np.median(depth))
        self._weights /= self._weights.sum()
        self._centre = self._weights @ columns
        self._scale = np.sqrt(self._weights @ (columns - self._centre) ** 2) + 1e-3
        scaled = (columns - self._centre) / self._scale * np.sqrt(self._weights)[:, None]
        sizes, self._directions = np.linalg.eigh(scaled.T @ scaled)
        self._sizes, self._scores = sizes.clip(0), scaled @ self._directions

    def fit(self, target: np.ndarray) -> np.ndarray:
        """The coefficients, which predict a design's distance from the mean."""
        target = (target - self._weights @ target) * np.sqrt(self._weights)
        inverses = 1 / (self._sizes[:, None] + _PENALTIES)
        solutions = (target @ self._scores)[:, None] * inverses
        leverage = np.minimum(self._scores**2 @ inverses + self._weights[:, None], 0.999)
        losses = (((target[:, None] - self._scores @ solutions) / (1 - leverage)) ** 2).sum(axis=0)
        return self._directions @ solutions[:, losses.argmin()] / self._scale
