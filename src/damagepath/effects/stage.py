"""From the tables of a run to those of the corrected effects and the site model."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from damagepath.cohort.coverage import past_qc, read_past_qc
from damagepath.cohort.outcome import CohortReads, allowance, cohort_of, read_cohort
from damagepath.cohort.split import read_pooled, read_split, split_reads
from damagepath.cohort.visits import visits_of
from damagepath.designs.contexts import CONTEXTS, ERROR_TYPES, MEDIATORS
from damagepath.effects.baseline import Baseline, ReadErrors
from damagepath.effects.corrected import PARTS, corrected_effects
from damagepath.effects.reliability import Variances, reliability_table
from damagepath.effects.site_rates import site_rates
from damagepath.experiment.accounting import library_rows
from damagepath.experiment.depths import count_fragments
from damagepath.experiment.exposure import Predictors
from damagepath.files.schemas import SCHEMAS
from damagepath.files.tables import read_table, write_result, write_table
from damagepath.limits import MIN_EVENTS
from damagepath.molecules.copies import effective_reads
from damagepath.settings.inputs import CohortPaths, LibraryPaths, SeriesPaths, SitePaths
from damagepath.settings.stages import CohortSettings, LevelSettings, OutcomeSettings
from damagepath.sites.counts import GROUPS, Sites, count_sites, load_errors, load_reads
from damagepath.sources.conditions import conditions_of

_ANY_TYPE, LOW_QUALITY, ONE_CONTEXT = "all errors", "low-quality reads", "one context"


def write_effects(
    paths: SeriesPaths,
    split: str,
    libraries: Mapping[str, LibraryPaths],
    cohort: CohortPaths,
    outputs: tuple[str, str],
    settings: OutcomeSettings,
) -> None:
    """`libraries` are by name. `outputs` are the effects and the reliabilities."""
    series, visits = read_cohort(paths, read_split(split)), read_table(paths.visits)
    found = _analyse(series, visits, libraries, read_table(cohort.predictors), settings)
    write_result(found.effects, outputs[0], "effects", settings)

    start, baseline, copies = found.start, found.baseline, series.copies[series.baseline]
    depth, counts = np.bincount(start.design), np.vstack([start.errors.sum(axis=0), start.errors])
    molecular = [
        copies.substitutions if k in GROUPS["substitutions"] else copies.indels for k in range(len(ERROR_TYPES))
    ]
    molecular.insert(0, np.average(molecular, weights=start.errors.var(axis=1) + 1e-12))
    moments = zip(start.by_design(counts).T, start.by_design(counts**2).T, molecular, strict=True)
    variances = {
        name: Variances.of(depth, sums, squares, found.regressors, copies.correlation(share))
        for name, (sums, squares, share) in zip((_ANY_TYPE, *ERROR_TYPES), moments, strict=True)
    }
    low = baseline.low_quality
    variances[LOW_QUALITY] = Variances.of(baseline.reads, low, low, found.regressors, baseline.correlation)
    spectrum = read_table(cohort.spectrum)[list(MEDIATORS)].to_numpy()
    variances[ONE_CONTEXT] = _typical_context(spectrum, depth / 2, np.tile(molecular[1:], len(CONTEXTS)), copies.same)
    write_result(reliability_table(variances, depth), outputs[1], "reliability", settings)


def write_condition_effects(
    paths: SeriesPaths,
    accounting: str,
    libraries: Mapping[str, LibraryPaths],
    predictors: str,
    output: str,
    settings: CohortSettings,
) -> None:
    """Each condition is taken as the paper's analysis would take it, if it were the one chosen."""
    everything, designs, tables = read_table(accounting), read_table(paths.designs), []
    depths, broken = read_table(paths.coverage), count_fragments(paths.fragments)
    for condition in (each for each in conditions_of(library_rows(everything)) if not each.lacks):
        visits, row = visits_of(everything, condition), {"condition": condition.name, "oligos": 0, "events": 0}
        oligos = designs[past_qc(depths, broken, visits, designs["oligo"], settings)].reset_index(drop=True)
        effects = pd.DataFrame({"part": PARTS, "separable": False, "converged": True})
        if len(oligos):
            baselines = visits[visits["role"] == "baseline"]
            assigned = read_pooled(
                [libraries[name].alignments for name in baselines["library"]], baselines["first_read"]
            )
            series = cohort_of(paths, visits, oligos, split_reads(assigned, settings.seed))
            event = series.outcome(settings.tau, settings.phi)["event"]
            row |= {"oligos": event.count(), "events": event.sum()}
            if event.sum() >= MIN_EVENTS:
                effects = _analyse(series, visits, libraries, read_table(predictors), settings).effects
        tables.append(effects.assign(**row))
    table = pd.concat(tables).reindex(columns=SCHEMAS["condition_effects"].names)
    write_result(table, output, "condition_effects", settings)


