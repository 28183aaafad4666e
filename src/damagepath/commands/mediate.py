"""`damagepath mediate`: the model on a table in a file."""

from argparse import Namespace
from collections import Counter

import pandas as pd

from damagepath.commands.options import check_out_folder
from damagepath.errors import DamagepathError, UsageError
from damagepath.files.atomic import write_text
from damagepath.files.checksums import describe_input
from damagepath.files.labelled import Labelled, Labels
from damagepath.files.subjects import read_subjects
from damagepath.files.tables import write_result
from damagepath.mediation.api import mediate
from damagepath.mediation.intake.coding import comparable, shown
from damagepath.mediation.intake.roles import match_names
from damagepath.outputs import COMMANDS
from damagepath.pipeline.folder import OutputFolder
from damagepath.progress import TERMINAL
from damagepath.report.pages.mediation import write_mediation_report
from damagepath.report.text.mediation import printed

_ARGUMENTS = (
    *("time", "event", "exposure", "mediators", "covariates", "categorical"),
    *("method", "preset", "ties", "screening", "level", "seed", "device"),
    *("drop_missing", "missing", "event_value", "reference", "id"),
    *("hidden_factors", "impute", "horizon", "strata", "entry", "below_limit", "transform"),
)
_TABLES = ("pathways", "summary", "diagnostics", "risks", "factors", "warnings")


def run(options: Namespace) -> int:
    files = [path for path in (options.table, options.mediator_table) if path]
    check_out_folder(options.out)
    folder = OutputFolder(options.out, files)
    if folder.holds_a_run():
        raise UsageError(
            f"{options.out}: this folder holds a run or profile, whose report would be overwritten. Choose another "
            "--out, such as a folder inside it."
        )
    folder.check(COMMANDS["mediate"].values())
    if not (options.mediators or options.mediator_table):
        raise UsageError("No mediators are given. Add --mediators, or --mediator-table with --id.")
    if bool(options.mediator_table) != bool(options.id):
        raise UsageError("--mediator-table and --id go together. Give both, or neither.")
    settings = {name: getattr(options, name) for name in _ARGUMENTS if getattr(options, name) is not None}
    stored = read_subjects(options.table, options.time, options.id or "")
    matrix = read_subjects(options.mediator_table, options.id, options.id).table if options.id else None
    try:
        result = mediate(_with_labels(stored, options), mediator_table=matrix, cores=options.cores, **settings)
    except DamagepathError as error:
        raise type(error)(f"{' and '.join(map(str, files))}: {error}") from None
    inputs = list(map(describe_input, files))
    results = {key: options.out / name for key, name in COMMANDS["mediate"].items()}
    with folder.replacing("mediate"):
        for name in _TABLES:
            write_result(getattr(result, name), results[name], name, settings, inputs=inputs)
        write_text(results["text"], f"{result}\n")
        write_mediation_report(result, options.out, pd.DataFrame(inputs), settings)
    TERMINAL.clear()
    print(*printed(result), sep="\n")
    print(f"The full summary is {results['text']}, and the report is {results['page']}")
    return 0


def _with_labels(stored: Labelled, options: Namespace) -> pd.DataFrame:
    """An exposure, covariate or stratum whose codes all have labels is categorical. The event may go by either."""
    table = stored.table
    if not stored.labels:
        return table
    columns = list(map(str, table.columns))
    roles = ("exposure", "covariates", "strata")
    factors = [name for role in roles for name in match_names(role, getattr(options, role), columns)]
    missing = {comparable(code.rpartition("=")[2]) for code in options.missing or []}
    for name, labels in stored.labels.items():
        by_label = name.lower() == options.event.lower() and comparable(options.event_value) in map(
            comparable, labels.values()
        )
        codes = {code for code in table[name].dropna() if comparable(code) not in missing}
        if by_label or (name in factors and codes <= set(labels)):
            levels = _levels(sorted(codes), labels, keep_apart=not by_label)
            table[name] = pd.Categorical(table[name].map(levels), list(dict.fromkeys(levels.values())))
    return table


def _levels(codes: list[float | str], labels: Labels, keep_apart: bool) -> Labels:
    """Codes that share a label are still different levels, as they are in Stata."""
    named = {code: labels.get(code, shown(code)) for code in codes}
    uses = Counter(named.values())
    return {code: f"{text} ({shown(code)})" if keep_apart and uses[text] > 1 else text for code, text in named.items()}
