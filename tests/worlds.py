"""Simulated ageing series with a known truth, analysed as counts."""

from dataclasses import dataclass

import numpy as np

from damagepath.checks.effects import corrected_effects
from damagepath.checks.site_rates import site_rates
from damagepath.checks.storage import storage
from damagepath.mediation.discrete import fit_cloglog
from damagepath.mediation.linear import standardise
from damagepath.report.opening import Claims, Evidence, claims
from damagepath.simulate.series import KINDS, simulate_series
from damagepath.simulate.world import make_world, planted_table


@dataclass
class Analysed:
    evidence: Evidence
    claims: Claims
    # The exposure's coefficient in plain models: without a mediator, and with the observed deletions of half A.
    plain_total: float
    uncorrected_direct: float


def analyse(kind, seed, designs, depth, change=lambda world: world):
    series = simulate_series(change(make_world(list(designs["sequence"]), seed, *KINDS[kind])), designs, depth)
    effects = corrected_effects(series.baseline, series.outcome, series.predictors, 0.3)
    rates = site_rates(series.half_a, series.predictors, 0.05)
    stored = storage(series.libraries, [series.measures], series.reads, series.pool)
    table = effects.table.assign(separable=effects.separable)
    evidence = Evidence(table, rates.shared, rates.contexts, stored.trends, stored.rates, stored.loss)

    rows, sites = series.outcome["time"].notna().to_numpy(), series.half_a.sites
    deletions = sites.by_design(series.half_a.errors[2]) / sites.by_design(series.half_a.read)
    others = np.column_stack([series.predictors.basis(), standardise(series.baseline.reads**-0.5)])
    time, event = series.outcome["time"][rows].to_numpy(), series.outcome["event"][rows].to_numpy(bool)
    plain = (
        fit_cloglog(time, event, np.column_stack([*columns, series.predictors.exposure])[rows]).coefficients[-1]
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
