"""From the tables of a run to those of the corrected effects and the site model."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from damagepath.cohort.coverage import read_past_qc
from damagepath.cohort.exposure import Predictors
from damagepath.cohort.outcome import allowance, read_series
from damagepath.cohort.split import read_split
from damagepath.designs.contexts import ERROR_TYPES, MEDIATORS
from damagepath.effects.baseline import Baseline, ReadErrors
from damagepath.effects.corrected import corrected_effects
from damagepath.effects.reliability import Variances, reliability_table
from damagepath.effects.site_rates import site_rates
from damagepath.files.tables import read_table, write_result, write_table
from damagepath.settings.inputs import CohortPaths, LibraryPaths, SeriesPaths, SitePaths
from damagepath.settings.stages import LevelSettings, OutcomeSettings
from damagepath.sites.counts import Sites, count_sites, load_errors, load_reads

ALL_ERRORS, LOW_QUALITY, ONE_CONTEXT = "all errors", "low-quality reads", "one context"


def write_effects(
    paths: SeriesPaths,
    split: str,
    libraries: Sequence[LibraryPaths],
    cohort: CohortPaths,
    outputs: tuple[str, str],
    settings: OutcomeSettings,
) -> None:
    """`libraries` are in the order of the accounting table. `outputs` are the effects and the reliabilities."""
    series = read_series(paths, read_split(split))
    roles = series.libraries["role"].to_numpy()
    first, followups = int(np.argmax(roles == "baseline")), np.flatnonzero(roles == "followup")
    start, aged = (
        _read_errors(libraries[k], series.oligos, settings.tau) for k in (first, followups[(len(followups) - 1) // 2])
    )
    predictors = Predictors.read(cohort.predictors, cohort.outcome).of_oligos(series.oligos["oligo"])
    given = np.column_stack([predictors.exposure, predictors.basis()])
    # The outcome's own counts, which have completed distances and may have fragments.
    distances = series.distances[series.libraries["library"][first]]
    counted = {"reads": distances.depth(), "low_quality": distances.low_quality(settings.tau)}
    baseline = replace(Baseline.of(start, aged, given), **counted)
    effects = corrected_effects(baseline, series.outcome(settings.tau, settings.phi), predictors, settings.phi)
    write_result(effects.table.assign(separable=effects.separable), outputs[0], "effects", settings)

    depth, counts = np.bincount(start.design), np.vstack([start.errors.sum(axis=0), start.errors])
    moments = zip((ALL_ERRORS, *ERROR_TYPES), start.by_design(counts).T, start.by_design(counts**2).T, strict=True)
    variances = {
        **{name: Variances.of(depth, sums, squares, given) for name, sums, squares in moments},
        LOW_QUALITY: Variances.of(baseline.reads, baseline.low_quality, baseline.low_quality, given),
        ONE_CONTEXT: _typical_context(read_table(cohort.spectrum)[list(MEDIATORS)].to_numpy(), depth / 2),
    }
    write_result(reliability_table(variances, depth), outputs[1], "reliability", settings)


def _read_errors(library: LibraryPaths, oligos: pd.DataFrame, tau: float) -> ReadErrors:
    reads = load_reads(library.alignments, oligos["oligo"])
    errors = load_errors(library.errors, reads, Sites(oligos["sequence"]))
    spare = reads.distance - allowance(oligos["length"].to_numpy(), tau)[reads.design]
    pivotal = errors.kind[(spare[errors.row] > 0) & (spare[errors.row] <= errors.length)]
    return ReadErrors(
        reads.design, spare > 0, errors.in_each_read(len(spare)), np.bincount(pivotal, minlength=len(ERROR_TYPES))
    )


def _typical_context(spectrum: np.ndarray, reads: np.ndarray) -> Variances:
    """The mediator of median reliability. A read seldom has two errors in one context, so its count is Poisson."""
    within = spectrum.mean(axis=0)
    excess = (spectrum - within) ** 2 - spectrum / reads[:, None]
    if len(seen := np.flatnonzero(within > 0)) == 0:
        return Variances(0.0, 0.0, 0.0)
    k = seen[np.argsort(excess[:, seen].mean(axis=0) / within[seen])[len(seen) // 2]]
    return Variances(excess[:, k].mean(), excess[:, k].std() / np.sqrt(len(reads)), within[k])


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
