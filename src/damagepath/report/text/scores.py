"""What the report of `score` says in words."""

import numpy as np
import pandas as pd

from damagepath.errors import listed
from damagepath.report.text.answers import Answer, FirstScreen
from damagepath.scoring.model import ScoreModel
from damagepath.scoring.skill import has_skill
from damagepath.scoring.verdicts import correlation, costly_sequences

_QUESTIONS = {"errors": "Does sequence predict errors?", "loss": "Does sequence predict which designs get lost?"}
_AT_RISK = 0.1


def first_screen(model: ScoreModel, scores: pd.DataFrame, choices: pd.DataFrame | None, by: list[str]) -> FirstScreen:
    skill, useful = model.skill.set_index("measure", drop=False), has_skill(model.skill)
    answers = []
    for measure, verdict in model.verdicts().items():
        row = skill.loc[measure]
        ceiling = f", of the {row['ceiling']:.2f} that noise allows" * bool(row["ceiling"] > 0)
        evidence = f"Held-out designs show {correlation(row)}{ceiling}; GC alone gives {row['gc_rule']:z.2f}."
        answers.append(Answer(_QUESTIONS[measure], f"{verdict} {evidence}"))
    if useful.get("loss", False):
        answers.append(Answer("What gets a design lost?", costly_sequences(skill.loc["loss"], model.motifs)))
    answers.append(Answer("How do the candidates fare?", _candidates(scores)))
    if choices is not None and useful.any():
        answers.append(Answer("What does choosing gain?", _gain(choices, by)))
    step = "Change the stretch that scores.tsv names in each of the worst candidates, and score them again."
    if choices is not None:
        step = "Order the designs in choices.tsv."
    if not useful.any():
        step = "Choose designs on other grounds, or learn from a larger or more deeply sequenced pool."
    return FirstScreen(answers, " ".join([step, *model.source.notes]))


def _candidates(scores: pd.DataFrame) -> str:
    parts = []
    if "errors" in scores:
        parts.append(f"{scores['errors'].min():.3g} to {scores['errors'].max():.3g} expected errors per read")
    if "loss" in scores:
        low, high = np.expm1([scores["loss"].min(), scores["loss"].max()])
        parts.append(f"a typical change of {low:+.0%} to {high:+.0%} in their share of the reads")
    text = f"The {len(scores):,} candidates have {', and '.join(parts)}."
    if "loss" in scores and (risky := int((scores["loss_risk"] > _AT_RISK).sum())):
        text += f" For {risky:,}, the chance of being among the worst 2 % is over {_AT_RISK:.0%}."
    strange = scores[~scores["familiar"]]
    if strange.empty:
        return text
    reasons = strange["unfamiliar_in"].drop_duplicates().str.split(", ").explode().unique()
    if len(strange) == 1:
        which, whose = "One is", "Its score leaves out what is new, and is"
    else:
        count = "All" if len(strange) == len(scores) else f"Of them, {len(strange):,}"
        which, whose = f"{count} are", "Their scores leave out what is new, and are"
    return f"{text} {which} unlike the designs that the model learnt from, in {listed(reasons)}. {whose} less sure."


def _gain(choices: pd.DataFrame, by: list[str]) -> str:
    parts = []
    for name, what in (("errors", "errors per read"), ("loss_risk", "designs among the worst 2 %")):
        if name.removesuffix("_risk") in by:
            gain = choices[f"{name}_gain"].sum() / max((choices[name] + choices[f"{name}_gain"]).sum(), 1e-12)
            parts.append(f"{abs(gain):.0%} {'fewer' if gain >= 0 else 'more'} {what}")
    return (
        f"Against a choice at random, the best of each of the {len(choices):,} slots should have {' and '.join(parts)}."
    )
