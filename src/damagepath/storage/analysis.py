"""What storage changed in each condition of an experiment, with every interval over libraries."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from damagepath.designs.contexts import MEDIATORS
from damagepath.errors import DamagepathError, listed
from damagepath.experiment.accounting import is_normalised, is_usable, library_rows
from damagepath.experiment.exposure import Predictors
from damagepath.sources.conditions import conditions_of
from damagepath.stats.linear import bonferroni
from damagepath.storage.claims import share_is_claimed
from damagepath.storage.comparison import DRIFT, DROPOUTS, EXPOSURE, LOST, as_table, side_by_side, visits
from damagepath.storage.outliers import unlike_replicates
from damagepath.storage.rates import ALL_ERRORS, Measures, Rates, measure_rates
from damagepath.storage.shares import Shares, measure_shares
from damagepath.storage.tubes import Estimate, Measured, Tubes, with_scatter

# The released name of the share of the reads, among the measures of the table `storage`.
MOLECULES = "molecules"
# The errors of some libraries, which are given by their rows.
ErrorSource = Callable[[np.ndarray], Iterable[Measures]]


@dataclass(frozen=True)
class Storage:
    """The tables of the same names."""

    shares: pd.DataFrame
    course: pd.DataFrame
    conditions: pd.DataFrame
    loss: pd.DataFrame
    storage: pd.DataFrame
    storage_rates: pd.DataFrame


@dataclass(frozen=True)
class _Compared:
    condition: str
    rows: np.ndarray
    libraries: pd.DataFrame


def analyse_storage(
    accounting: pd.DataFrame,
    reads: np.ndarray,
    predictors: Predictors,
    errors: ErrorSource | None = None,
    lost: np.ndarray | None = None,
) -> Storage:
    """`reads` has a row for each library of `accounting`, over the whole pool.

    Counts alone have no `errors`, and do not show how many designs each library has `lost` at equal depth.
    """
    accounting = accounting.reset_index(drop=True)
    (series, gaps), usable, normalised = _plan(accounting), is_usable(accounting), is_normalised(accounting)
    depth = int(min(reads[each.rows].sum(axis=1).min() for each in series))
    shares = [measure_shares(each.libraries, reads[each.rows], predictors, depth) for each in series]
    by_measure = {
        DROPOUTS: with_scatter([each.dropouts for each in shares]),
        DRIFT: with_scatter([each.drift for each in shares]),
        EXPOSURE: with_scatter([each.exposure for each in shares]),
    }
    if lost is not None:
        own = (Measured(each.libraries, lost[each.rows, None], lost[each.rows, None]) for each in series)
        by_measure = {LOST: with_scatter(list(own))} | by_measure
    if normalised:  # the other two rest on knowing what sampling gives
        by_measure = {EXPOSURE: by_measure[EXPOSURE]}
    names, slopes = [each.condition for each in series], by_measure[EXPOSURE]
    course = [v for k, name in enumerate(names) for m, tubes in by_measure.items() for v in visits(name, m, tubes[k])]
    trends = [_exposure_columns(tubes, tubes).assign(measure=MOLECULES) for tubes in slopes]
    rate_tables = []
    if errors is not None:
        rates = [measure_rates(each.libraries, errors(each.rows), reads[each.rows], predictors) for each in series]
        scattered = (with_scatter([getattr(each, part) for each in rates]) for part in ("logs", "relative", "absolute"))
        for k, (logs, relative, absolute) in enumerate(zip(*scattered, strict=True)):
            trends[k] = pd.concat([_rate_trends(rates[k], logs, relative, absolute), trends[k]], ignore_index=True)
            rate_tables.append(_rate_table(rates[k].names, logs).assign(condition=names[k]))
            course += visits(names[k], ALL_ERRORS, logs, rates[k].names.index(ALL_ERRORS))
    odd = unlike_replicates(accounting[usable], reads[usable])
    missing = reads[usable] == 0
    at_baseline = accounting["role"][usable] == "baseline"
    absent = np.count_nonzero((missing.mean(axis=0) > 0.5) & (missing[at_baseline].mean(axis=0) > 0.5))
    loss = pd.concat(
        _loss(each, own, tubes, reads[each.rows]) for each, own, tubes in zip(series, shares, slopes, strict=True)
    )
    if normalised:
        loss, odd = loss.assign(dropouts=np.nan, overdispersion=np.nan, drift=np.nan), odd.map(lambda _: "")
    share_table = _share_table(dict(zip(names, slopes, strict=True)), gaps)
    biased = share_table["condition"][share_table["claimed"] & (share_table["claimed"].sum() < len(names))]
    return Storage(
        share_table,
        as_table(course),
        side_by_side(course, set(biased)),
        loss.assign(equal_depth=depth, absent=absent, unlike=loss["library"].map(odd)),
        pd.concat(_adjusted(table).assign(condition=name) for name, table in zip(names, trends, strict=True)),
        pd.concat(rate_tables) if rate_tables else pd.DataFrame(),
    )


def _plan(accounting: pd.DataFrame) -> tuple[list[_Compared], dict[str, str]]:
    """The conditions that are a series in their usable libraries; and for every condition, what it lacks."""
    series, gaps = [], {}
    places = pd.Index(accounting["library"])
    for condition in conditions_of(library_rows(accounting)):
        rows = places.get_indexer([row.library for row in condition.libraries])
        rows = rows[is_usable(accounting).to_numpy()[rows]]
        libraries = accounting.loc[rows, ["library", "time", "role"]].reset_index(drop=True)
        lacking = {"baseline": "baseline", "followup": "follow-up"}
        lacks = next((words for role, words in lacking.items() if role not in set(libraries["role"])), "")
        gaps[condition.name] = lacks and f"no {lacks}" + " with enough reads" * (lacks != condition.lacks)
        if not lacks:
            series.append(_Compared(condition.name, rows, libraries))
    if not series:
        raise DamagepathError(
            f"The libraries {listed(accounting['library'][accounting['shallow']])} have too few reads to use, which "
            "leaves no baseline with a follow-up. Sequence them again, or use `damagepath profile`."
        )
    return series, gaps


def _share_table(slopes: dict[str, Tubes], gaps: dict[str, str]) -> pd.DataFrame:
    rows = []
    for name, tubes in slopes.items():
        change, roles = tubes.change(), tubes.libraries["role"]
        numbers = {"estimate": change.value, "low": change.low, "high": change.high, "se": change.se, "df": change.df}
        counts = {"baselines": (roles == "baseline").sum(), "followups": (roles == "followup").sum()}
        row = {key: value.item() for key, value in (numbers | {"p": change.p}).items()}
        rows.append({"condition": name, **row, **counts, "error_from": tubes.basis})
    table = pd.DataFrame({"condition": list(gaps), "left_out": list(gaps.values())}).merge(
        pd.DataFrame(rows), how="left"
    )
    return table.assign(claimed=share_is_claimed(table["estimate"], table["p"]))


def _stacked(estimates: Sequence[Estimate], part: str) -> np.ndarray:
    return np.concatenate([getattr(each, part) for each in estimates])


def _loss(series: _Compared, shares: Shares, slopes: Tubes, reads: np.ndarray) -> pd.DataFrame:
    changes = slopes.each(against=slopes.role("baseline"))
    return series.libraries.assign(
        condition=series.condition,
        designs=reads.shape[1],
        reads=reads.sum(axis=1),
        no_reads=(reads == 0).sum(axis=1),
        dropouts=shares.dropouts.values,
        overdispersion=shares.overdispersion,
        drift=pd.Series(shares.drift.values.ravel(), shares.drift.libraries.index),
        slope=_stacked(changes, "value"),
        **{part: _stacked(changes, part) for part in ("se", "low", "high")},
    )


@np.errstate(invalid="ignore", over="ignore")
def _rate_table(names: list[str], logs: Tubes) -> pd.DataFrame:
    columns = {}
    for name, prefix, against in (
        ("rate", "", 0.0),
        ("ratio", "ratio_", logs.role("baseline")),
        ("control_ratio", "control_", logs.role("control")),
    ):
        estimates = logs.each(against)
        for column, part in ((name, "value"), (f"{prefix}low", "low"), (f"{prefix}high", "high")):
            columns[column] = np.exp(_stacked(estimates, part))
    libraries = logs.libraries
    return libraries.loc[libraries.index.repeat(len(names))].assign(measure=np.tile(names, len(libraries)), **columns)


@np.errstate(invalid="ignore")
def _rate_trends(rates: Rates, logs: Tubes, relative: Tubes, absolute: Tubes) -> pd.DataFrame:
    trend, change = logs.trend(), logs.change()
    table = _exposure_columns(relative, absolute).assign(
        slope=trend.value,
        slope_se=trend.se,
        p_adjusted=trend.p,
        change=change.value,
        change_low=change.low,
        change_high=change.high,
        p_change_adjusted=change.p,
    )
    return table.mul(np.where(rates.enough, 1, np.nan), axis="index").assign(measure=rates.names)


def _exposure_columns(relative: Tubes, absolute: Tubes) -> pd.DataFrame:
    def agreed(one: Estimate, other: Estimate) -> np.ndarray:
        """A rate that starts higher may gain the same amount or the same share, and neither is faster ageing."""
        return np.maximum(np.maximum(one.p, other.p), one.value * other.value < 0)

    slope, gain, change = relative.trend(), absolute.trend(), relative.change()
    columns = {
        "exposure_slope": slope.value,
        "exposure_slope_se": slope.se,
        "exposure_gain": gain.value,
        "exposure_gain_se": gain.se,
        "p_exposure_adjusted": agreed(slope, gain),
        "exposure_change": change.value,
        "exposure_change_low": change.low,
        "exposure_change_high": change.high,
        "p_exposure_change_adjusted": agreed(change, absolute.change()),
        "df": slope.df,
    }
    return pd.DataFrame(columns)


def _adjusted(trends: pd.DataFrame) -> pd.DataFrame:
    """The contexts are one family of tests, and the other measures another."""
    own = ["slope", "slope_se", "p_adjusted", "change", "change_low", "change_high", "p_change_adjusted"]
    trends = trends.reindex(columns=trends.columns.union(own, sort=False))
    by_context = trends["measure"].isin(MEDIATORS).to_numpy()
    tests = np.where(by_context, by_context.sum(), (~by_context).sum())
    return trends.assign(**{name: bonferroni(trends[name], tests) for name in trends if name.startswith("p_")})
