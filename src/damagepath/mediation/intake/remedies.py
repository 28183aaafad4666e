"""What to do about missing values. Dropping rows is offered only where few go, whatever their outcome."""

import numpy as np
import pandas as pd

from damagepath.errors import DamagepathError
from damagepath.mediation.intake.coding import shown
from damagepath.mediation.intake.roles import Roles

# The shares of the rows that may be dropped as a matter of course, and at most.
_FEW, _MANY = 0.1, 0.5
_FEWEST_TELLING = 5
_IMPUTE = "--impute (impute in Python)"
_DROP = "--drop-missing (drop_missing in Python)"


def remedy(in_others: np.ndarray, in_any: np.ndarray, in_mediators: bool) -> str:
    """From the rows that lack a value in a column that is no mediator, and those that lack one anywhere."""
    if in_others.mean() >= _MANY:
        return "Most rows lack a value that is no mediator's. Fill those in, or leave such a column out."
    whole = f"fit the {np.count_nonzero(~in_any):,} whole rows"
    if not in_mediators:
        return f"Fill them in, or give {_DROP} to {whole}."
    if in_others.any():
        return f"Give {_IMPUTE} to fill in the mediators, with {_DROP} for the {in_others.sum():,} rows that lack more."
    return f"Give {_IMPUTE} to fill them in" + (f", or {_DROP} to {whole}." if in_any.mean() <= _FEW else ".")


def kept_by_imputing(in_others: np.ndarray, in_any: np.ndarray) -> str:
    saved = in_any & ~in_others
    return f" With {_IMPUTE}, {saved.sum():,} of them would stay." if saved.mean() > _FEW else ""


def check_outcome_gaps(others: pd.DataFrame, roles: Roles) -> None:
    """Refuse gaps that stand for an outcome: dropping those rows would leave only the events, or none."""
    event = others[roles.event]
    if event.nunique() == 1 and event.isna().sum() >= _FEWEST_TELLING:
        raise DamagepathError(
            f"Column '{roles.event}' is '{shown(event.dropna().iloc[0])}' or empty, so its {event.isna().sum():,} "
            "empty rows may be the censored ones. Write 0 for those, and delete any whose outcome is unknown."
        )
    for name in others.columns.drop(roles.event):
        lacking = others[name].isna().groupby(event, observed=True).agg(["mean", "sum"])
        level = lacking["mean"].idxmax() if len(lacking) > 1 else None
        if (
            level is not None
            and lacking["mean"].min() < _MANY
            and lacking["mean"][level] > 0.9
            and lacking["sum"][level] >= _FEWEST_TELLING
        ):
            mend = "Give censored rows the time of their last follow-up" if name == roles.time else "Leave it out"
            raise DamagepathError(
                f"Column '{name}' is missing in {lacking['mean'][level]:.0%} of the rows whose '{roles.event}' is "
                f"'{shown(level)}'. Dropping them would lose the censored rows, or the events, and distort every "
                f"effect. {mend}."
            )
