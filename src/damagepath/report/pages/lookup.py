"""What the page needs to show any design by its name, packed small."""

import base64
import gzip
import json
from dataclasses import dataclass

import numpy as np
import pandas as pd

from damagepath.experiment.depths import depth_matrix, places_among
from damagepath.files.schemas import RATES

# Within these a page stays under about 30 MB. Of a larger pool it holds the worst designs.
_MOST_CELLS, _MOST_BASES = 10_000_000, 30_000_000
# Rates are whole numbers of errors per so many bases.
_PER = 10_000


@dataclass(frozen=True)
class Lookup:
    """Each part is gzipped, and in base 64."""

    # The libraries, and the designs' names and sequences, as JSON.
    text: str
    # Each matrix by its name, row after row, with the bytes that one of its numbers takes.
    matrices: dict[str, tuple[int, str]]
    shown: int
    designs: int


def pack_designs(
    designs: pd.DataFrame,
    libraries: pd.Series,
    depths: pd.DataFrame,
    errors: pd.DataFrame | None,
    recovery: pd.DataFrame,
) -> Lookup:
    """With reads, `depths` is the table `oligos`, `errors` is `design_errors`, and `recovery` is `recovery/designs`."""
    designs = designs[designs["duplicate_of"].isna()]
    reads = depth_matrix(depths, libraries, designs["oligo"])
    worst = (
        pd.Series(-reads.sum(axis=0))
        if errors is None
        else depths.groupby("oligo")["error_rate"].mean()[designs["oligo"]]
    )
    most = min(
        _MOST_CELLS // (len(libraries) * (1 if errors is None else 2)), int(_MOST_BASES / designs["length"].mean())
    )
    kept = np.sort(np.argsort(-worst.to_numpy(), kind="stable")[:most])
    shown, matrices = designs.iloc[kept], {"reads": reads[:, kept].T}
    if errors is not None:
        matrices |= _rates(shown, libraries, depths, reads[:, kept]) | {"sites": _errors_by_site(shown, errors)}
        matrices["edits"] = depth_matrix(
            recovery.assign(reads=recovery["distance"].fillna(0)), libraries, shown["oligo"]
        ).T
    text = {"libraries": list(libraries), "names": shown["oligo"].tolist(), "sequences": shown["sequence"].tolist()}
    if errors is not None:  # a matrix has no place for a missing value
        text["unknown"] = [k for k, name in enumerate(RATES) if depths[name][depths["reads"] > 0].isna().any()]
    packed = {name: _packed_numbers(matrix) for name, matrix in matrices.items()}
    return Lookup(_packed(json.dumps(text).encode()), packed, len(shown), len(designs))


def _rates(shown: pd.DataFrame, libraries: pd.Series, oligos: pd.DataFrame, reads: np.ndarray) -> dict[str, np.ndarray]:
    """For each design: its error rate in each library, and each kind's rate over all of them."""

    def by_library(name: str) -> np.ndarray:
        return depth_matrix(oligos.assign(reads=(_PER * oligos[name].fillna(0)).round()), libraries, shown["oligo"])

    rates = [(by_library(name) * reads).sum(axis=0) / np.maximum(reads.sum(axis=0), 1) for name in RATES]
    return {"errorRates": by_library("error_rate").T, "rates": np.rint(rates).T}


def _errors_by_site(shown: pd.DataFrame, errors: pd.DataFrame) -> np.ndarray:
    """A row for each base of the designs, end to end. An insertion that could lie at several shows at each."""
    design, starts = places_among(errors["oligo"], shown["oligo"]), np.append(0, shown["length"].cumsum())
    counts = np.ceil(errors[["deleted", "substitutions", "insertions"]].to_numpy()[design >= 0].round(3))
    by_site = np.zeros((starts[-1], counts.shape[1]), _narrowest(counts))
    by_site[(starts[design] + errors["position"].to_numpy())[design >= 0]] = counts
    return by_site


def _narrowest(counts: np.ndarray) -> np.dtype:
    return np.min_scalar_type(int(counts.max(initial=0))).newbyteorder("<")


def _packed_numbers(matrix: np.ndarray) -> tuple[int, str]:
    narrow = matrix.astype(_narrowest(matrix), copy=False)
    return narrow.itemsize, _packed(narrow.tobytes())


def _packed(data: bytes) -> str:
    return base64.b64encode(gzip.compress(data, 3, mtime=0)).decode()
