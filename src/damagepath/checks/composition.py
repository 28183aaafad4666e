"""Composition or rate: does the exposure bring more sites of a context, or more errors at each site?"""

from dataclasses import replace

import numpy as np
import pandas as pd

from damagepath.cohort.fit import Cohort
from damagepath.designs.contexts import CONTEXTS, ERROR_TYPES
from damagepath.files.tables import read_table, write_result
from damagepath.mediation.blocks import Standardised
from damagepath.mediation.intake.prepare import Prepared, prepare
from damagepath.mediation.models.alphas import fit_exposure
from damagepath.mediation.models.cox import RiskSets, fit_cox
from damagepath.mediation.models.networks import repeatable
from damagepath.mediation.models.partial_cox import fit_partial
from damagepath.mediation.models.regression import network_learner
from damagepath.mediation.settings import Settings, from_preset
from damagepath.settings.inputs import CohortPaths, SitePaths
from damagepath.settings.stages import CheckSettings
from damagepath.stats.linear import bonferroni, dependent_columns, standardise, two_sided_p


def write_composition(
    paths: CohortPaths, sites: SitePaths, pathways: str, output: str, settings: CheckSettings
) -> None:
    expected = read_table(sites.expected).set_index("oligo")
    table = composition(Cohort.read(paths), expected, read_table(pathways), settings)
    if len(table):
        beyond = read_table(sites.context_rates).set_index("mediator")["significant"]
        table["beyond_shared"] = beyond[table["mediator"]].to_numpy()
    write_result(table, output, "composition", settings)


def composition(cohort: Cohort, expected: pd.DataFrame, pathways: pd.DataFrame, given: CheckSettings) -> pd.DataFrame:
    """One row for each selected mediator. The checks use the `tuned` networks, whatever the main fit used.

    `expected` has each oligo's mediators as its sites alone predict them.
    """
    selected = pathways[pathways["selected"]].reset_index(drop=True)
    if selected.empty:
        return pd.DataFrame()
    settings = from_preset("tuned", level=given.level, seed=given.seed, device=given.device)
    names, beta = list(selected["mediator"]), selected["beta"].to_numpy()
    prepared = prepare(cohort.table, replace(cohort.roles, mediators=names))
    table = cohort.table.iloc[prepared.rows]
    sites = expected.loc[table.index, names].to_numpy(float)
    with repeatable(settings.device):
        alpha, alpha_se = _excess_alphas(prepared, table[names].to_numpy(), sites, settings)
        beta_excess, p_specific = _beyond_type(prepared, table, names, settings)

    # Screening and selection looked at the same alphas, so this test answers for every candidate.
    p_rate = two_sided_p(alpha, alpha_se)
    p_rate_adjusted = np.maximum(
        bonferroni(p_rate, int(pathways["alpha"].notna().sum())), bonferroni(selected["p_beta"].to_numpy(), len(names))
    )
    p_specific_adjusted = bonferroni(p_specific, len(names))
    return selected[["mediator", "effect"]].assign(
        effect_composition=(selected["alpha"] - alpha) * beta,
        effect_rate=alpha * beta,
        effect_rate_se=np.hypot(alpha_se * beta, alpha * selected["beta_se"]),
        p_rate=p_rate,
        p_rate_adjusted=p_rate_adjusted,
        rate_significant=p_rate_adjusted < given.level,
        beta_excess=beta_excess,
        p_specific_adjusted=p_specific_adjusted,
        specific=(p_specific_adjusted < given.level) & (beta_excess * beta > 0),
    )


def _excess_alphas(
    prepared: Prepared, mediators: np.ndarray, sites: np.ndarray, settings: Settings
) -> tuple[np.ndarray, np.ndarray]:
    """Alpha, and its error, for what each mediator has beyond what its sites' contexts and positions predict."""
    excess = mediators - sites * mediators.sum(axis=0) / sites.sum(axis=0)
    exposure = prepared.sample.exposure - prepared.sample.exposure.mean()
    covariates = standardise(prepared.sample.covariates)
    alphas = fit_exposure(exposure, Standardised.of(excess), covariates, network_learner(settings)).alphas(excess)
    return alphas.estimates, alphas.errors


def _beyond_type(
    prepared: Prepared, table: pd.DataFrame, names: list[str], settings: Settings
) -> tuple[np.ndarray, np.ndarray]:
    """Each context's beta less the common beta of its error type, and the p-value of that difference.

    With the total of every type in the model, a context's own coefficient is that difference. A specific context
    stays in the model, or the contexts that overlap it would seem specific too.
    """
    sample = prepared.sample
    risk_sets, covariates = RiskSets(sample.time, sample.event, settings.ties), standardise(sample.hazard_covariates)
    totals = [table[[f"{context}_{kind}" for context in CONTEXTS]].sum(axis="columns") for kind in ERROR_TYPES]
    terms = standardise(np.column_stack([sample.exposure, *totals]))
    terms = np.delete(terms, list(dependent_columns(terms)), axis=1)
    common = fit_partial(risk_sets, terms, covariates, settings.outcome_network, settings)
    offset, start, columns = common.nonlinear(covariates), common.linear.coefficients, np.hstack([terms, covariates])
    excess, p_values = np.full((2, len(names)), np.nan)
    mediators, waiting = table[names].to_numpy(), list(range(len(names)))
    while waiting:
        for k in waiting:
            trial = np.column_stack([columns, standardise(mediators[:, k])])
            if (fit := fit_cox(risk_sets, trial, offset, np.append(start, 0))).converged:
                excess[k] = fit.coefficients[-1] / mediators[:, k].std()
                p_values[k] = two_sided_p(fit.coefficients, fit.errors)[-1]
        best = waiting.pop(int(np.argmin(np.nan_to_num(p_values[waiting], nan=1))))
        if not p_values[best] * len(names) < settings.level:
            break
        columns, start = np.column_stack([columns, standardise(mediators[:, best])]), np.append(start, 0)
    return excess, p_values
