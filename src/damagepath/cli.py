"""The command line. Commands are imported only when they run, so that `--help` is instant."""

import argparse
import io
import logging
import os
import shlex
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from damagepath import __version__
from damagepath.files.cache import move_caches_from_unwritable_home
from damagepath.mediation.settings import CHOICES
from damagepath.pipeline.job import PREFIX, explain, message
from damagepath.progress import TERMINAL, closed_pipes_forgiven

_COUNTS = "the reads of each design (rows) in each library (columns), in place of read files"
_PASS_ON = "Anything after -- goes to Snakemake, such as: -- --dry-run"


def main(arguments: Sequence[str] | None = None) -> int:
    """Exits with 0 on success, 1 for bad data and 2 for misuse."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # names need not fit the terminal's encoding
    move_caches_from_unwritable_home()
    with closed_pipes_forgiven():
        return _run(list(sys.argv[1:] if arguments is None else arguments))


def _run(own: list[str]) -> int:
    end = own.index("--") if "--" in own else len(own)
    parser = build_parser()
    options = parser.parse_args(own[:end])
    options.snakemake, options.line = own[end + 1 :], shlex.join(["damagepath", *own])
    if options.snakemake and "slurm" not in options:
        parser.error(f"{options.command} does not run Snakemake, so nothing can follow --")
    logging.basicConfig(format=f"{PREFIX}%(message)s", handlers=[TERMINAL])
    logging.getLogger("damagepath").setLevel(logging.INFO)
    module, function = options.handler.split(":")
    try:
        return getattr(import_module(f"damagepath.commands.{module}"), function)(options)
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        if (known := explain(error, str(getattr(options, "out", "damagepath")))) is None:
            raise
        TERMINAL.show(message(known))
        return known.exit_code


class _Once(argparse.Action):
    """argparse keeps the last of two values, which would drop the first without a word."""

    def __call__(self, parser: argparse.ArgumentParser, options: Any, value: Any, flag: str | None = None) -> None:
        given = vars(options).setdefault("given", {})
        if given.setdefault(self.dest, value) != value:
            parser.error(f"{flag} is given twice, as {given[self.dest]} and as {value}. It takes one value.")
        setattr(options, self.dest, value)


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="damagepath",
        description="Find the kinds of molecular damage that link an oligo's sequence to its failure in storage.",
    )
    parser.add_argument("--version", action="version", version=f"damagepath {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, handler: str, text: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=text, description=text, allow_abbrev=False)
        added.register("action", None, _Once)
        added.set_defaults(handler=handler)
        return added

    run = command("run", "workflow:run", "from designs and reads to damage pathways and a report")
    _add_inputs(run)
    _add_code(run)
    _add_workflow_options(run)

    demo = command("demo", "workflow:demo", "the whole workflow, offline, on simulated reads")
    demo.add_argument("--designs", type=Path, help="simulate reads of these designs, not of a random pool")
    _add_workflow_options(demo)

    profile = command("profile", "workflow:profile", "the damage and coverage of one library, or of several")
    profile.add_argument("--designs", type=Path, required=True, help="the design file")
    libraries = profile.add_mutually_exclusive_group()
    several: dict[str, Any] = {"type": Path, "nargs": "+", "action": "extend", "metavar": "FILE"}
    libraries.add_argument(
        "--reads", help="FASTQ, FASTA, BAM or CRAM: files, a folder, a pattern, or - for a pipe", **several
    )
    libraries.add_argument("--samples", type=Path, help="a sample sheet, for several libraries side by side")
    profile.add_argument("--counts", type=Path, metavar="FILE", help=_COUNTS)
    profile.add_argument("--reads2", help="the mates, which are then merged with the reads", **several)
    _add_code(profile)
    _add_workflow_options(profile)

    score = command("score", "score:run", "the expected errors and loss of new designs, from a run or profile")
    score.add_argument("--model", type=Path, required=True, metavar="FOLDER", help="the output of run or profile")
    score.add_argument("--designs", type=Path, required=True, help="the candidates, as any design file")
    score.add_argument("--library", help="the library to learn the errors from (default: the baseline)")
    score.add_argument("--condition", help="the series to learn the loss from (default: the first)")
    score.add_argument("--slot", metavar="COLUMN", help="choose the best candidate for each value of this column")
    score.add_argument("--by", choices=["errors", "loss"], help="what that choice goes by (default: both)")
    score.add_argument("--out", type=Path, required=True, help="the output folder")

    simulate = command("simulate", "simulate:run", "reads like those of a run or profile, of the same or new designs")
    simulate.add_argument("--model", type=Path, required=True, metavar="FOLDER", help="the output of run or profile")
    simulate.add_argument("--library", help="the library to learn from (default: the baseline with most molecules)")
    simulate.add_argument("--designs", type=Path, help="the designs to read (default: the model's own)")
    simulate.add_argument("--depth", type=float, required=True, help="the mean reads per design")
    simulate.add_argument("--molecules", type=float, help="effective molecules per design (default: the library's)")
    simulate.add_argument("--seed", type=int, default=1, help="default: 1")
    simulate.add_argument("--out", type=Path, required=True, help="the output folder")

    _add_mediate_options(command("mediate", "mediate:run", "the mediation model on any table"))

    init = command("init", "init:run", "write a commented config and a sample sheet to fill in")
    init.add_argument("folder", type=Path, nargs="?", default=Path(), help="where to write them (default: here)")

    check = command("check", "check:run", "validate the inputs, and try a few thousand reads of each library")
    _add_inputs(check)
    check.add_argument("--config", type=Path, metavar="FILE", help="a YAML file of settings")
    return parser


def _add_inputs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--designs", type=Path, help="FASTA, CSV, TSV, Excel, or one sequence a line")
    parser.add_argument("--samples", type=Path, help="the sample sheet: library, time, reads, and any condition")
    parser.add_argument("--counts", type=Path, metavar="FILE", help=_COUNTS)
    parser.add_argument("--amounts", type=Path, metavar="FILE", help="the DNA left at each time: time, amount or ct")
    parser.add_argument("--time-unit", metavar="UNIT", help="the unit of the times, such as days")


def _add_code(parser: argparse.ArgumentParser) -> None:
    text = "the designs of each file that the outer code needs, as a count or a share such as 0.9"
    parser.add_argument("--needed", type=_count_or_share, metavar="N", help=text)
    text = "the edits that the inner code mends in each design (default: 0)"
    parser.add_argument("--corrects", type=int, metavar="N", help=text)


def _add_workflow_options(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _PASS_ON
    parser.add_argument("--out", type=Path, required=True, help="the output folder")
    _add_cores(parser)
    parser.add_argument("--config", type=Path, metavar="FILE", help="a YAML file of settings")
    parser.add_argument("--slurm", action="store_true", help="submit the jobs to SLURM")


def _add_cores(parser: argparse.ArgumentParser) -> None:
    available = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    parser.add_argument("--cores", type=_positive, default=available or 1, metavar="N", help="default: all")


def _add_mediate_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("table", type=Path, help="text, Excel, Parquet, Stata, SPSS, SAS or RDS; a row a subject")
    parser.add_argument("--time", required=True, help="the column of follow-up times")
    parser.add_argument("--event", required=True, help="the column with 1 for an event, 0 for censoring")
    parser.add_argument("--exposure", required=True, help="a numeric column, or one with two levels")
    several: dict[str, Any] = {"nargs": "+", "action": "extend", "metavar": "NAME"}
    for name, text in (
        ("mediators", "names, or patterns such as 'M*'"),
        ("covariates", "names or patterns; text columns are categorical"),
        ("categorical", "numeric covariates to take as categories"),
        ("strata", "columns whose groups each have a baseline hazard of their own"),
    ):
        parser.add_argument(f"--{name}", help=text, **several)
    parser.add_argument("--out", type=Path, required=True, help="the output folder")
    parser.add_argument(
        "--mediator-table", type=Path, metavar="FILE", help="mediators, with subjects in rows or columns"
    )
    parser.add_argument("--id", metavar="COLUMN", help="the column that names the subjects of --mediator-table")
    parser.add_argument("--event-value", metavar="V", help="the value that marks an event, such as 2 or dead")
    parser.add_argument("--reference", metavar="LEVEL", help="the exposure's level that the other is compared with")
    parser.add_argument("--missing", action="append", metavar="CODE", help="a code such as -99, or COLUMN=CODE")
    parser.add_argument("--drop-missing", action="store_true", default=None, help="leave out rows that lack a value")
    parser.add_argument("--impute", action="store_true", default=None, help="fill in the mediators' missing values")
    parser.add_argument(
        "--below-limit", action="store_true", default=None, help="fill them in as below a detection limit"
    )
    parser.add_argument("--entry", metavar="COLUMN", help="when each subject came under observation, on time's scale")
    parser.add_argument("--horizon", type=float, metavar="T", help="compare risks by this time (default: the median)")
    parser.add_argument("--hidden-factors", metavar="auto|N", help="unmeasured factors to allow for (default: auto)")
    _add_cores(parser)
    for name, choices in CHOICES.items():
        parser.add_argument(
            f"--{name}", choices=choices, help="default: " + ("the preset's" if name == "ties" else choices[0])
        )
    parser.add_argument("--level", type=float, help="the false discovery rate (default: 0.05)")
    parser.add_argument("--seed", type=int, help="default: 1")
    parser.add_argument("--device", help="where the networks train, such as cuda (default: cpu)")


def _count_or_share(text: str) -> float:
    try:
        if (number := float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)) > 0:
            return number
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"'{text}' is neither a number of designs, such as 742, nor a share, such as 0.9")


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number above 0")
    return int(text)