@dataclass(frozen=True)
class _Analysed:
    effects: pd.DataFrame
    start: ReadErrors
    baseline: Baseline
    regressors: np.ndarray


def _analyse(
    series: CohortReads,
    visits: pd.DataFrame,
    libraries: Mapping[str, LibraryPaths],
    table: pd.DataFrame,
    settings: OutcomeSettings,
) -> _Analysed:
    """`table` has the predictors."""
    followups = series.libraries["library"][series.libraries["role"] == "followup"].tolist()
    start, aged = (
        ReadErrors.pooled(
            [
                _read_errors(libraries[name], series.oligos, settings.tau)
                for name in visits["library"][visits["visit"] == visit]
            ]
        )
        for visit in (series.baseline, followups[(len(followups) - 1) // 2])
    )
    outcome = series.outcome(settings.tau, settings.phi)
    predictors = Predictors.of(table, outcome["oligo"][outcome["status"] == "analysed"]).of_oligos(outcome["oligo"])
    given = np.column_stack([predictors.exposure, predictors.basis()])
    # The outcome's own counts, which have completed distances and may have fragments.
    distances = series.distances[series.baseline]
    baseline = replace(
        Baseline.of(start, aged, given, series.correlation(series.baseline, settings.tau)),
        reads=distances.depth(),
        low_quality=distances.low_quality(settings.tau),
        correlation_error=series.copies[series.baseline].error,
    )
    measured = baseline
    if series.losses:  # half B decides who is analysed
        halves = series.losses.half_a.items()
        half_a = ReadErrors.pooled(
            [_read_errors(libraries[name], series.oligos, settings.tau, own) for name, own in halves]
        )
        measured = Baseline.of(half_a, aged, given, baseline.correlation)
        measured = replace(measured, correlation_error=baseline.correlation_error)
    effects = corrected_effects(measured, outcome, predictors, settings.phi)
    return _Analysed(
        effects.table.assign(separable=effects.separable, converged=effects.converged), start, baseline, given
    )


def _read_errors(library: LibraryPaths, oligos: pd.DataFrame, tau: float, only: np.ndarray | None = None) -> ReadErrors:
    reads = load_reads(library.alignments, oligos["oligo"])
    reads = reads if only is None else reads.where(np.isin(reads.index, only))
    errors = load_errors(library.errors, reads, Sites(oligos["sequence"]))
    spare = reads.distance - allowance(oligos["length"].to_numpy(), tau)[reads.design]
    pivotal = errors.kind[(spare[errors.row] > 0) & (spare[errors.row] <= errors.length)]
    return ReadErrors(
        reads.design, spare > 0, errors.in_each_read(len(spare)), np.bincount(pivotal, minlength=len(ERROR_TYPES))
    )


def _typical_context(spectrum: np.ndarray, reads: np.ndarray, molecular: np.ndarray, same: np.ndarray) -> Variances:
    """The mediator of median reliability. A read seldom has two errors in one context, so its count is Poisson."""
    total, correlation = spectrum.mean(axis=0), np.outer(same, molecular)
    excess = (spectrum - total) ** 2 - spectrum / effective_reads(reads[:, None], correlation)
    if len(seen := np.flatnonzero(total > 0)) == 0:
        return Variances(0.0, 0.0, 0.0)
    k = seen[np.argsort(excess[:, seen].mean(axis=0) / total[seen])[len(seen) // 2]]
    copied = total[k] * correlation[:, k].mean()
    return Variances(excess[:, k].mean(), excess[:, k].std() / np.sqrt(len(reads)), total[k] - copied, copied)


def write_site_rates(
    designs: str,
    coverage: str,
    split: str,
    library: LibraryPaths,
    cohort: CohortPaths,
    outputs: SitePaths,
    settings: LevelSettings,
) -> None:
    oligos, halves = read_past_qc(designs, coverage), read_split(split)
    sites, reads = Sites(oligos["sequence"]), load_reads(library.alignments, oligos["oligo"])
    reads = reads.where(np.isin(reads.index, halves["read"][halves["half"] == "A"]))
    counts = count_sites(sites, reads, load_errors(library.errors, reads, sites), library.unknown)
    predictors = Predictors.read(cohort.predictors, cohort.outcome).of_oligos(oligos["oligo"])
    rates = site_rates(counts, predictors, settings.level)
    write_result(rates.shared, outputs.shared_rates, "shared_rates", settings)
    write_result(rates.contexts, outputs.context_rates, "context_rates", settings)
    expected = pd.DataFrame(rates.expected.astype(np.float32), oligos["oligo"], list(MEDIATORS)).reset_index()
    write_table(expected, outputs.expected, "expected", settings)
