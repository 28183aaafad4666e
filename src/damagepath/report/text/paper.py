"""What the paper's own analysis finds, in words."""

import numpy as np

from damagepath.errors import listed
from damagepath.report.tables import Tables
from damagepath.report.text.phrases import DAMAGE, Wording, in_context

_VERDICT_PHRASES = {
    "rate": "A changed error rate at those sites, which holds up under our checks",
    "unstable": "A changed rate that does not hold under other splits or analyses",
    "composition": "Mostly how many such sites an oligo has, and not how fragile they are",
    "unclear": "Explained by neither the number of sites nor their rate",
}


def papers_finding(tables: Tables) -> list[str]:
    fit, pathways, wording = tables["summary"].iloc[0], tables["pathways"], Wording.of(tables["predictors"])
    exposure, step = wording.name, wording.step
    method = "The paper's method, which does not allow for the noise of the reads or the number of sites,"
    found = pathways[pathways["significant"]].sort_values("effect", key=np.abs, ascending=False)
    if found.empty:
        paragraphs = [f"{method} lists no pathway from {exposure} to failure."]
    else:
        kinds = found["mediator"].str.partition("_")[2].value_counts()
        where = ", ".join(f"{DAMAGE[kind]} in {count} of the 64 contexts" for kind, count in kinds.items())
        paragraphs = [
            f"{method} lists {len(found)} pathway{'s' * (len(found) > 1)} from {exposure} to failure: {where}. "
            f"The strongest is through {in_context(found['mediator'].iloc[0])}."
        ]
    if tables.mode.checked and len(verdicts := tables["verdicts"]):
        by_verdict = verdicts.groupby(verdicts["verdict"].str.partition(",")[0])["mediator"].agg(list)
        parts = [
            f"{phrase}: {listed(by_verdict.get(verdict, ['none']), 12)}."
            for verdict, phrase in _VERDICT_PHRASES.items()
            if verdict in by_verdict or verdict == "rate"
        ]
        paragraphs.append(" ".join(parts))
    paragraphs.append(
        f"Of {fit['n']:,} analysed oligos, {fit['events']:,} failed. For {step}, that method gives a hazard ratio of "
        f"{np.exp(fit['indirect']):.2f} through its {fit['selected']} selected mediators, and "
        f"{np.exp(fit['gamma']):.2f} by other ways."
    )
    return paragraphs
