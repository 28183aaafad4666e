"""A verdict for each significant pathway, by the rules in docs/checks.md."""

import pandas as pd

from damagepath.files.tables import read_table, write_result
from damagepath.stored import Stored

EXPLANATIONS = {
    "composition": "Mostly more or fewer sites of this context; there is no evidence that the rate at a site changes.",
    "unclear": "Neither the number of sites nor a tested change in their rate accounts for it.",
    "unstable": "A rate effect, but it does not hold up under other splits of the reads or other analyses.",
    "rate, not specific": "A rate effect that holds up. "
    "Its errors predict failure no better than others of their type.",
    "rate, specific": "A rate effect that holds up. Its errors predict failure better than others of their type.",
}


def write_verdicts(paths: Stored) -> None:
    tables = (read_table(paths[name]) for name in ("pathways", "composition", "stability", "sensitivity"))
    write_result(verdicts(*tables), paths["verdicts"], "verdicts", {})


def verdicts(
    pathways: pd.DataFrame, composition: pd.DataFrame, stability: pd.DataFrame, sensitivity: pd.DataFrame
) -> pd.DataFrame:
    rows = []
    parts, repeats = composition.set_index("mediator"), stability.set_index("mediator")
    for pathway in pathways[pathways["significant"]].itertuples():
        part = parts.loc[pathway.mediator]
        others = sensitivity[(sensitivity["mediator"] == pathway.mediator) & (sensitivity["kind"] != "main")]
        agrees = others["significant"] & (others["effect"] * pathway.effect > 0)
        checks = {
            "rate": part["rate_significant"] and part["effect_rate"] * pathway.effect > 0,
            "stable": repeats.loc[pathway.mediator, "significant"] >= 0.5,
            # Each kind of analysis has one vote, however many thresholds are admissible.
            "robust": agrees.groupby(others["kind"]).mean().mean() >= 0.5,
            "specific": part["specific"],
        }
        if not checks["rate"]:
            verdict = "composition" if part["effect_composition"] / pathway.effect >= 0.5 else "unclear"
        elif not (checks["stable"] and checks["robust"]):
            verdict = "unstable"
        else:
            verdict = "rate, specific" if checks["specific"] else "rate, not specific"
        rows.append(
            {
                "mediator": pathway.mediator,
                "effect": pathway.effect,
                "verdict": verdict,
                **checks,
                "explanation": EXPLANATIONS[verdict],
            }
        )
    return pd.DataFrame(rows)
