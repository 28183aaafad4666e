"""The report of `damagepath score`."""

from pathlib import Path

import numpy as np
import pandas as pd

from damagepath.report.figures import scores as figures
from damagepath.report.figures.style import save_figures
from damagepath.report.pages.html import versions, write_page
from damagepath.report.text.answers import FirstScreen
from damagepath.scoring.error_scores import MEASURES
from damagepath.scoring.model import ScoreModel

_MAPPED, _LISTED = 15, 100
_FIRST_BASES = {"worst_start": "first_base", "loss_start": "loss_first_base"}
_CAPTIONS = {
    "skill": (
        "Skill on held-out designs",
        "Sequenced designs in tenths by what the others predict for them, with 95 % intervals. Errors are per read, "
        "and loss is the change in the log share of reads. The line marks a perfect prediction.",
    ),
    "motifs": (
        "Motifs that get a design lost",
        "A letter's height is what that base adds to the log odds of loss. On the right is where the motif does harm.",
    ),
    "costly_stretches": (
        "Where the worst candidates have their errors",
        "Expected errors at each base, less those of an average sequence there. The outlined stretch is the one to "
        "change.",
    ),
    "loss_stretches": (
        "What gets the riskiest candidates lost",
        "What each base takes from the design's log share of the reads. The outlined stretch is the one to change.",
    ),
}


def write_score_report(
    model: ScoreModel,
    candidates: pd.Series,
    scores: pd.DataFrame,
    choices: pd.DataFrame | None,
    screen: FirstScreen,
    page: Path,
    inputs: pd.DataFrame,
) -> None:
    # The page counts bases from 1, as its figures do.
    scores = scores.assign(**(scores.filter(like="_start") + 1)).rename(columns=_FIRST_BASES)
    errors, loss, folder = model.errors, model.loss, page.parent / "figures"
    tables = {"skill": model.skill, "motifs": model.motifs.drop(columns="condition")}
    pairs: dict[str, tuple[np.ndarray, np.ndarray]] = {}
    drawings = {"skill": lambda: figures.skill(pairs)}

    def mapped(kind: str) -> dict[str, pd.DataFrame]:
        return {name: model.sites(candidates[name]) for name in tables[kind]["oligo"][:_MAPPED]}

    if errors:
        pairs |= {name: (errors.held_out[0][:, k], errors.held_out[1][:, k]) for k, name in enumerate(MEASURES)}
        shown = scores[["oligo", *MEASURES, "first_base", "worst_stretch", "worst_excess", "unfamiliar_because"]]
        tables |= {"worst": shown.nlargest(_LISTED, "errors"), "best": shown.nsmallest(_LISTED, "errors")}
        excess = {
            name: sites[["position", "base", "errors"]].assign(excess=sites["errors"] - sites["usual"])
            for name, sites in mapped("worst").items()
        }
        drawings["costly_stretches"] = lambda: figures.stretches(
            excess, tables["worst"]["first_base"], "excess", "Excess per 100 reads"
        )
    if loss:
        pairs["loss"] = loss.held_out.loss, loss.series.last_change()
        shown = scores[["oligo", *scores.filter(regex="^loss"), "unfamiliar_because"]]
        tables["riskiest"] = shown.nlargest(_LISTED, "loss_risk")
        costs = {name: at[["position", "base"]].assign(cost=-at["loss"]) for name, at in mapped("riskiest").items()}
        drawings["loss_stretches"] = lambda: figures.stretches(
            costs, tables["riskiest"]["loss_first_base"], "cost", "Loss, times 100"
        )
        if len(model.motifs):
            drawings["motifs"] = lambda: figures.motifs(loss)
    if choices is not None:
        tables["choices"] = choices.filter(regex="^(slot|candidates|oligo|errors|loss|loss_risk|.*_gain)$")[:_LISTED]
    save_figures(drawings, folder, model.source.simulated)
    write_page(
        page,
        "score.html",
        {folder / f"{name}.png": _CAPTIONS[name] for name in drawings},
        tables | {"inputs": inputs[["file", "bytes", "sha256"]], "versions": versions()},
        simulated=model.source.simulated,
        screen=screen,
        title=f"scores: {page.absolute().parent.name}",
    )
