"""How few molecules the file could do with."""

import pandas as pd

from damagepath.report.tables import Tables
from damagepath.report.text.answers import Answer
from damagepath.report.text.phrases import rounded

_EFFECTIVE = (
    "Effective molecules are those that the reads were copied from, as if all were amplified alike. The tube holds "
    "more: only a part of it goes into the PCR, and not every molecule of that part is copied."
)


def forecast_answers(tables: Tables) -> list[Answer]:
    """One, if the code is known."""
    if tables.mode.counted or (margins := tables["margins"].dropna(subset="needed")).empty:
        return []
    file = margins.sort_values("molecules_needed", ascending=False, na_position="first", kind="stable").iloc[0]
    what, depth = (
        f"file {file['file']}" if len(margins) > 1 else "the file",
        f"{rounded(file['depth'])} reads per design",
    )
    owner = file["library"] if len(tables["accounting"]) > 1 else "The library"
    if pd.isna(file["molecules_needed"]):
        text = f"By the forecast, no number of molecules makes {what} safely readable at {depth}."
    else:
        text = (
            f"By the forecast, {what} stays readable down to about {rounded(file['molecules_needed'])} effective "
            f"molecules per design, at {depth}. "
        )
        least = "about" if file["counted"] else "at least"
        has = f"{owner} has {least} {rounded(file['molecules'])}, which is {rounded(file['factor'])} times that."
        text += has if file["counted"] or file["factor"] > 1 else "These reads cannot tell how many the pool has now."
        text += " The forecast goes beyond what was measured." * bool(file["factor"] < 1)
    return [Answer("How few molecules would do?", text, "molecules")]


def forecast_details(tables: Tables) -> list[str]:
    if tables.mode.counted:
        return []
    if tables["margins"].empty:
        return tables.notes["forecast"]
    own = tables["margins"].iloc[0]
    source = own["library"] if len(tables["accounting"]) > 1 else "the library"
    check = (
        f"The forecast decodes simulated reads that have the errors and the uneven shares of {source}. For that "
        f"library's own molecules and depth it gives {own['forecast']:.1%} usable designs, where {own['measured']:.1%} "
        "were measured."
    )
    return [" ".join([check, *tables.notes["forecast"]]), _EFFECTIVE]
