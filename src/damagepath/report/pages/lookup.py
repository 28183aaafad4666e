"""What the page needs to show any design by its name, packed small."""

import base64
import gzip
import json
from dataclasses import dataclass

import numpy as np
import pandas as pd

from damagepath.cohort.coverage import depth_matrix
from damagepath.profile.comparison import RATES
from damagepath.sites.counts import GROUPS

# These keep the page under 10 MB. A larger pool gives only its worst designs.
_MOST_CELLS, _MOST_BASES = 1_500_000, 2_000_000
# Rates are whole numbers of errors per so many bases.
_PER = 10_000


@dataclass(frozen=True)
class Lookup:
    # JSON, gzipped, in base 64.
    packed: str
    shown: int
    designs: int


def pack_designs(
    designs: pd.DataFrame, libraries: pd.Series, depths: pd.DataFrame, errors: pd.DataFrame | None
) -> Lookup:
    """With reads, `depths` is the table `oligos` and `errors` the table `design_errors`."""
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
    shown = designs.iloc[kept]
    data = {"libraries": list(libraries), "names": list(shown["oligo"]), "sequences": list(shown["sequence"])}
    data["reads"] = reads[:, kept].T.tolist()
    if errors is not None:
        data |= _errors(shown, libraries, depths, errors)
    text = json.dumps(data, separators=(",", ":")).encode()
    return Lookup(base64.b64encode(gzip.compress(text, 3, mtime=0)).decode(), len(shown), len(designs))


def _errors(shown: pd.DataFrame, libraries: pd.Series, oligos: pd.DataFrame, errors: pd.DataFrame) -> dict[str, list]:
    def by_library(values: pd.Series) -> np.ndarray:
        return depth_matrix(oligos.assign(reads=(_PER * values.fillna(0)).round()), libraries, shown["oligo"])

    reads = depth_matrix(oligos, libraries, shown["oligo"])
    rates = [(by_library(oligos[name]) * reads).sum(axis=0) / np.maximum(reads.sum(axis=0), 1) for name in RATES]
    design, starts = pd.Index(shown["oligo"]).get_indexer(errors["oligo"]), np.append(0, shown["length"].cumsum())
    by_site = np.zeros((len(GROUPS), starts[-1]), int)
    known = errors[design >= 0]
    by_site[:, starts[design[design >= 0]] + known["position"]] = known[list(GROUPS)].round().T
    return {
        "errorRates": by_library(oligos["error_rate"]).T.tolist(),
        "rates": np.rint(rates).astype(int).T.tolist(),
        "sites": by_site.tolist(),
    }
