"""`damagepath.mediate`."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from damagepath.errors import UsageError
from damagepath.mediation.analysis import analyse, method_settings
from damagepath.mediation.intake.coding import Coding, Value
from damagepath.mediation.intake.joining import join_mediators
from damagepath.mediation.intake.roles import assign_roles
from damagepath.mediation.result import MediationResult
from damagepath.mediation.settings import check_choice, factor_count

__all__ = ["MediationResult", "mediate"]


def mediate(
    table: pd.DataFrame,
    time: str,
    event: str,
    exposure: str,
    mediators: str | Sequence[str] | None = None,
    covariates: str | Sequence[str] | None = None,
    *,
    categorical: str | Sequence[str] | None = None,
    method: str = "deep",
    preset: str = "tuned",
    ties: str | None = None,
    screening: str = "shared",
    level: float = 0.05,
    seed: int = 1,
    device: str = "cpu",
    c_index: bool = True,
    drop_missing: bool = False,
    missing: Value | Sequence[Value] | None = None,
    event_value: Value | None = None,
    reference: Value | None = None,
    mediator_table: pd.DataFrame | None = None,
    id: str | None = None,
    hidden_factors: int | str = "auto",
    impute: bool = False,
    horizon: float | None = None,
    strata: str | Sequence[str] | None = None,
    entry: str | None = None,
    cores: int = 1,
    below_limit: bool = False,
    transform: str = "none",
) -> MediationResult:
    """Find the mediators through which an exposure is associated with a survival time.

    Args:
        table: one row for each subject.
        time: the column of follow-up times.
        event: the column with 1 for an event and 0 for censoring.
        exposure: a numeric column, or one with two levels.
        mediators: column names, or patterns such as "M*". With a `mediator_table`, all of its own by default.
        covariates: column names or patterns. Text columns are categorical.
        categorical: numeric covariates that are to be taken as categories.
        method: "deep", the three-step estimator, or "survhima".
        preset: "tuned" or "paper"; the settings of the deep method.
        ties: "efron" or "breslow"; by default the preset's. survHIMA has its own, fixed, choice.
        screening: for the preset "paper": "shared" for one Cox network, or "per_mediator" for one each.
        level: the false discovery rate; for the preset "paper", the family-wise error rate.
        seed: fixes the networks' starts and every split of the rows.
        device: where the networks train, such as "cuda".
        c_index: whether to fit a second time, on 80 % of the rows, for the held-out C-index.
        drop_missing: whether to leave out the rows with a missing value. The summary's notes say which.
        missing: codes for a missing value, such as -99; or "age=-99" for one column alone.
        event_value: the value that marks an event, where that is not 1, true or yes.
        reference: the level of the exposure that the other is compared with.
        mediator_table: the mediators, with a row or a column for each subject.
        id: the column of `table` that names the subjects of `mediator_table`.
        hidden_factors: how many unmeasured factors, such as batches, to allow for; "auto" finds their number.
        impute: whether to fill in the mediators' missing values. Those with over 30 % missing are left out.
        horizon: the time by which risks are compared; by default the median follow-up.
        strata: columns whose groups each have a baseline hazard of their own.
        entry: the column of the times at which subjects came under observation, on the scale of `time`.
        cores: threads that share the work on a wide table. Results do not depend on their number.
        below_limit: whether the mediators' missing values lie below a detection limit, and are to be filled as such.
        transform: "log" or "normal-scores", to put skewed mediators or those with wild values on that scale.

    Raises:
        DamagepathError: a ValueError that names the column or argument at fault.
    """
    check_choice("transform", transform)
    factors = factor_count(hidden_factors)
    extras = {"hidden-factors": factors, "impute": impute, "strata": strata, "entry": entry}
    if (method, preset) != ("deep", "tuned") and (used := [name for name, value in extras.items() if value]):
        raise UsageError(f"--{used[0]} needs the default method and preset, since the others are kept as published.")
    changes = {"screening": screening, "level": level, "seed": seed, "device": device, "hidden_factors": factors}
    settings = method_settings(method, preset, ties, c_index, horizon=horizon, cores=cores, **changes)
    if not isinstance(table, pd.DataFrame):
        raise UsageError(f"table must be a pandas DataFrame, not {type(table).__name__}. Read the file first.")
    table = table.copy(deep=False)
    table.columns = pd.Index(list(map(str, table.columns.tolist())), dtype=object)
    if (mediator_table is None) != (id is None):
        raise UsageError("A mediator table and an id go together. Give both, or neither.")
    notes: list[str] = []
    if mediator_table is not None and id is not None:
        table, mediators = join_mediators(table, mediator_table, id, mediators, notes)
    codes = [] if missing is None else np.ravel(np.array(missing, dtype=object)).tolist()
    roles = assign_roles(list(table.columns), time, event, exposure, mediators, covariates, categorical, strata, entry)
    return analyse(
        table,
        roles,
        Coding(drop_missing, codes, event_value, reference, impute, below_limit, transform),
        settings,
        notes,
    )
