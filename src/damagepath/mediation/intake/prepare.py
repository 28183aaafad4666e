"""Check a table and turn it into a `Sample`, in an order that does not depend on the table's own."""

import re
import shlex
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from damagepath.errors import DamagepathError, UsageError, listed
from damagepath.limits import MIN_EVENTS
from damagepath.mediation.blocks import column_blocks
from damagepath.mediation.intake.coding import Coding, Value, comparable, event_flags, shown, suspect_codes
from damagepath.mediation.intake.columns import complete_rows, numbers, parse, refuse
from damagepath.mediation.intake.eligibility import MOST_GAPS, reasons_to_exclude
from damagepath.mediation.intake.limits import close_low_gaps
from damagepath.mediation.intake.roles import Roles
from damagepath.mediation.intake.rows import refuse_other_rows, repeated_rows
from damagepath.mediation.intake.scales import transform
from damagepath.mediation.intake.weights import unused_weights
from damagepath.mediation.models.gaps import Gaps
from damagepath.mediation.sample import Sample
from damagepath.names import natural_order
from damagepath.parallel import ordered_map
from damagepath.stats.linear import dependent_columns
from damagepath.warned import Warned

_MOST_LEVELS, _MOST_UNUSED = 50, 500
_PLAIN = Coding()
_CENSORING = re.compile(r"(?i)cnsr|(?<!un)(?<!not_)cens")


@dataclass(frozen=True)
class Prepared:
    sample: Sample
    # The table's row behind each row of the sample.
    rows: np.ndarray
    # The names of the sample's columns, and the other mediators with the reason for leaving each out.
    mediators: list[str]
    covariates: list[str]
    excluded: dict[str, str]
    notes: list[str]
    # The time, event and exposure of each row that is used, as the table has them.
    subjects: pd.DataFrame
    # Groups of the table's rows, counted from 1, that seem to be one subject's.
    repeats: list[np.ndarray]
    # Whether the event column's name says that it marks censoring, though it was read as marking events.
    doubtful_event: bool
    warnings: list[Warned]


def prepare(table: pd.DataFrame, roles: Roles, coding: Coding = _PLAIN, threads: int = 1) -> Prepared:
    if table.empty:
        raise DamagepathError("The table has no rows. Give one row for each subject.")
    notes: list[str] = []
    names = sorted(roles.mediators, key=natural_order)
    refuse_other_rows(table, roles)
    unused = table.iloc[:, np.flatnonzero(~table.columns.isin([*names, roles.time, roles.event]))[:_MOST_UNUSED]]
    table, mediators, complete, below = complete_rows(table, roles, names, coding, notes, threads)
    time = numbers(table[roles.time])
    refuse(table[roles.time], time < 0, "negative times", "Count time from the start of follow-up.")
    event = event_flags(table[roles.event], coding.event_value, notes)
    exposure, contrast = _exposure(table[roles.exposure], coding.reference, notes)
    entry, (strata, stratum_names) = _entry(table, roles, time), _strata(table, roles, notes)
    covariates, covariate_names = _covariates(table, roles, notes)
    covariates = np.hstack([strata[:, None] == np.arange(1, len(stratum_names) + 1), covariates])
    covariate_names[:0] = stratum_names
    _check_independent(np.column_stack([covariates, exposure]), [*covariate_names, roles.exposure])
    if event.sum() < max(MIN_EVENTS, 2 * len(covariate_names)):
        raise DamagepathError(
            f"Too few events: column '{roles.event}' has {event.sum()}, and the model needs {MIN_EVENTS}, or two "
            "for each covariate if that is more. Add subjects or follow-up, or check that 1 marks an event."
        )
    notes += suspect_codes(
        np.column_stack([time, exposure, covariates]), [roles.time, roles.exposure, *covariate_names]
    )
    notes += suspect_codes(mediators, names, "impute", threads)
    if coding.transform == "log":
        notes.append(transform(mediators, names, "log"))
        below = replace(below, logged=below.logged & False)
    widening, undetected, warnings = close_low_gaps(mediators, below, np.column_stack([exposure, covariates]), names)
    if coding.transform == "normal-scores":
        notes.append(transform(mediators, names, coding.transform))
    warnings += unused_weights(unused.iloc[complete], event)
    groups = table[roles.exposure].astype(str).to_numpy() if _is_factor(table[roles.exposure]) else None
    given = numbers(table[roles.exposure]) if groups is None else groups
    subjects = pd.DataFrame({"time": time, "event": event, "exposure": given})
    if entry is not None:
        subjects["entry"] = entry
    places = table.index.to_numpy() + 1
    repeats = [places[group] for group in repeated_rows(mediators, np.column_stack([time, exposure, covariates]))]
    time, idle = _set_aside_eventless(table, roles, time, event, covariates, notes)
    idle = tuple(sorted({*idle, *range(len(stratum_names))}))
    entry = None if entry is None else np.where(time < 0, time - 1, entry)

    rows = _order([*([] if entry is None else [entry]), *covariates.T, exposure, ~event, time, strata], mediators)
    list(
        ordered_map(
            lambda block: np.copyto(mediators[:, block], mediators[rows, block]),
            column_blocks(*mediators.shape),
            threads,
        )
    )
    sample = Sample(
        time[rows],
        event[rows],
        exposure[rows],
        covariates[rows],
        mediators=mediators,
        idle=idle,
        entry=None if entry is None else entry[rows],
        strata=strata[rows] if stratum_names else None,
        gaps=Gaps.closed_by_means(mediators) if coding.impute else None,
        contrast=contrast,
    )
    sample, excluded = _eligible(sample, names, [*covariate_names, roles.exposure], notes, threads)
    excluded |= undetected
    if constant := [name for name, reason in excluded.items() if reason == "constant"]:
        text = (
            f"Left out for being constant: {listed(map(repr, constant))}. Check that these columns were read as meant."
        )
        warnings.append(Warned.of("constant", constant, text))
    if widening.max(initial=1) > 1:
        sample = replace(sample, widening=widening[[name not in excluded for name in names]])
    doubtful = coding.event_value is None and bool(_CENSORING.search(roles.event))
    kept = [name for name in names if name not in excluded]
    return Prepared(
        sample, complete[rows], kept, covariate_names, excluded, notes, subjects, repeats, doubtful, warnings
    )


