"""The schematic of the experiment and of the data that the model takes from it."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.text import Text

from damagepath.errors import listed
from damagepath.report.figures.style import BLUE, GREY, LIGHT, ORANGE, Drawn, label, new_figure, short

_MOST_LABELS, _MOST_COVARIATES = 7, 5
_SOURCE, _MODEL = LIGHT, "#DCEBF5"
_TIME_LINE, _FIRST, _LAST = 9.0, 0.44, 0.94


def experiment(
    visits: pd.DataFrame, halves: pd.Series, predictors: list[str], outcome: pd.DataFrame, mediators: int
) -> Drawn:
    """`halves` has the reads of each half, and `predictors` the exposure and then the covariates."""
    times = visits[visits["role"] != "control"].groupby("time")["assigned"].sum()
    failures = outcome["time"][outcome["event"].fillna(False).astype(bool)].value_counts()
    failures = failures.reindex(times.index[1:], fill_value=0)
    analysed, at_start = ((outcome["status"] == status).sum() for status in ("analysed", "baseline_failure"))
    exposure, *covariates = (short(label(name)) for name in predictors)
    figure = new_figure(4.6)
    axes = figure.subplots()
    axes.set(xlim=(0, 1), ylim=(-0.4, 10.6))
    axes.axis("off")
    _draw_times(axes, times, failures)

    def box(x: float, y: float, text: str, colour: str) -> Text:
        look = {"boxstyle": "round,pad=0.5", "fc": colour, "ec": GREY, "lw": 0.6}
        return axes.text(x, y, text, ha="center", va="center", bbox=look, fontsize=8)

    pool = box(0.11, _TIME_LINE, f"{len(outcome):,} designs", _SOURCE)
    half_a = box(0.4, 6.2, f"Half A\n{halves['A']:,} reads", _SOURCE)
    half_b = box(0.6, 6.2, f"Half B\n{halves['B']:,} reads", _SOURCE)
    x = box(0.11, 3.6, f"Exposure X\n{exposure}", _MODEL)
    m = box(0.4, 3.6, f"Mediators M\n{mediators:,} rates of an error\ntype in a trinucleotide", _MODEL)
    fate = f"{at_start:,} failed at baseline, and are left out\n{failures.sum():,} of {analysed:,} failed later"
    y = box(0.79, 3.6, f"Outcome: time to failure\n{fate}", _MODEL)
    others = listed(covariates, _MOST_COVARIATES).replace(", ", "\n") or "none"
    z = box(0.11, 0.9, f"Covariates Z\n{others}", _MODEL)
    for start, end in ((pool, x), ((_FIRST, 7.9), half_a), ((_FIRST, 7.9), half_b), (half_a, m), (half_b, y)):
        _arrow(axes, start, end, GREY)
    _arrow(axes, (0.9, 7.8), y, GREY)
    _arrow(axes, pool, (_FIRST - 0.01, _TIME_LINE), GREY)
    for start, end, bend in ((x, m, 0), (m, y, 0), (x, y, 0.25), (z, m, 0.2), (z, y, 0.22)):
        _arrow(axes, start, end, BLUE, bend)
    for at, name in (((0.23, 3.8), "alpha"), ((0.565, 3.8), "beta"), ((0.5, 1.7), "gamma")):
        axes.text(*at, name, color=BLUE, ha="center", fontsize=8)
    numbers = {"designs": len(outcome), "half A": halves["A"], "half B": halves["B"], "mediators": mediators}
    numbers |= {"covariates": len(covariates), "failed at baseline": at_start, "analysed": analysed}
    numbers |= {f"reads at time {time:g}": reads for time, reads in times.items()}
    numbers |= {f"failed at time {time:g}": count for time, count in failures.items()}
    return figure, pd.DataFrame({"quantity": list(numbers), "count": list(numbers.values())})


def _draw_times(axes: Axes, reads: pd.Series, failures: pd.Series) -> None:
    """Evenly spaced, so that their labels have room."""
    places = np.linspace(_FIRST, _LAST, len(reads)).tolist()
    axes.plot(places, [_TIME_LINE] * len(places), color=GREY, linewidth=1, zorder=1)
    axes.scatter(places, [_TIME_LINE] * len(places), c=[BLUE, *[ORANGE] * len(failures)], zorder=2)
    axes.plot([places[1] - 0.05] * 2 + [_LAST + 0.05] * 2, [7.95, 7.75, 7.75, 7.95], color=GREY, linewidth=1)
    axes.text(_FIRST, 10.2, "Sequenced at these times in storage", fontsize=8, color=GREY)
    for k in np.unique(np.linspace(0, len(reads) - 1, _MOST_LABELS).round().astype(int)):
        below = f"{failures.iloc[k - 1]:,} oligos failed" if k else "baseline"
        axes.text(places[k], _TIME_LINE + 0.35, f"{reads.index[k]:g}", ha="center", weight="bold")
        size = 7.5 if len(reads) <= 4 else 5.5
        axes.text(places[k], _TIME_LINE - 0.3, f"{reads.iloc[k]:,} reads\n{below}", ha="center", va="top", size=size)


def _arrow(
    axes: Axes, start: Text | tuple[float, float], end: Text | tuple[float, float], colour: str, bend: float = 0
) -> None:
    places = [each.get_position() if isinstance(each, Text) else each for each in (start, end)]
    patches = [each.get_bbox_patch() if isinstance(each, Text) else None for each in (start, end)]
    look = {"arrowstyle": "-|>", "color": colour, "connectionstyle": f"arc3,rad={bend}"}
    axes.annotate("", places[1], places[0], arrowprops=look | {"patchA": patches[0], "patchB": patches[1]}, zorder=4)
