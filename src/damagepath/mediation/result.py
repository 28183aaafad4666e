"""The tables and the readable summary of a fit."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from damagepath.errors import listed
from damagepath.mediation.intake.prepare import Prepared
from damagepath.mediation.linear import Z_95, two_sided_p
from damagepath.mediation.sample import Estimate
from damagepath.mediation.settings import Settings

NOT_ADDITIVE = (
    "On the Cox scale the direct and indirect effects need not add up to the total, which is usually nearer to 0."
)


@dataclass(frozen=True, repr=False, eq=False)
class MediationResult:
    """A fitted mediation model. Print it for a summary in words.

    Attributes:
        pathways: one row for each mediator, in the table's order.
        summary: one row for the fit.
        diagnostics: one row for each check of the model. docs/tables.md describes the columns of all three.
    """

    pathways: pd.DataFrame
    summary: pd.DataFrame
    # The fitted g(Z) of each of the table's rows.
    _adjustment: np.ndarray = field(repr=False)
    diagnostics: pd.DataFrame = field(default_factory=pd.DataFrame)
    # The time, event and exposure of the rows that were used.
    _subjects: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)

    def __repr__(self) -> str:
        fit = self.summary.iloc[0]
        found = self.pathways[self.pathways["significant"]]
        found = found.sort_values("effect", key=np.abs, ascending=False)
        method = f"{fit['method']}, preset {fit['preset']}" if fit["method"] == "deep" else fit["method"]
        lines = [
            f"Mediation of the effect of {fit['exposure']} on survival ({method}, {fit['ties']} ties)",
            f"{fit['n']:,} rows, {fit['events']:,} events. Of {fit['mediators']:,} mediators: {fit['excluded']:,} "
            f"left out, {fit['screened']:,} past screening, {fit['selected']:,} selected, {len(found):,} significant.",
            f"Total effect (log hazard ratio)   {_with_interval(fit['total'], fit['total_se'])}",
            f"Direct effect (log hazard ratio)  {_with_interval(fit['gamma'], fit['gamma_se'])}",
            f"Summed indirect effect            {_with_interval(fit['indirect'], fit['indirect_se'])}",
            f"Effect through all mediators      {_with_interval(fit['indirect_all'], fit['indirect_all_se'])}",
            f"Held-out C-index                  {fit['c_index']:.3f}",
            f"Converged                         {'yes' if fit['converged'] else 'NO'}",
            NOT_ADDITIVE,
            "",
        ]
        shown = ["mediator", "alpha", "beta", "effect", "effect_low", "effect_high", "hazard_ratio", "p_adjusted"]
        table = found[shown].to_string(index=False, float_format="{:.4g}".format)
        lines.append(table if len(found) else "No mediator is significant.")
        lines += [f"Note: {note}" for note in fit["notes"].splitlines()]
        return "\n".join(lines)


def _with_interval(value: float, error: float) -> str:
    if not np.isfinite(error):
        return f"{value:.4g}"
    return f"{value:.4g} (95 % interval {value - Z_95 * error:.4g} to {value + Z_95 * error:.4g})"


def build_result(
    estimate: Estimate,
    prepared: Prepared,
    diagnostics: pd.DataFrame,
    order: list[str],
    labels: dict[str, str],
    settings: Settings,
) -> MediationResult:
    """`order` has all mediators as the table has them; `labels` go into the summary as they are."""
    pathways = _pathways(estimate, prepared, settings.level).loc[order].reset_index(names="mediator")
    indirect = float(estimate.alpha @ estimate.beta)
    notes = _notes(estimate, prepared, indirect) + list(diagnostics["note"][~diagnostics["passed"]])
    if labels["preset"] == "tuned" and settings.screening != "shared":
        notes.append(f"The screening '{settings.screening}' applies only to the preset 'paper', and had no effect.")
    summary = {
        "n": len(prepared.rows),
        "events": int(prepared.sample.event.sum()),
        "gamma": estimate.gamma,
        "gamma_se": estimate.gamma_se,
        "indirect": indirect,
        "indirect_se": estimate.indirect_se,
        "lambda": estimate.strength if estimate.screened.any() else np.nan,
        "c_index": estimate.c_index,
        "converged": bool(estimate.converged),
        "mediators": len(order),
        "excluded": len(prepared.excluded),
        **{name: int(pathways[name].sum()) for name in ("screened", "selected", "significant")},
        **labels,
        "ties": settings.ties,
        "level": settings.level,
        "seed": settings.seed,
        "notes": "\n".join(notes),
        "total": estimate.overall.total.value,
        "total_se": estimate.overall.total.error,
        "indirect_all": estimate.overall.indirect.value,
        "indirect_all_se": estimate.overall.indirect.error,
    }
    adjustment = estimate.adjustment[np.argsort(prepared.rows)]
    return MediationResult(pathways, pd.DataFrame([summary]), adjustment, diagnostics, prepared.subjects)


def _pathways(estimate: Estimate, prepared: Prepared, level: float) -> pd.DataFrame:
    alpha, beta = estimate.alpha, estimate.beta
    effect = alpha * beta + 0.0  # adding zero turns -0.0 into 0.0
    effect_se = np.hypot(alpha * estimate.beta_se, beta * estimate.alpha_se)
    p_alpha, p_beta = two_sided_p(alpha, estimate.alpha_se), two_sided_p(beta, estimate.beta_se)
    with np.errstate(over="ignore"):
        hazard_ratio = np.exp(effect)
    columns = {
        "screened": estimate.screened,
        "selected": estimate.selected,
        "alpha": alpha,
        "alpha_se": estimate.alpha_se,
        "beta": beta,
        "beta_se": estimate.beta_se,
        "effect": effect,
        "effect_se": effect_se,
        "effect_low": effect - Z_95 * effect_se,
        "effect_high": effect + Z_95 * effect_se,
        "hazard_ratio": hazard_ratio,
        "p_alpha": p_alpha,
        "p_beta": p_beta,
        "p_joint": np.maximum(p_alpha, p_beta),
        "p_adjusted": estimate.p_adjusted,
        "significant": estimate.p_adjusted < level,
        "reason": np.select([estimate.selected, estimate.screened], ["", "not selected"], "screened out"),
        "beta_added": estimate.overall.beta,
        "beta_added_se": estimate.overall.beta_se,
    }
    table = pd.DataFrame(columns, index=prepared.mediators).reindex([*prepared.mediators, *prepared.excluded])
    for flag in ("screened", "selected", "significant"):
        table[flag] = table[flag].eq(True)
    table["reason"] = [*columns["reason"].tolist(), *prepared.excluded.values()]
    return table


def _notes(estimate: Estimate, prepared: Prepared, indirect: float) -> list[str]:
    notes = [*prepared.notes, *estimate.notes]
    collinear = [f"{name} ({why})" for name, why in prepared.excluded.items() if why.startswith("collinear")]
    if collinear:
        notes.append(f"Mediators left out: {listed(collinear)}.")
    if not estimate.converged:
        notes.append("The fit did not converge, so its estimates and tests are unreliable.")
    if estimate.gamma * indirect < 0:
        notes.append("The direct and indirect effects have opposite signs, so no share mediated can be given.")
    return notes
