"""The exposure and covariates of the whole pool as numbers."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from damagepath.files.tables import read_table
from damagepath.names import natural_order
from damagepath.stats.linear import orthonormal, project_out, standardise


@dataclass(frozen=True)
class Predictors:
    oligos: pd.Index
    # In the fit's units: standard deviations among the analysed oligos, or 0 and 1.
    exposure: np.ndarray
    covariates: np.ndarray

    @classmethod
    def of(cls, table: pd.DataFrame, analysed: pd.Series) -> "Predictors":
        """From the table of predictors, and the names of the analysed oligos."""
        table = table.set_index("oligo")
        exposure, others = table.iloc[:, 0], table.iloc[:, 1:]
        if exposure.dtype.kind == "O":
            exposure = exposure == max(exposure.unique(), key=natural_order)
        elif not exposure.isin((0, 1)).all():
            exposure = (exposure - exposure[analysed].mean()) / exposure[analysed].std()
        columns = [np.empty((len(table), 0))]
        for _, column in others.items():
            if column.dtype.kind == "O":
                columns.append(pd.get_dummies(column, drop_first=True, dtype=float).to_numpy())
            else:
                values = standardise(column.to_numpy(float))[:, None]
                columns += [values, *[values.clip(-4, 4) ** 2] * (column.nunique() > 2)]
        return cls(table.index, exposure.to_numpy(float), np.hstack(columns))

    @classmethod
    def read(cls, predictors: str, outcome: str) -> "Predictors":
        fates = read_table(outcome)
        return cls.of(read_table(predictors), fates["oligo"][fates["status"] == "analysed"])

    def of_oligos(self, oligos: pd.Series) -> "Predictors":
        rows = self.oligos.get_indexer(oligos)
        return Predictors(self.oligos[rows], self.exposure[rows], self.covariates[rows])

    def basis(self) -> np.ndarray:
        """Independent functions of the covariates, each with variance 1."""
        return orthonormal(self.covariates) * np.sqrt(len(self.exposure))

    def free_exposure(self) -> np.ndarray:
        """What the covariates leave of the exposure."""
        return project_out(self.exposure, orthonormal(self.covariates))


def weighted_residuals(values: np.ndarray, covariates: np.ndarray, weights: np.ndarray) -> np.ndarray:
    columns = np.column_stack([np.ones(len(values)), covariates])
    weighted = columns.T * weights
    return values - columns @ np.linalg.lstsq(weighted @ columns, weighted @ values, rcond=1e-10)[0]
