"""Which oligos the analysis lost, against the exposure."""

import pandas as pd

from damagepath.files.tables import read_table, write_result

_BINS = 10
STATUSES = ["low_coverage", "baseline_failure", "analysed"]


def write_selection(predictors: str, outcome: str, output: str) -> None:
    exposure = read_table(predictors).set_index("oligo").iloc[:, 0]
    status = read_table(outcome).set_index("oligo")["status"][exposure.index]
    write_result(selection(exposure, status), output, "selection", {"exposure": exposure.name})


def selection(exposure: pd.Series, status: pd.Series) -> pd.DataFrame:
    """A row for each tenth of the exposure, and a last one, `all`, for the pool."""
    numeric = exposure.dtype.kind != "O"
    bins = (
        pd.qcut(exposure, _BINS, labels=False, duplicates="drop")
        if numeric and exposure.nunique() > _BINS
        else exposure
    )
    groups = [
        (
            f"{part.min():.3g} to {part.max():.3g}"
            if numeric and part.nunique() > 1
            else f"{part.iloc[0]:.3g}"
            if numeric
            else name,
            part,
        )
        for name, part in exposure.groupby(bins)
    ]
    rows = []
    for name, part in [*groups, ("all", exposure)]:
        fate = status[part.index]
        row = {"group": name, "designs": len(part), **{kind: (fate == kind).sum() for kind in STATUSES}}
        kept = {"mean": part, "mean_past_qc": part[fate != "low_coverage"], "mean_analysed": part[fate == "analysed"]}
        rows.append(row | {column: values.mean() if numeric else float("nan") for column, values in kept.items()})
    return pd.DataFrame(rows)
