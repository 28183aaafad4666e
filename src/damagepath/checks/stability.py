"""Do the pathways survive another split of the reads, and other reasonable choices?"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from damagepath.cohort.fit import Cohort
from damagepath.files.tables import read_metadata, read_table, write_result
from damagepath.mediation.intake.prepare import prepare
from damagepath.mediation.models.discrete import fit_cloglog
from damagepath.settings.inputs import CohortPaths, FitPaths, VariantPaths
from damagepath.settings.stages import LevelSettings
from damagepath.stats.linear import bonferroni, standardise, two_sided_p


def write_stability(main: str, repeats: Sequence[str], output: str) -> None:
    write_result(stability(read_table(main), [read_table(path) for path in repeats]), output, "stability", {})


def stability(main: pd.DataFrame, repeats: list[pd.DataFrame]) -> pd.DataFrame:
    """A row for each mediator that any fit selected. The main fit is not among those counted."""
    names = pd.concat([main, *repeats]).query("selected")["mediator"].drop_duplicates()

    def across(column: str) -> pd.DataFrame:
        values = [fit.set_index("mediator")[column].astype(float).reindex(names) for fit in repeats]
        return pd.concat(values, axis="columns").fillna(0)

    effects = across("effect")
    reversed_sign = effects.mul(main.set_index("mediator")["effect"][names], axis="index").to_numpy() < 0
    columns = {
        "fits": len(repeats),
        "selected": across("selected").mean(axis="columns"),
        "significant": (across("significant") * ~reversed_sign).mean(axis="columns"),
        "effect_min": effects.min(axis="columns"),
        "effect_max": effects.max(axis="columns"),
    }
    return pd.DataFrame(columns).reset_index(names="mediator")


def write_sensitivity(
    paths: CohortPaths, fit: FitPaths, variants: VariantPaths, output: str, settings: LevelSettings
) -> None:
    """A row for each analysis and each mediator that is significant in any of them."""
    main = read_table(fit.pathways)
    adjustment = read_table(fit.adjustment).set_index("oligo")["adjustment"]
    analyses = [
        ("main", "main", main),
        ("discrete time", "model", discrete_time(Cohort.read(paths), main, adjustment, settings.level)),
    ]
    for kind, label, fits in (
        ("ties", "{ties} ties", variants.by_ties),
        ("indels", "{indels} indels", variants.by_indels),
        ("thresholds", "tau {tau:g}, phi {phi:g}", variants.by_thresholds),
    ):
        for path in fits:
            analyses.append((label.format(**read_metadata(path)["settings"]), kind, read_table(path)))
    table = pd.concat([rows.assign(analysis=name, kind=kind) for name, kind, rows in analyses if len(rows)])
    table = table[table["mediator"].isin(table["mediator"][table["significant"]])]
    write_result(
        table[["mediator", "analysis", "kind", "effect", "p_adjusted", "significant"]], output, "sensitivity", settings
    )


def discrete_time(cohort: Cohort, pathways: pd.DataFrame, adjustment: pd.Series, level: float) -> pd.DataFrame:
    """The selected mediators in a complementary log-log model, with the main fit's g(Z) as a covariate."""
    table = pathways.set_index("mediator")
    names = list(table.index[table["selected"]])
    table = table.assign(effect=table["effect"] * 0, p_adjusted=np.nan)
    if names:
        prepared = prepare(cohort.table, replace(cohort.roles, mediators=names))
        sample, names = prepared.sample, prepared.mediators
        fitted = adjustment[cohort.table.index[prepared.rows]].to_numpy()
        columns = np.column_stack([sample.exposure, *([fitted] if fitted.std() > 0 else []), sample.mediators])
        fit = fit_cloglog(sample.time, sample.event, standardise(columns))
        if not fit.converged:
            return pd.DataFrame()
        beta, errors = fit.coefficients[-len(names) :], fit.errors[-len(names) :]
        table.loc[names, "effect"] = table.loc[names, "alpha"] * beta / sample.mediators.std(axis=0)
        p_joint = np.maximum(table.loc[names, "p_alpha"], two_sided_p(beta, errors))
        table.loc[names, "p_adjusted"] = bonferroni(p_joint, len(names))
    return table.assign(significant=table["p_adjusted"] < level).reset_index()
