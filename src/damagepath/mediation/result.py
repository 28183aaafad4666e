"""The tables and the readable summary of a fit."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from damagepath.errors import listed
from damagepath.mediation.intake.prepare import Prepared
from damagepath.mediation.intake.roles import Roles
from damagepath.mediation.risks import Risks
from damagepath.mediation.sample import Estimate
from damagepath.mediation.sentences import NOT_ADDITIVE, determination_note, factor_note, risk_lines, with_interval
from damagepath.mediation.settings import Settings
from damagepath.stats.linear import Z_95, two_sided_p
from damagepath.warned import Warned

_KINDS = {"events a term": "few_events"}
_RISK_COLUMNS = ["part", "estimate", "low", "high", "horizon", "contrast", "reference_risk"]
_FACTOR_COLUMNS = ["factor", "variance_share", "correlation", "p_exposure", "beta", "beta_se", "p_beta"]


@dataclass(frozen=True, repr=False, eq=False)
class MediationResult:
    """A fitted mediation model. Print it for a summary in words.

    Attributes:
        pathways: one row for each mediator, in the table's order.
        summary: one row for the fit.
        diagnostics: one row for each check of the model.
        risks: the total, direct and mediated differences in risk by a horizon, and the share mediated.
        factors: one row for each hidden factor.
        warnings: one row for each warning. docs/tables.md describes the columns of all six.
    """

    pathways: pd.DataFrame
    summary: pd.DataFrame
    # The fitted g(Z) of each of the table's rows.
    _adjustment: np.ndarray = field(repr=False)
    diagnostics: pd.DataFrame = field(default_factory=pd.DataFrame)
    # The time, event and exposure of the rows that were used.
    _subjects: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    risks: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=_RISK_COLUMNS))
    factors: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=_FACTOR_COLUMNS))
    _curves: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    # The notes without which the effects would be misread.
    _cautions: tuple[str, ...] = field(default=(), repr=False)
    warnings: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=Warned._fields))

    def __repr__(self) -> str:
        fit = self.summary.iloc[0]
        found = self.pathways[self.pathways["significant"]]
        found = found.sort_values("effect", key=np.abs, ascending=False)
        method = f"{fit['method']}, preset {fit['preset']}" if fit["method"] == "deep" else fit["method"]
        lines = [
            *self._cautions,
            f"Mediation of the effect of {fit['exposure']} on survival ({method}, {fit['ties']} ties)",
            f"{fit['n']:,} rows, {fit['events']:,} events. Of {fit['mediators']:,} "
            f"mediator{'s' * bool(fit['mediators'] != 1)}: {fit['excluded']:,} "
            f"left out, {fit['screened']:,} past screening, {fit['selected']:,} selected, {len(found):,} significant.",
            *risk_lines(self.risks),
            f"Total effect (log hazard ratio)   {with_interval(fit['total'], fit['total_se'])}",
            f"Direct effect (log hazard ratio)  {with_interval(fit['gamma'], fit['gamma_se'])}",
            f"Summed indirect effect            {with_interval(fit['indirect'], fit['indirect_se'])}",
            f"Effect through all mediators      {with_interval(fit['indirect_all'], fit['indirect_all_se'])}",
            *[f"Of that, through hidden factors   {with_interval(fit['indirect_factors'], fit['indirect_factors_se'])}"]
            * bool(len(self.factors)),
            f"Held-out C-index                  {fit['c_index']:.3f}",
            f"Converged                         {'yes' if fit['converged'] else 'NO'}",
            NOT_ADDITIVE,
            "",
        ]
        shown = ["mediator", "alpha", "beta", "effect", "effect_low", "effect_high", "hazard_ratio", "p_adjusted"]
        table = found[shown].to_string(index=False, float_format="{:.4g}".format)
        lines.append(table if len(found) else "No mediator is significant.")
        lines += [f"Note: {note}" for note in fit["notes"].splitlines() if note not in self._cautions]
        return "\n".join(lines)


def build_result(
    estimate: Estimate,
    prepared: Prepared,
    diagnostics: pd.DataFrame,
    risks: Risks | None,
    roles: Roles,
    settings: Settings,
) -> MediationResult:
    pathways = _pathways(estimate, prepared, roles.mediators, settings.level)
    indirect, hidden = float(estimate.alpha @ estimate.beta), estimate.hidden
    labels = {
        "exposure": roles.exposure,
        "method": settings.method,
        "preset": settings.preset * (settings.method == "deep"),
    }
    failed = diagnostics[~diagnostics["passed"]]
    cautions = list(failed["note"][failed["check"].isin(("event coding", "repeated subjects"))])
    cautions += determination_note(estimate.determination, roles.exposure)
    warnings = prepared.warnings * settings.any_table
    notes = (
        cautions
        + [each.text for each in warnings]
        + _notes(estimate, prepared, indirect)
        + factor_note(hidden, roles.exposure)
    )
    notes += [*(risks.notes if risks else []), *(note for note in failed["note"] if note not in cautions)]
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
        "mediators": len(roles.mediators),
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
        "hidden_factors": len(hidden.table) if hidden else 0,
        "indirect_factors": hidden.indirect.value if hidden else 0.0,
        "indirect_factors_se": hidden.indirect.error if hidden else 0.0,
        "exposure_explained": estimate.determination.share if estimate.determination else np.nan,
    }
    warnings += [
        Warned(_KINDS.get(row.check, row.check.replace(" ", "_")), row.column, row.note) for row in failed.itertuples()
    ]
    warnings += [Warned("determined", roles.exposure, note) for note in cautions if note not in set(failed["note"])]
    adjustment = estimate.adjustment[np.argsort(prepared.rows)]
    result = MediationResult(pathways, pd.DataFrame([summary]), adjustment, diagnostics, prepared.subjects)
    result = replace(result, risks=risks.table, _curves=risks.curves) if risks else result
    result = replace(result, warnings=pd.DataFrame(warnings, columns=Warned._fields))
    return replace(result, factors=hidden.table if hidden else result.factors, _cautions=tuple(cautions))


def _pathways(estimate: Estimate, prepared: Prepared, order: list[str], level: float) -> pd.DataFrame:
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
        "reason": pd.Series(["screened out", "not selected", ""]).array[
            np.where(estimate.selected, 2, estimate.screened)
        ],
        "beta_added": estimate.overall.beta,
        "beta_added_se": estimate.overall.beta_se,
    }
    table = pd.DataFrame(columns, pd.Index(prepared.mediators, dtype=object)).reindex(pd.Index(order, dtype=object))
    for flag in ("screened", "selected", "significant"):
        table[flag] = table[flag].eq(True)
    table.loc[list(prepared.excluded), "reason"] = list(prepared.excluded.values())
    return table.set_axis(pd.Index(order)).reset_index(names="mediator")


def _notes(estimate: Estimate, prepared: Prepared, indirect: float) -> list[str]:
    notes = [*prepared.notes, *estimate.notes]
    collinear = [f"{name} ({why})" for name, why in prepared.excluded.items() if why.startswith("collinear")]
    if collinear:
        notes.append(f"Mediators left out: {listed(collinear)}.")
    if not estimate.converged:
        notes.append("The fit did not converge, so its estimates and tests are unreliable.")
    if estimate.gamma * indirect < 0:
        notes.append("The direct and indirect effects have opposite signs, so they partly cancel.")
    return notes