def _eligible(
    sample: Sample, names: list[str], fixed_names: list[str], notes: list[str], threads: int
) -> tuple[Sample, dict[str, str]]:
    """The sample with only the mediators that can be estimated, and the reason for leaving out each of the others."""
    mediators, fixed = sample.mediators, np.column_stack([sample.covariates, sample.exposure])
    counts = np.zeros(len(names), int) if sample.gaps is None else sample.gaps.counts()
    excluded = reasons_to_exclude(mediators, names, sample.risk_sets("breslow"), fixed, fixed_names, counts, threads)
    kept = np.flatnonzero([name not in excluded for name in names])
    if excluded:
        for block in column_blocks(len(mediators), len(kept)):
            mediators[:, block] = mediators[:, kept[block]]
    if counts.any():
        patchy = np.count_nonzero(counts > MOST_GAPS * len(mediators))
        notes.append(
            f"Filled in {counts[kept].sum():,} missing values of {np.count_nonzero(counts[kept]):,} mediators."
            + f" Left out {patchy:,} mediators that lack over {MOST_GAPS:.0%} of their values." * bool(patchy)
        )
    gaps = None if sample.gaps is None else Gaps(sample.gaps.packed[:, kept])
    return replace(sample, mediators=mediators[:, : len(kept)], gaps=gaps), excluded


def _entry(table: pd.DataFrame, roles: Roles, time: np.ndarray) -> np.ndarray | None:
    if roles.entry is None:
        return None
    entry = numbers(table[roles.entry])
    mend = f"Give it on the scale of '{roles.time}', and leave out rows that were never at risk."
    refuse(table[roles.entry], entry >= time, f"entries that are not before '{roles.time}'", mend)
    return entry


def _strata(table: pd.DataFrame, roles: Roles, notes: list[str]) -> tuple[np.ndarray, list[str]]:
    """Each row's stratum, and a name for each stratum but the first."""
    if not roles.strata:
        return np.zeros(len(table), int), []
    columns = sorted(roles.strata, key=natural_order)
    labels = table[columns].astype(object).map(shown).agg(" and ".join, axis="columns")
    levels = _levels(labels)
    if not 2 <= len(levels) <= _MOST_LEVELS:
        raise DamagepathError(
            f"The strata of {listed(map(repr, columns))} number {len(levels):,}, but there must be 2 to "
            f"{_MOST_LEVELS}. Group the values, or give the column as a covariate."
        )
    notes.append(f"Each of the {len(levels)} strata of {listed(map(repr, columns))} has its own baseline hazard.")
    return pd.Index(levels).get_indexer(labels), [f"{' and '.join(columns)}={level}" for level in levels[1:]]


