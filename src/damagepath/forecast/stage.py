"""From one library of a folder to the tables of the forecast."""

import numpy as np
import pandas as pd

from damagepath.consensus.library import learn_channel
from damagepath.consensus.polishing import Channel
from damagepath.files.tables import write_result
from damagepath.forecast.model import MANY_MOLECULES, LibraryModel, best_teacher, molecules_of
from damagepath.forecast.outlook import Outlook
from damagepath.recovery.code import after_another_decoder
from damagepath.recovery.depth import depth_for
from damagepath.scoring.training import FEWEST_DESIGNS
from damagepath.settings.stages import SeedSettings
from damagepath.stored import Stored

MOLECULES = np.array([1, 1.5, 2, 3, 4, 5, 7, 10, 14, 20, 30, 50, 100, 300, 1000, MANY_MOLECULES])
_DEPTHS = np.array([3, 5, 10, 30, 100])
_EFFORT = 0.2


def write_forecast(stored: Stored, settings: SeedSettings) -> None:
    accounting = stored.read("accounting")
    library = accounting.set_index("library", drop=False).loc[best_teacher(accounting)]
    files = stored.read("recovery_libraries").pipe(lambda rows: rows[rows["library"] == library["library"]])
    forecast, margins, notes = pd.DataFrame(), pd.DataFrame(), []
    if files["upper_bound"].any():
        notes.append("There is no forecast, since the reads do not span the designs.")
    elif library["designs_seen"] < FEWEST_DESIGNS:
        notes.append(f"There is no forecast, since it takes {FEWEST_DESIGNS} designs with reads to learn from.")
    else:
        model, channel = _learnt(stored, library["library"])
        outlook = Outlook.of(model, channel, files["corrects"].iloc[0], settings.seed)
        forecast, notes = _grid(outlook, library, library["assigned"] / len(model.pool)), model.assumed
        margins = _margins(forecast[forecast["own_depth"]], library, files)
    write_result(forecast, stored["forecast"], "forecast", settings, notes=notes)
    write_result(margins, stored["margins"], "margins", settings)


def molecules_needed(stored: Stored, seed: int, errors_grow: bool) -> tuple[tuple[float, float], float]:
    """For the most demanding file: those that give just enough designs, and those that keep it safely readable.

    Also the share by which they grow if the errors double.
    """
    curve, files = stored.read("forecast").query("own_depth"), stored.read("recovery_libraries")
    wanted, usable = (files["needed"] / files["designs"]).max(), np.maximum.accumulate(curve["usable"].to_numpy())
    bare, safe = (depth_for(MOLECULES, each, wanted) for each in (usable, after_another_decoder(usable, 1.0)))
    if not (errors_grow and np.isfinite(safe)):
        return (bare, safe), 0.0
    model, channel = _learnt(stored, curve["library"].iloc[0])
    aged = Outlook.of(model.with_more_errors(2), channel, files["corrects"].iloc[0], seed)
    usable = np.maximum.accumulate([aged.at(each, curve["depth"].to_numpy()[:1])[0].item() for each in MOLECULES])
    return (bare, safe), max(np.nan_to_num(depth_for(MOLECULES, usable, wanted), nan=MANY_MOLECULES) / bare - 1, 0)


def _learnt(stored: Stored, library: str) -> tuple[LibraryModel, Channel]:
    channel = learn_channel(stored.of("counts", library), stored.of("errors", library))
    return LibraryModel.learnt(stored, library, _EFFORT), channel


def _grid(outlook: Outlook, library: pd.Series, own: float) -> pd.DataFrame:
    depths, parts = np.sort(np.append(_DEPTHS[np.abs(np.log(_DEPTHS / own)) > 0.2], own)), []
    for molecules in MOLECULES:
        usable, missing = outlook.at(molecules, depths)
        parts.append(pd.DataFrame({"molecules": molecules, "depth": depths, "usable": usable, "missing": missing}))
    table = pd.concat(parts, ignore_index=True).assign(
        library=library["library"], own_depth=lambda t: t["depth"] == own
    )
    most = np.nan_to_num(library["molecules_high"], nan=library["molecules_low"])
    return table.assign(beyond_data=(table["depth"] > own) | (table["molecules"] > most))


def _margins(curve: pd.DataFrame, library: pd.Series, files: pd.DataFrame) -> pd.DataFrame:
    """A file counts as readable here if a plainer decoder would still have the designs that it needs."""
    cautious = after_another_decoder(np.maximum.accumulate(curve["usable"].to_numpy()), 1.0)
    fewest = [depth_for(MOLECULES, cautious, share) for share in files["needed"] / files["designs"]]
    has = library["molecules"] if pd.notna(library["molecules"]) else library["molecules_low"]
    own = float(np.interp(np.log(molecules_of(library)), np.log(MOLECULES), curve["usable"]))
    return files[["library", "file", "needed"]].assign(
        depth=curve["depth"].iloc[0],
        molecules=has,
        counted=pd.notna(library["molecules"]),
        molecules_needed=fewest,
        factor=has / np.array(fewest),
        forecast=own,
        measured=files["usable"].sum() / files["designs"].sum(),
    )
