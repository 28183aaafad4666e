"""Simulated ageing series with a known truth, analysed as counts."""

from dataclasses import dataclass, replace

import numpy as np

from damagepath.cohort.fit import Cohort
from damagepath.designs.contexts import ERROR_TYPES
from damagepath.effects.baseline import Baseline, ReadErrors
from damagepath.effects.corrected import corrected_effects
from damagepath.effects.site_rates import site_rates
from damagepath.experiment.exposure import Predictors
from damagepath.mediation.models.discrete import fit_cloglog
from damagepath.report.claims import Claims, Evidence, claims
from damagepath.settings.stages import PredictorSettings
from damagepath.simulate.world import make_world, planted_table
from damagepath.sites.counts import SiteCounts, Sites
from damagepath.stats.linear import standardise
from damagepath.storage.analysis import analyse_storage
from damagepath.storage.rates import Measures, all_errors
from tests.experiments import as_accounting
from tests.simulators.counts import simulate_cohort
from tests.simulators.series import BASELINE_MOLECULES, KINDS, simulate_series

COUNTING_ERROR = 0.055


@dataclass
class Analysed:
    evidence: Evidence
    claims: Claims
    # The exposure's coefficient in plain models: without a mediator, and with the observed deletions of half A.
    plain_total: float
    uncorrected_direct: float


def predictor_table(designs):
    wanted = PredictorSettings.default()
    return designs[["oligo", wanted.exposure, *wanted.covariates]]


def cohort_of(world, designs, depth):
    return Cohort.of(predictor_table(designs), *simulate_cohort(world, designs, depth))


def analyse(kind, seed, designs, depth, change=lambda world: world, count_molecules=True):
    series = simulate_series(
        change(make_world(list(designs["sequence"]), seed, *KINDS[kind])), depth, BASELINE_MOLECULES.get(kind, 0)
    )
    kept, rows = designs[series.passed], series.outcome["time"].notna().to_numpy()
    pool = Predictors.of(predictor_table(designs), kept["oligo"][rows])
    predictors, sites = pool.of_oligos(kept["oligo"]), Sites(kept["sequence"])
    start, aged = (ReadErrors(**vars(reads)) for reads in (series.baseline, series.aged))
    baseline = Baseline.of(start, aged, np.column_stack([predictors.exposure, predictors.basis()]))
    if kind in BASELINE_MOLECULES and count_molecules:
        # These counts have no sites to count molecules by, so the true number comes with the error of a count.
        correlation = np.random.default_rng(seed).lognormal(0, COUNTING_ERROR) / BASELINE_MOLECULES[kind]
        baseline = Baseline.of(start, aged, np.column_stack([predictors.exposure, predictors.basis()]), correlation)
        baseline = replace(baseline, correlation_error=COUNTING_ERROR)
    half_a = SiteCounts(sites, *series.half_a, series.half_a[1])

    effects = corrected_effects(baseline, series.outcome, predictors, 0.3)
    rates = site_rates(half_a, predictors, 0.05)
    by_type = Measures(ERROR_TYPES, series.events, series.at_risk)
    libraries = as_accounting(series.libraries.assign(condition=""))
    stored = analyse_storage(libraries, series.reads, pool, lambda rows: [by_type, all_errors(by_type)])
    table = effects.table.assign(separable=effects.separable, converged=effects.converged)
    evidence = Evidence(table, rates.shared, rates.contexts, stored.storage)

    deletions = sites.by_design(half_a.errors[2]) / sites.by_design(half_a.read)
    others = np.column_stack([predictors.basis(), standardise(baseline.reads**-0.5)])
    time, event = series.outcome["time"][rows].to_numpy(), series.outcome["event"][rows].to_numpy(bool)
    plain = (
        fit_cloglog(time, event, np.column_stack([*columns, predictors.exposure])[rows]).coefficients[-1]
        for columns in ([others], [others, standardise(deletions)])
    )
    return Analysed(evidence, claims(evidence), *plain)


def true_effects(kind, totals):
    """`totals` has each kind's mean plain total. The direct effect is the total of the world with only its ageing."""
    total = 0.0 if kind == "no effect" else totals[kind]
    direct = totals["ageing only"] if KINDS[kind][2] else 0.0
    return {"total": total, "direct": direct, "mediated": total - direct}


def false_claims(kind, claimed):
    planted, baseline, ageing = KINDS[kind]
    deletions = ["del", "delrun"] if baseline else ["del"] if planted else []
    true = {
        "effects": ["total"] * (kind != "no effect") + ["direct"] * bool(ageing) + ["mediated"] * bool(deletions),
        "types": deletions,
        "shared": deletions if baseline else [],
        "contexts": list(planted_table()["mediator"]) if planted else [],
        "ageing": ["del", "delrun", "Ti", "Tv"] if ageing else [],
    }
    return [
        f"{field}: {name}"
        for field, allowed in true.items()
        for name, sign in getattr(claimed, field).items()
        if name not in allowed or sign < 0
    ]


def planted_found(claimed):
    return planted_table()["mediator"].isin(list(claimed.contexts)).mean()
