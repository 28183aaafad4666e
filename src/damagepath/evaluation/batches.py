"""Batches of the simulation study: generate, fit and score."""

import time
from dataclasses import replace

import numpy as np
import pandas as pd

from damagepath.files.tables import write_table
from damagepath.mediation.api import MediationResult, mediate
from damagepath.simulate.paper import generate, truth
from damagepath.simulate.settings import SETTINGS
from damagepath.simulate.unlike_paper import Truth
from damagepath.stats.linear import Z_95

_UNADJUSTED_LEVEL = 0.05


def run_batch(
    setting_name: str, method: str, replicates: range, seed: int, generator: str = "text"
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """One row for each fit, and one for each true mediator in each fit. All methods see the same data."""
    setting = replace(SETTINGS[setting_name], generator=generator)
    family, preset = ("survhima", "tuned") if method == "survhima" else ("deep", method)
    fits, effects = [], []
    for replicate in replicates:
        table = generate(setting, seed, replicate)
        began = time.process_time()
        result = mediate(table, "time", "status", "X", "M*", "Z*", method=family, preset=preset, c_index=False)
        seconds = time.process_time() - began
        calls = {method: result} | ({"survhima_unadjusted": _unadjusted(result)} if method == "survhima" else {})
        for name, called in calls.items():
            labels = {"setting": setting_name, "method": name, "replicate": replicate}
            fits.append({**labels, **_score_fit(called, truth(setting)), "seconds": seconds})
            effects.append(_score_mediators(called, truth(setting)).assign(**labels))
    return pd.DataFrame(fits), pd.concat(effects, ignore_index=True)


def _unadjusted(result: MediationResult) -> MediationResult:
    """The same fit, where a mediator is called if both of its p-values are small."""
    return replace(result, pathways=result.pathways.assign(significant=result.pathways["p_joint"] < _UNADJUSTED_LEVEL))


def _score_fit(result: MediationResult, true: Truth) -> dict[str, float]:
    summary, found = result.summary.iloc[0], result.pathways["significant"].to_numpy()
    has_alpha, has_beta = true.alpha != 0, true.beta != 0
    return {
        "censoring": 1 - summary["events"] / summary["n"],
        "gamma": summary["gamma"],
        "gamma_covered": abs(summary["gamma"] - true.gamma) <= Z_95 * summary["gamma_se"],
        "indirect_all_bias": summary["indirect_all"] - true.alpha @ true.beta,
        "converged": summary["converged"],
        "true_found": found[has_alpha & has_beta].sum(),
        "false_alpha_only": found[has_alpha & ~has_beta].sum(),
        "false_beta_only": found[~has_alpha & has_beta].sum(),
        "false_neither": found[~has_alpha & ~has_beta].sum(),
        "null_alphas_rejected": (result.pathways["p_alpha"][~has_alpha].dropna() < 0.05).mean(),
    }


def _score_mediators(result: MediationResult, true: Truth) -> pd.DataFrame:
    """A true mediator that is not selected counts with an effect of 0 and an interval that misses."""
    pathways = result.pathways
    with np.errstate(divide="ignore", invalid="ignore"):
        scores = {
            "mediator": pathways["mediator"],
            "significant": pathways["significant"],
            "error": pathways["effect"].fillna(0) - true.alpha * true.beta,
            "alpha_ratio": pathways["alpha"] / true.alpha,
            "covered": (pathways["beta"] - true.beta).abs() <= Z_95 * pathways["beta_se"],
        }
    return pd.DataFrame(scores)[true.alpha * true.beta != 0]


def write_batch(
    setting: str, method: str, replicates: range, seed: int, generator: str, fits: str, effects: str
) -> None:
    tables = run_batch(setting, method, replicates, seed, generator)
    for table, path, kind in zip(tables, (fits, effects), ("simulation_fits", "simulation_effects"), strict=True):
        write_table(table, path, kind, {"seed": seed, "generator": generator, "simulated": True})
