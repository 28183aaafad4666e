"""Every warning of a run or profile, gathered once. The terminal, the page and Python take them from that table."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from damagepath.errors import listed, without_default_name
from damagepath.files.checksums import describe_input
from damagepath.files.tables import read_metadata, write_result
from damagepath.mode import OF_FORECAST, OF_RECOVERY, Mode
from damagepath.report.claims import few_molecules_explain
from damagepath.report.tables import Tables
from damagepath.report.text.molecules import Failures
from damagepath.report.text.storage import storage_tables, unlike_tubes
from damagepath.stored import Stored
from damagepath.warned import Warned

# No warning needs these, which are large, or are made only on request.
_LARGE = ("designs", "oligos", "depths", "design_errors", *OF_RECOVERY, *OF_FORECAST)


def write_warnings(stored: Stored, mode: Mode, command: str = "", inputs: Sequence[str] = ()) -> None:
    """The table comes last, so it also keeps the `command`, and the checksums of further `inputs`."""
    tables, facts = Tables.read(stored, mode, without=_LARGE), read_metadata(stored["accounting"])
    libraries, blanks = tables["accounting"], [Warned(*row) for row in facts.get("blanks", [])]
    found = [*(Warned(*row) for row in stored.read("mixups").to_numpy()), *blanks]
    for text in (*facts.get("warnings", []), *tables.notes.get("layout", [])):
        named = (name for name in libraries["library"] if re.search(rf"(?<![\w-]){re.escape(name)}(?![\w-])", text))
        found.append(Warned.of("layout", named, text))
    if mode.checked:
        found += _of_failures(tables["noise"])
    if mode.series:
        found += unlike_tubes(storage_tables(tables).loss)
    if mode.weighed:
        found += [Warned(*row) for row in read_metadata(stored["decay"])["warnings"]]
    found += _of_models(tables)
    if not mode.counted:
        found += _of_assignment(libraries[~libraries["library"].isin([each.about for each in blanks])], mode.fitted)
    table = pd.DataFrame(
        [each._replace(text=without_default_name(each.text)) for each in found], columns=Warned._fields
    )
    files = [describe_input(path) for path in map(Path, inputs) if path.is_file()]
    write_result(table, stored["warnings"], "warnings", {}, command=command, inputs=files)


def _of_models(tables: Tables) -> Iterator[Warned]:
    if tables.mode.fitted:
        failed = tables["diagnostics"][~tables["diagnostics"]["passed"]]
        yield from (Warned("model", row.column, row.note) for row in failed.itertuples())
        yield from (Warned("thresholds", "", note) for note in tables.notes["thresholds"])
    for name in ["effects"] * tables.mode.checked + ["condition_effects"] * tables.mode.by_condition:
        if len(failed := tables[name][~tables[name]["converged"]]):
            conditions = failed["condition"].unique() if "condition" in failed else []
            text = (
                "The model of the corrected effects did not "
                f"converge{f' in {listed(conditions)}' * bool(len(conditions))}, so they are not given. Try fewer "
                "covariates, or thresholds that give more failures."
            )
            yield Warned.of("convergence", conditions, text)


def _of_assignment(libraries: pd.DataFrame, fitted: bool) -> Iterator[Warned]:
    for row in libraries.itertuples():
        if row.assigned < 0.9 * row.sampled:
            text = (
                f"Only {row.assigned / row.sampled:.0%} of library {row.library} was assigned to a design. See under "
                "Reads what the rest is, and check the design file if it matches no design."
            )
            yield Warned("unassigned", row.library, text)
        if fitted and row.fragments > 0.02 * row.sampled:
            text = (
                f"{row.fragments / row.sampled:.0%} of the reads of {row.library} are fragments. To count them toward "
                "failure, set `cohort.fragments: low_quality`."
            )
            yield Warned("fragments", row.library, text)


def _of_failures(noise: pd.DataFrame) -> Iterator[Warned]:
    failures, followups = Failures.of(noise), noise[noise["role"] == "followup"]
    if failures.expected > failures.observed / 2 and not few_molecules_explain(noise):
        text = (
            f"About {failures.expected:,.0f} failures are expected from resampling alone, with no change since "
            f"baseline, against {failures.observed:,.0f} observed. So failure reflects baseline quality more than "
            "storage; age the pool for longer, or sequence it more deeply."
        )
        yield Warned.of("noise", followups["library"], text)
    last = followups.iloc[-1]
    for row in noise[noise["role"] == "control"].itertuples():
        if row.failing > last["failing"] / 2:
            text = (
                f"{row.failing:,} oligos are past the threshold in the unaged control {row.library}, against "
                f"{last['failing']:,} in {last['library']}. Do not put that much of the failure down to ageing."
            )
            yield Warned("control", row.library, text)
