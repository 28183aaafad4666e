"""The report of `damagepath score`."""

from pathlib import Path

import numpy as np
import pandas as pd

from damagepath.errors import listed
from damagepath.report.figures.style import BLUE, GREY, Drawn, name_rows, new_figure, save_figures
from damagepath.report.pages.html import versions, write_page
from damagepath.scoring.api import MEASURES, Scorer

_MAPPED, _LISTED, _GROUPS = 15, 100, 10
_CAPTIONS = {
    "skill": (
        "Skill on held-out designs",
        "The sequenced designs in tenths by what the other folds predict, against their observed errors a read, with "
        "95 % intervals. Near twins stay in one fold. The line marks a perfect prediction.",
    ),
    "costly_stretches": (
        "Where the worst candidates lose",
        "Expected errors at each base, less those of an average sequence there. Red stretches are the ones to change.",
    ),
}


def candidates_in_words(scores: pd.DataFrame) -> str:
    strange, errors = scores[~scores["familiar"]], scores["errors"]
    text = f"The {len(scores):,} candidates have {errors.min():.3g} to {errors.max():.3g} expected errors a read."
    if strange.empty:
        return f"{text} All are like the designs that the model learnt from."
    reasons = strange["unfamiliar_in"].str.split(", ").explode().value_counts().index
    return (
        f"{text} {len(strange):,} of them are unlike the designs that the model "
        f"learnt from, in {listed(reasons)}. Its skill does not hold for those, and their scores may mislead."
    )


def write_score_report(
    scorer: Scorer, candidates: pd.Series, scores: pd.DataFrame, page: Path, inputs: pd.DataFrame
) -> None:
    worst, simulated = scores.nlargest(_LISTED, "errors"), scorer._training.simulated
    mapped = {name: scorer.sites(candidates[name]) for name in worst["oligo"][:_MAPPED]}
    drawings = {"skill": lambda: _skill(*scorer._held_out[:2]), "costly_stretches": lambda: _stretches(mapped)}
    save_figures(drawings, page.parent / "figures", simulated)
    first, *_ = str(scorer).splitlines()
    write_page(
        page,
        "score.html",
        {page.parent / "figures" / f"{name}.png": texts for name, texts in _CAPTIONS.items()},
        {
            "skill": scorer.skill,
            "worst": worst,
            "best": scores.nsmallest(_LISTED, "errors"),
            "inputs": inputs[["file", "bytes", "sha256"]],
            "versions": versions(),
        },
        simulated=simulated,
        finding=[first, candidates_in_words(scores)],
    )


def _skill(predicted: np.ndarray, observed: np.ndarray) -> Drawn:
    figure, tables = new_figure(2.2), []
    for k, (axes, measure) in enumerate(zip(figure.subplots(1, len(MEASURES)), MEASURES, strict=True)):
        pairs = pd.DataFrame({"predicted": predicted[:, k], "observed": observed[:, k]})
        tenths = pairs.groupby(pd.qcut(pairs["predicted"].rank(method="first"), _GROUPS, labels=False))
        table = tenths.mean().assign(se=tenths["observed"].sem(), measure=measure)
        axes.errorbar(table["predicted"], table["observed"], 1.96 * table["se"], fmt="o", ms=3, lw=0.8, color=BLUE)
        axes.axline((table["predicted"].mean(),) * 2, slope=1, color=GREY, lw=0.6)
        axes.set(title=measure.capitalize(), xlabel="Predicted", ylabel="Observed" * (k == 0))
        axes.locator_params(nbins=3)
        tables.append(table)
    return figure, pd.concat(tables)[["measure", "predicted", "observed", "se"]]


def _stretches(designs: dict[str, pd.DataFrame]) -> Drawn:
    table = pd.concat(sites.assign(oligo=name) for name, sites in designs.items())
    table = table.assign(excess=table["errors"] - table["usual"])[["oligo", "position", "base", "errors", "excess"]]
    values = 100 * table.pivot(index="oligo", columns="position", values="excess").loc[list(designs)].to_numpy()
    figure, limit = new_figure(1.0 + 0.18 * len(designs)), np.nanquantile(np.abs(values), 0.995) or 1
    axes = figure.subplots()
    edges = (np.arange(values.shape[1] + 1) + 0.5, np.arange(len(values) + 1) - 0.5)
    mesh = axes.pcolormesh(*edges, values, cmap="RdBu_r", vmin=-limit, vmax=limit, rasterized=True)
    figure.colorbar(mesh, label="Excess per 100 reads", pad=0.02)
    axes.set_xlabel("Base of the design")
    name_rows(axes, [name[:30] for name in designs])
    return figure, table
