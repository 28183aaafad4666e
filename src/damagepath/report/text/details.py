"""The paragraphs of each section of a report, below its first screen."""

from dataclasses import dataclass

from damagepath.report.tables import Tables
from damagepath.report.text.decay import decay_details
from damagepath.report.text.finding import library_finding, short_ends
from damagepath.report.text.forecast import forecast_details
from damagepath.report.text.lost import lost_designs
from damagepath.report.text.molecules import few_molecules
from damagepath.report.text.opening import opening
from damagepath.report.text.paper import papers_finding
from damagepath.report.text.phrases import Wording
from damagepath.report.text.profile import NO_CONTEXT, coverage, fragile_sites, shared_errors
from damagepath.report.text.recovery import recovery_details
from damagepath.report.text.series_answers import evidence_of
from damagepath.report.text.storage import effects_by_condition, many_conditions, one_condition, storage_tables


@dataclass(frozen=True)
class Details:
    recovery: list[str]
    forecast: list[str]
    decay: list[str]
    failure: list[str]
    storage: list[str]
    lost: list[str]
    damage: list[str]
    coverage: list[str]
    reads: list[str]
    paper: list[str]


def details(tables: Tables) -> Details:
    """Of the libraries, only the first is described in words. The table has them all."""
    libraries = tables["accounting"]
    first = next(libraries[~libraries["shallow"]].itertuples())
    own = {
        name: table[table["library"] == first.library] for name, table in tables.frames.items() if "library" in table
    }
    damage = []
    if not tables.mode.counted:
        unsure = tables.warned("jackpot", "design_file", library=first.library)
        sites = NO_CONTEXT if unsure else fragile_sites(own["site_spectrum"], own["homopolymers"])
        damage = [library_finding(first), sites + shared_errors(own["oligos"])]
    depth = [f"In {first.library}: " * (len(libraries) > 1) + coverage(own["evenness"].iloc[0], own["coverage_gc"])]
    if tables.warned("normalised", "other_pool"):  # the paragraph would count the wrong designs or reads
        depth = []
    reads = [] if tables.mode.counted else short_ends(libraries)
    paper = papers_finding(tables) if tables.mode.fitted else []
    return Details(
        recovery_details(tables),
        forecast_details(tables),
        decay_details(tables),
        _failure(tables),
        _storage(tables),
        lost_designs(tables, in_full=True),
        damage,
        depth,
        reads,
        paper,
    )


def _failure(tables: Tables) -> list[str]:
    if not tables.mode.checked:
        return []
    condition, wording = tables["visits"]["condition"].iloc[0], Wording.of(tables["predictors"])
    alone = f"This is for {condition} alone; `cohort.condition` chooses another." * (len(tables["shares"]) > 1)
    first, second, *rest = opening(evidence_of(tables), tables["noise"], tables["reliability"], wording)
    return list(filter(None, [alone, few_molecules(tables["noise"], tables["visits"]), f"{first} {second}", *rest]))


def _storage(tables: Tables) -> list[str]:
    if not tables.mode.series:
        return []
    stored, wording = storage_tables(tables), Wording.of(tables["predictors"])
    if len(stored.compared) == 1:
        return one_condition(stored.of_condition(stored.compared[0]), wording)
    effects = [effects_by_condition(tables["condition_effects"], wording)] if tables.mode.by_condition else []
    return [*many_conditions(stored, wording), *effects]