def _order(keys: list[np.ndarray], mediators: np.ndarray) -> np.ndarray:
    """Rows by the keys, of which the last counts most. Only as many mediators as needed break the ties."""
    count = 0
    while True:
        columns = np.array([*mediators.T[mediators.shape[1] - count :], *keys])
        rows = np.lexsort(columns)
        if count == mediators.shape[1] or np.diff(columns[:, rows]).any(axis=0).all():
            return rows
        count = min(16 * count + 16, mediators.shape[1])


def _set_aside_eventless(
    table: pd.DataFrame, roles: Roles, time: np.ndarray, event: np.ndarray, covariates: np.ndarray, notes: list[str]
) -> tuple[np.ndarray, tuple[int, ...]]:
    """The times, and the covariates left idle, once rows in a level without events are at risk of none.

    That is the limit that the Cox fit tends to, as the level's coefficient falls without end.
    """
    aside = np.zeros(len(time), dtype=bool)
    for name in sorted(roles.covariates, key=natural_order):
        column = table[name]
        if name in roles.categorical or _is_factor(column) or column.nunique() == 2:
            for level in _levels(column):
                if not event[rows := (column == level).to_numpy(dtype=bool)].any():
                    aside |= rows
                    notes.append(
                        f"The level '{shown(level)}' of '{name}' has {rows.sum():,} rows and no event, so its "
                        "hazard is estimated as 0. Those rows inform the alphas, but not the betas or gamma."
                    )
    if not aside.any():
        return time, ()
    return np.where(aside, -1.0, time), tuple(dependent_columns(covariates[~aside]))


def _levels(column: pd.Series) -> list[object]:
    """The values of a factor, with the reference first."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return list(column.cat.remove_unused_categories().cat.categories)
    return sorted(column.unique(), key=lambda level: natural_order(str(level)))


def _is_factor(column: pd.Series) -> bool:
    """Text throughout. Numbers with a stray word among them are a mistake, and not a factor."""
    return isinstance(column.dtype, pd.CategoricalDtype) or bool(np.isnan(parse(column)).all())


def _exposure(column: pd.Series, reference: Value | None, notes: list[str]) -> tuple[np.ndarray, str]:
    """As numbers, with the contrast in the table's own words if it has levels."""
    if reference is None and not _is_factor(column):
        return numbers(column), ""
    levels = _levels(column)
    if len(levels) != 2:
        others = " ".join(f"--missing {shlex.quote(f'{column.name}={shown(level)}')}" for level in levels[2:6])
        compare = f" To compare two groups, leave out the others, as with: {others} --drop-missing"
        raise DamagepathError(
            f"The exposure '{column.name}' has the levels {listed(map(shown, levels))}. Give numbers, or exactly two "
            f"levels.{compare if 2 < len(levels) <= 6 else ''}"
        )
    if reference is not None:
        if comparable(reference) not in map(comparable, levels):
            raise UsageError(
                f"The exposure '{column.name}' has no level '{reference}'. Choose from: {listed(map(shown, levels))}."
            )
        levels.sort(key=lambda level: (comparable(level) != comparable(reference), level != reference))
    notes.append(f"The exposure '{column.name}' is coded 0 for '{shown(levels[0])}' and 1 for '{shown(levels[1])}'.")
    return (column == levels[1]).to_numpy(dtype=float), f"'{shown(levels[1])}' against '{shown(levels[0])}'"


def _covariates(table: pd.DataFrame, roles: Roles, notes: list[str]) -> tuple[np.ndarray, list[str]]:
    columns, names = [], []
    for name in sorted(roles.covariates, key=natural_order):
        column = table[name]
        if name not in roles.categorical and not _is_factor(column):
            columns.append(numbers(column))
            names.append(name)
            continue
        levels = _levels(column)
        if not 2 <= len(levels) <= _MOST_LEVELS:
            raise DamagepathError(
                f"The categorical covariate '{name}' has {len(levels):,} level(s) ({listed(levels, 3)}), but "
                f"needs 2 to {_MOST_LEVELS}. Group its levels, or leave it out."
            )
        columns += [(column == level).to_numpy(dtype=float) for level in levels[1:]]
        names += [f"{name}={level}" for level in levels[1:]]
        notes.append(f"The covariate '{name}' is categorical, with {len(levels)} levels: {listed(levels)}.")
    return np.reshape(columns, (len(names), len(table))).T, names


def _check_independent(columns: np.ndarray, names: list[str]) -> None:
    for name, spread in zip(names, np.ptp(columns, axis=0), strict=True):
        if spread == 0:
            raise DamagepathError(f"Column '{name}' is constant, so it can have no effect. Use another column.")
    for k, others in dependent_columns(columns).items():
        raise DamagepathError(
            f"Column '{names[k]}' is collinear with {listed(repr(names[j]) for j in others)}. Leave one of them out."
        )
