"""A fit of a simulated table, against its truth."""

from damagepath import mediate
from damagepath.stats.linear import Z_95

ROLES = ("time", "status", "X", "M*", "Z*")


def score_fit(drawn, world, **options):
    result = mediate(drawn.table, *ROLES, c_index=False, **options)
    fit, risks, called = result.summary.iloc[0], result.risks.set_index("part"), result.pathways["significant"]
    true = drawn.truth.alpha * drawn.truth.beta != 0
    scores = {
        "power": called[true].mean(),
        "fdr": called[~true].sum() / max(called.sum(), 1),
        "factors": fit["hidden_factors"],
        "gamma_error": fit["gamma"] - drawn.truth.gamma,
        "gamma_covered": abs(fit["gamma"] - drawn.truth.gamma) < Z_95 * fit["gamma_se"],
    }
    truths = drawn.risk_differences(risks["horizon"].iloc[0])
    for part, truth in (truths | {"share": truths["mediated"] / truths["total"]}).items():
        if not (world.confounding and part == "share"):
            row = risks.loc[part + "_without_factors" * (bool(world.confounding) and part != "direct")]
            scores[f"{part}_covered"] = row["low"] <= truth <= row["high"]
    return scores
