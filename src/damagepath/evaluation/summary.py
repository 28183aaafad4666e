"""The simulation study's measures, with Monte Carlo errors and the published values beside them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from damagepath.bundle import RESOURCES
from damagepath.files.tables import read_table, write_result
from damagepath.settings.stages import StudySettings
from damagepath.stats.linear import Z_95

_FIT = ["setting", "method", "replicate"]
_MEASURE = ["setting", "method", "metric", "mediator"]
_FALSE = ["false_alpha_only", "false_beta_only", "false_neither"]
_PUBLISHED_REPLICATES, _ROUNDING = 200, 0.00005
# About so many calls of one replicate go into each share.
_CALLS = {"frequency": 1, "power": 10, "fdr": 11}


def write_results(fits: Sequence[str], effects: Sequence[str], output: str, settings: StudySettings) -> None:
    table = summarise(pd.concat(map(read_table, fits)), pd.concat(map(read_table, effects)))
    write_result(table.assign(generator=settings.generator), output, "simulation_results", settings, simulated=True)


def summarise(fits: pd.DataFrame, effects: pd.DataFrame) -> pd.DataFrame:
    """Every measure is a mean over replicates, so its Monte Carlo error is that of a mean."""
    per_mediator = effects[[*_FIT, "mediator", "alpha_ratio"]].assign(
        bias=effects["error"],
        mse=effects["error"] ** 2,
        frequency=effects["significant"] * 1.0,
        coverage=effects["covered"] * 1.0,
    )
    averaged = per_mediator.drop(columns="mediator").groupby(_FIT).mean().rename(columns={"frequency": "power"})
    false = fits[_FALSE].sum(axis="columns")
    per_fit = fits.assign(fdr=false / (false + fits["true_found"]).clip(lower=1), any_false=false > 0)
    per_fit = per_fit.drop(columns="true_found").join(averaged, on=_FIT).assign(mediator="all")
    values = pd.concat(
        [
            table.melt([*_FIT, "mediator"], var_name="metric").astype({"value": float})
            for table in (per_fit, per_mediator)
        ]
    )
    results = (
        values.dropna().groupby(_MEASURE, sort=False)["value"].agg(replicates="count", value="mean", mc_error="sem")
    )
    return _with_agreement(results.join(_published()).reset_index())


def _with_agreement(results: pd.DataFrame) -> pd.DataFrame:
    """The paper gives no errors, so its replicates are taken to vary as ours do."""
    ours, published = results["replicates"], results["published"]
    # A rare event may be in none of our replicates, so a share varies at least as much as its calls would.
    share = (ours * results["value"] + _PUBLISHED_REPLICATES * published) / (ours + _PUBLISHED_REPLICATES)
    variance = np.fmax(results["mc_error"] ** 2 * ours, share * (1 - share) / results["metric"].map(_CALLS))
    margin = Z_95 * np.sqrt(variance / ours + variance / _PUBLISHED_REPLICATES) + _ROUNDING
    return results.assign(
        published_error=np.sqrt(variance / _PUBLISHED_REPLICATES).where(published.notna()),
        agrees=((results["value"] - published).abs() <= margin).astype("boolean").mask((published + margin).isna()),
    )


def _published() -> pd.Series:
    """The paper's own method stands beside both of our presets, and its survHIMA beside both of our tests."""
    table = pd.read_csv(RESOURCES / "published_simulation.tsv", sep="\t", comment="#")
    means = table[table["metric"].isin(["bias", "mse"])].groupby(_MEASURE[:3], as_index=False)["published"].mean()
    table = pd.concat([table, means.assign(mediator="all")])
    table["method"] = table["method"].map(
        {"proposed": ["tuned", "paper"], "survhima": ["survhima", "survhima_unadjusted"]}
    )
    return table.explode("method").set_index(_MEASURE)["published"]
