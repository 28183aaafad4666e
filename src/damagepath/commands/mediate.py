"""`damagepath mediate`: the model on a table in a file."""

from argparse import Namespace

import pandas as pd

from damagepath.commands.options import check_out_folder
from damagepath.errors import DamagepathError, UsageError
from damagepath.files.atomic import write_text
from damagepath.files.checksums import describe_input
from damagepath.files.statistical import Labelled
from damagepath.files.subjects import read_subjects
from damagepath.files.tables import write_result
from damagepath.mediation.api import mediate
from damagepath.mediation.coding import comparable
from damagepath.mediation.roles import match_names
from damagepath.report.mediation_page import write_mediation_report

_ARGUMENTS = (
    *("time", "event", "exposure", "mediators", "covariates", "categorical"),
    *("method", "preset", "ties", "screening", "level", "seed", "device"),
    *("drop_missing", "missing", "event_value", "reference", "id"),
)
_TABLES = ("pathways", "summary", "diagnostics")
_OUTPUTS = (*(f"{name}.{suffix}" for name in _TABLES for suffix in ("parquet", "tsv")), "summary.txt", "report.html")


def run(options: Namespace) -> int:
    files = [path for path in (options.table, options.mediator_table) if path]
    check_out_folder(options.out)
    for path in files:
        if path.resolve() in {(options.out / name).resolve() for name in _OUTPUTS}:
            raise UsageError(f"{path}: the results would overwrite this table. Choose another --out.")
    if not (options.mediators or options.mediator_table):
        raise UsageError("No mediators are given. Add --mediators, or --mediator-table with --id.")
    if bool(options.mediator_table) != bool(options.id):
        raise UsageError("--mediator-table and --id go together. Give both, or neither.")
    settings = {name: getattr(options, name) for name in _ARGUMENTS if getattr(options, name) is not None}
    stored = read_subjects(options.table, options.time, options.id or "")
    matrix = read_subjects(options.mediator_table, options.id, options.id).table if options.id else None
    try:
        result = mediate(_with_labels(stored, options), mediator_table=matrix, **settings)
    except DamagepathError as error:
        raise type(error)(f"{' and '.join(map(str, files))}: {error}") from None
    inputs = list(map(describe_input, files))
    for name in _TABLES:
        write_result(getattr(result, name), options.out / f"{name}.parquet", name, settings, inputs=inputs)
    write_text(options.out / "summary.txt", f"{result}\n")
    write_mediation_report(result, options.out, pd.DataFrame(inputs), settings)
    print(f"{result}\nThe report is {options.out / 'report.html'}")
    return 0


def _with_labels(stored: Labelled, options: Namespace) -> pd.DataFrame:
    """An exposure or covariate whose codes all have labels is categorical. The event may go by code or by label."""
    table = stored.table
    if not stored.labels:
        return table
    columns = list(map(str, table.columns))
    factors = match_names("exposure", options.exposure, columns) + match_names(
        "covariates", options.covariates, columns
    )
    missing = {comparable(code.rpartition("=")[2]) for code in options.missing or []}
    for name, labels in stored.labels.items():
        by_label = name.lower() == options.event.lower() and comparable(options.event_value) in map(
            comparable, labels.values()
        )
        codes = set(table[name].dropna()) - missing
        if by_label or (name in factors and codes <= set(labels)):
            levels = dict.fromkeys(labels.get(code, str(code)) for code in sorted(codes))
            named = [labels.get(code, str(code)) if code in codes else None for code in table[name]]
            table[name] = pd.Categorical(named, list(levels))
    return table
