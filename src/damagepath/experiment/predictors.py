"""The exposure and covariates of each design. Checked at the start, before any read is aligned."""

import logging

import pandas as pd

from damagepath.errors import DamagepathError, UsageError, listed, suggestion
from damagepath.files.tables import read_metadata, read_table, write_table
from damagepath.files.textfiles import check_decoded
from damagepath.settings.stages import PredictorSettings

logger = logging.getLogger(__name__)
_NOT_PREDICTORS = ("oligo", "sequence", "duplicate_of")


def write_predictors(designs: str, output: str, settings: PredictorSettings) -> None:
    source = read_metadata(designs)["inputs"][0]["file"]
    table, notes = choose_predictors(read_table(designs), source, settings)
    write_table(table, output, "predictors", settings, notes=notes)


def choose_predictors(
    designs: pd.DataFrame, source: str, settings: PredictorSettings
) -> tuple[pd.DataFrame, list[str]]:
    """The columns `oligo`, the exposure and the covariates, in that order; and notes on any left out."""
    designs = designs[designs["duplicate_of"].isna()]
    columns = [name for name in designs if name not in _NOT_PREDICTORS]
    exposure, notes = settings.exposure, []
    wanted = list(dict.fromkeys([exposure, *settings.covariates]))
    for name in wanted:
        if name not in columns:
            raise UsageError(
                f"{source}: '{name}' is neither a design feature nor a column. {suggestion(name, columns)}"
            )
        check_decoded(f"{source}, column '{name}'", designs[name].unique())
        if designs[name].isna().any():
            raise DamagepathError(
                f"{source}: column '{name}' is empty for {listed(designs['oligo'][designs[name].isna()])}. Fill it in."
            )
    varying = [name for name in columns if designs[name].nunique() > 1]
    if exposure not in varying:
        raise DamagepathError(
            f"{source}: '{exposure}' is constant in this pool ({designs[exposure].iloc[0]}), so it cannot be the "
            f"exposure. Set `mediation.exposure` to one that varies: {listed(varying, 20) or 'there is none'}."
        )
    if designs[exposure].dtype.kind == "O" and designs[exposure].nunique() != 2:
        raise DamagepathError(
            f"{source}: the exposure '{exposure}' is text ({listed(designs[exposure].unique(), 4)}). "
            "Give numbers, or exactly two levels."
        )
    if constant := [name for name in wanted if name not in varying]:
        notes.append(f"Constant in this pool, and so not adjusted for: {listed(constant)}.")
        logger.warning(notes[0])
    return designs[["oligo", *(name for name in wanted if name in varying)]], notes
