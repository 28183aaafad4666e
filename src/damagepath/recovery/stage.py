"""From each library's consensus, or from counts, to the tables of recovery."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from damagepath.experiment.accounting import is_normalised
from damagepath.experiment.depths import depth_matrix
from damagepath.files.tables import read_metadata, write_result
from damagepath.recovery.code import UNREADABLE, Code, after_another_decoder, luck_of_the_draw, verdicts
from damagepath.recovery.depth import Curves, depth_for
from damagepath.recovery.libraries import FEW_READS, IN_MOLECULES, Recovered, error_rate_of
from damagepath.settings.stages import RecoverySettings
from damagepath.stored import Stored

# Without a code, a depth is enough if it gives this share of what the greatest gives.
_NEARLY_ALL, _LEVEL = 0.99, 0.995


def write_recovery(stored: Stored, settings: RecoverySettings) -> None:
    designs, accounting = stored.read("designs"), stored.read("accounting")
    inputs = read_metadata(stored["designs"]).get("inputs", [])
    code = Code.of(designs, settings, inputs[0]["file"] if inputs else "The designs")
    pool = designs[designs["duplicate_of"].isna()]
    equal_depth = accounting["assigned"][~accounting["shallow"]].min() / len(pool)
    tables: dict[str, list[pd.DataFrame]] = {"recovery_designs": [], "recovery_libraries": [], "recovery_depth": []}
    for (_, row), library in zip(accounting.iterrows(), _recovered(stored, accounting, pool, code), strict=True):
        curves, per_depth = Curves.of(library, code), len(pool) * row["sampled"] / max(row["assigned"], 1)
        files = _files(library, code, curves, per_depth).assign(
            equal_depth=equal_depth, usable_at_equal_depth=np.nan if row["shallow"] else curves.at(equal_depth)
        )
        by_depth = _by_depth(code, curves, per_depth)
        if is_normalised(accounting):  # the counts do not say how many reads there were
            unknown = ["reads_needed", "reads_for_margin", "usable_if_deeper", "equal_depth", "usable_at_equal_depth"]
            files, by_depth = files.assign(**dict.fromkeys(unknown, np.nan), depth_basis=None), by_depth[:0]
        for kind, table in zip(tables, (_designs(library, code, designs["oligo"]), files, by_depth), strict=True):
            tables[kind].append(table.assign(library=row["library"]))
    for kind, parts in tables.items():
        write_result(pd.concat(parts), stored[kind], kind, settings)


def _recovered(stored: Stored, accounting: pd.DataFrame, pool: pd.DataFrame, code: Code) -> Iterator[Recovered]:
    if stored.counted:
        yield from map(Recovered.of_counts, depth_matrix(stored.read("depths"), stored.libraries, pool["oligo"]))
        return
    for _, row in accounting.iterrows():
        consensus, thinned = (stored.of(kind, row["library"]) for kind in ("consensus", "thinned"))
        yield Recovered.of_reads(consensus, thinned, code.corrects, error_rate_of(row), pool["length"])


def _designs(library: Recovered, code: Code, names: pd.Series) -> pd.DataFrame:
    columns = {"reads": library.reads, "distance": library.distance, "cause": library.causes()}
    own = {name: values[code.distinct] for name, values in columns.items()}
    return pd.DataFrame({"oligo": names, **own, "file": code.files[code.file]})


def _files(library: Recovered, code: Code, curves: Curves, per_depth: float) -> pd.DataFrame:
    """`per_depth` is the reads, assigned or not, that make one read per design."""
    causes, designs = library.causes(), np.bincount(code.file)
    usable, missing = code.by_file(library.usable[-1]), code.by_file(library.reads == 0)
    luck = luck_of_the_draw(code.by_file(library.unsteady()))
    verdict = verdicts(usable, designs, code.needed, luck)
    # A curve that still rises at its end does not show how many designs could come back.
    levelled = (curves.usable[-2] >= _LEVEL * curves.usable[-1]) & (library.depths[-1] >= library.enough)
    wanted = np.where(np.isnan(code.needed) & levelled, _NEARLY_ALL * curves.usable.max(axis=0), code.needed)
    cautious = after_another_decoder(curves.usable, designs) - luck
    least, safe = (
        np.array([depth_for(curves.depths, *each) for each in zip(curve.T, goals, strict=True)])
        for curve, goals in ((curves.usable, wanted), (cautious, code.needed))
    )
    reached = [least <= library.depths[-1], np.isfinite(least), curves.ceiling < wanted]
    judged = np.nan if library.upper_bound else 1
    exact = code.by_file(library.distance == 0) * judged
    columns = {
        "file": code.files,
        "designs": designs,
        "exact": exact,
        "usable": usable,
        "missing": missing,
        "needed": code.needed,
        # A bound can only show that a file is lost.
        "verdict": pd.Series(verdict).where((verdict == UNREADABLE) | (not library.upper_bound)),
        "wrong": designs - missing - exact,
        "few_reads": code.by_file(causes == FEW_READS) * judged,
        "in_molecules": code.by_file(causes == IN_MOLECULES) * judged,
        "corrects": code.corrects,
        "margin": usable - code.needed,
        "redundancy": 1 - usable / designs,
        "upper_bound": library.upper_bound,
        "reads_needed": np.ceil(least * per_depth),
        "reads_for_margin": np.ceil(safe * per_depth),
        "usable_if_deeper": curves.usable[-1].round(),
        "depth_basis": np.select(reached, ["measured", "extrapolated", "no depth"], "beyond the data"),
    }
    return pd.DataFrame(columns)


def _by_depth(code: Code, curves: Curves, per_depth: float) -> pd.DataFrame:
    level, file = np.indices(curves.usable.shape).reshape(2, -1)
    columns = {
        "file": code.files[file],
        "depth": curves.depths[level],
        "reads": np.rint(curves.depths[level] * per_depth),
        "usable": curves.usable.ravel(),
        "measured": curves.measured[level],
    }
    return pd.DataFrame(columns).sort_values("file", kind="stable")
