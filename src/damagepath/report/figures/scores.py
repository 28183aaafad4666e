"""Figures of what a scorer has learnt, and of where its candidates lose."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.textpath import TextPath
from matplotlib.transforms import Bbox, BboxTransform

from damagepath.report.figures.style import (
    BLUE,
    GREEN,
    GREY,
    HALF_PAGE,
    ORANGE,
    RED,
    Drawn,
    name_rows,
    new_figure,
    number_bases,
    short,
)
from damagepath.scoring.lessons import motif_table
from damagepath.scoring.loss import Learnt
from damagepath.scoring.motifs import WIDTH
from damagepath.scoring.stretches import STRETCH

_GROUPS, _MOST_MOTIFS = 10, 4
_BASE_COLOURS = dict(zip("ACGT", (GREEN, BLUE, ORANGE, RED), strict=True))


def skill(pairs: Mapping[str, tuple[np.ndarray, np.ndarray]]) -> Drawn:
    """From each measure's predicted and observed values."""
    columns = 1 if len(pairs) == 1 else (len(pairs) + 1) // 2
    rows = -(-len(pairs) // columns)
    figure, tables = new_figure(3.2 if rows == 1 else 3.8, HALF_PAGE), []
    for k, (measure, (predicted, observed)) in enumerate(pairs.items()):
        axes, both = (
            figure.add_subplot(rows, columns, k + 1),
            pd.DataFrame({"predicted": predicted, "observed": observed}),
        )
        tenths = both.groupby(pd.qcut(both["predicted"].rank(method="first"), _GROUPS, labels=False))
        table = tenths.mean().assign(se=tenths["observed"].sem(), measure=measure)
        axes.errorbar(table["predicted"], table["observed"], 1.96 * table["se"], fmt="o", ms=3, lw=0.8, color=BLUE)
        axes.axline((table["predicted"].mean(),) * 2, slope=1, color=GREY, lw=0.6)
        axes.set(title=measure.capitalize(), xlabel="Predicted", ylabel="Observed" * (k % columns == 0))
        axes.locator_params(nbins=3)
        axes.tick_params(axis="x", labelrotation=45 * (columns > 1))
        tables.append(table)
    return figure, pd.concat(tables)[["measure", "predicted", "observed", "se"]]


def motifs(learnt: Learnt) -> Drawn:
    table, sites = motif_table(learnt)[:_MOST_MOTIFS], learnt.sites
    figure, site_odds = new_figure(0.6 + 0.95 * len(table), HALF_PAGE), learnt.model.motifs.site_odds(sites)
    weights = learnt.model.motifs.base_weights.clip(0)
    for (letters, places), (k, row) in zip(
        figure.subplots(len(table), 2, squeeze=False), table.iterrows(), strict=True
    ):
        _logo(letters, weights[k])
        letters.set(title=row["motif"], ylim=(0, weights.sum(axis=2).max()))
        chances = np.bincount(sites.position, site_odds[:, k] / (1 + site_odds[:, k]))
        places.stairs(100 * chances / chances.sum(), np.arange(len(chances) + 1) + 0.5, fill=True, color=GREY)
        places.set(ylabel="% of its cost", xmargin=0)
    number_bases(places)
    return figure, table


def _logo(axes: Axes, weights: np.ndarray) -> None:
    for column, heights in enumerate(weights):
        bottom = 0.0
        for base in np.argsort(heights)[np.sort(heights) > 0.05]:
            outline = TextPath(
                (0, 0), "ACGT"[base], size=10, prop=FontProperties(family=["DejaVu Sans"], weight="bold")
            )
            place = BboxTransform(outline.get_extents(), Bbox.from_bounds(column + 0.05, bottom, 0.9, heights[base]))
            axes.add_patch(PathPatch(place.transform_path(outline), color=_BASE_COLOURS["ACGT"[base]], linewidth=0))
            bottom += heights[base]
    axes.set(xlim=(0, WIDTH), xticks=[], ylabel="Log odds")


def stretches(costs: Mapping[str, pd.DataFrame], starts: pd.Series, column: str, label: str) -> Drawn:
    """From each design's table of sites, and the first base of its costliest stretch."""
    table = pd.concat(sites.assign(oligo=name) for name, sites in costs.items())
    table = table[["oligo", *table.columns.drop("oligo")]].assign(position=table["position"] + 1)
    values = 100 * table.pivot(index="oligo", columns="position", values=column).loc[list(costs)].to_numpy()
    figure, limit = new_figure(1.0 + 0.18 * len(costs)), np.nanquantile(np.abs(values), 0.995) or 1
    axes = figure.subplots()
    edges = (np.arange(values.shape[1] + 1) + 0.5, np.arange(len(values) + 1) - 0.5)
    mesh = axes.pcolormesh(*edges, values, cmap="RdBu_r", vmin=-limit, vmax=limit, rasterized=True)
    for row, start in enumerate(starts[: len(costs)]):
        axes.add_patch(Rectangle((start - 0.5, row - 0.5), STRETCH, 1, fill=False, linewidth=0.8))
    figure.colorbar(mesh, label=label, pad=0.02)
    number_bases(axes)
    name_rows(axes, list(map(short, costs)))
    return figure, table
