"""How much DNA each condition keeps; and with the forecast, how long the file stays readable."""

from pathlib import Path

import numpy as np
import pandas as pd

from damagepath.decay.lifetime import Reserve
from damagepath.decay.stage import DecayStudy
from damagepath.files.checksums import describe_input
from damagepath.files.record import STATE
from damagepath.files.tables import write_result
from damagepath.forecast.stage import molecules_needed
from damagepath.settings.stages import DecaySettings
from damagepath.sources.amounts import read_amounts
from damagepath.stored import Stored


def decay(stored: Stored, source: str, settings: DecaySettings) -> None:
    path = Path(source)
    amounts = read_amounts(path, stored.read("shares")["condition"].tolist(), settings)
    study, growth = DecayStudy(amounts, settings), _error_growth(stored.read("course"))
    reserve = _reserve(stored, settings, errors_grow=bool((growth > 0).any()))
    facts = {"inputs": [describe_input(path)], "notes": amounts.notes, "time_unit": amounts.time_unit}
    summary = study.summary(stored.read("conditions"))
    write_result(
        summary,
        stored["decay"],
        "decay",
        settings,
        warnings=study.strays("the amounts" if path.parent.name == STATE else path.name),
        **facts,
    )
    write_result(study.course(), stored["amounts"], "amounts", settings)
    write_result(study.extrapolations(), stored["extrapolation"], "extrapolation", settings)
    found, lacking = (pd.DataFrame(), [reserve]) if isinstance(reserve, str) else (study.lifetimes(reserve, growth), [])
    write_result(found, stored["lifetime"], "lifetime", settings, notes=lacking)


def _error_growth(course: pd.DataFrame) -> pd.Series:
    """For each condition, the share by which its errors grow in a unit of time."""
    rows = course[course["measure"] == "errors"].dropna(subset="estimate")
    parts = pd.DataFrame({"rise": np.expm1(rows["estimate"]) * rows["time"], "time": rows["time"] ** 2})
    sums = parts.groupby(rows["condition"]).sum()
    return sums["rise"] / sums["time"]


def _reserve(stored: Stored, settings: DecaySettings, errors_grow: bool) -> Reserve | str:
    """Or why there is none."""
    if stored.counted:
        return "The file's lifetime needs the reads, and not only their counts."
    if (margins := stored.read("margins").dropna(subset="needed")).empty:
        return "The file's lifetime needs `--needed`, and a library that allows a forecast."
    needed, sensitivity = molecules_needed(stored, settings.seed, errors_grow)
    if not np.isfinite(needed).all():
        return "The file has no lifetime to give, since it is not safely readable at this depth even before storage."
    library = stored.read("accounting").set_index("library").loc[margins["library"].iloc[0]]
    if given := settings.molecules:
        return Reserve((given, given, given), False, needed, sensitivity)
    if library["role"] != "baseline" or not (pd.notna(library["molecules"]) or library["molecules_low"] > needed[1]):
        return "The baseline's reads do not show how many molecules were stored. For a lifetime, set `decay.molecules`."
    middle, low, high = (
        library[["molecules", "molecules_low", "molecules_high"]].astype(float).fillna(library["molecules_low"])
    )
    return Reserve((middle, low, high), True, needed, sensitivity)
