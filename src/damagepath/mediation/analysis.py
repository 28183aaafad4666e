"""One analysis, from a table whose columns have their roles to the result."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from damagepath.errors import UsageError
from damagepath.mediation.diagnostics import diagnose
from damagepath.mediation.distortions import interaction, wild_or_skewed
from damagepath.mediation.intake.coding import Coding
from damagepath.mediation.intake.limits import substituted
from damagepath.mediation.intake.prepare import prepare
from damagepath.mediation.intake.roles import Roles
from damagepath.mediation.methods import survhima
from damagepath.mediation.result import MediationResult, build_result
from damagepath.mediation.risks import choose_horizon, risk_differences
from damagepath.mediation.sample import Estimate, Sample
from damagepath.mediation.settings import Settings, check_choice, from_preset


def method_settings(method: str, preset: str, ties: str | None, c_index: bool, **changes: Any) -> Settings:
    check_choice("method", method)
    if method == "survhima":
        if ties == "efron":
            raise UsageError("survHIMA estimates with Breslow ties. Leave ties unset, or use the deep method.")
        ties = ties or "breslow"
    return from_preset(preset, method=method, ties=ties, holdout=None if c_index else 0.0, **changes)


def analyse(
    table: pd.DataFrame, roles: Roles, coding: Coding, settings: Settings, notes: Sequence[str] = ()
) -> MediationResult:
    with threadpool_limits(1):
        prepared = prepare(table, roles, coding, settings.cores)
        prepared.notes[:0] = notes
        horizon = choose_horizon(prepared.sample, settings.horizon)
        estimate = _estimate(prepared.sample, settings)
        diagnosis = diagnose(prepared, estimate, roles, settings)
        wanted = settings.any_table and estimate.converged and np.isfinite(estimate.overall.model.covariance).all()
        risks = risk_differences(prepared.sample, estimate.overall.model, horizon) if wanted else None
        if wanted:
            # On the wrong scale, effects seem to depend on the exposure too.
            distorted = wild_or_skewed(prepared, estimate, roles.exposure, settings.level, settings.cores)
            if not any(each.kind == "detection_limit" for each in prepared.warnings):
                called = estimate.p_adjusted < settings.level
                distorted += substituted(prepared.sample.mediators, prepared.mediators, called)
            prepared.warnings.extend(distorted or interaction(estimate.overall.model, roles.exposure))
    return build_result(estimate, prepared, diagnosis, risks, roles, settings)


def _estimate(sample: Sample, settings: Settings) -> Estimate:
    if settings.method == "survhima":
        return survhima.estimate(sample, settings)
    # Imported here, so that torch loads only when networks are trained.
    from damagepath.mediation.methods import paper, tuned
    from damagepath.mediation.models import networks

    with networks.repeatable(settings.device):
        return (paper if settings.preset == "paper" else tuned).estimate(sample, settings)
