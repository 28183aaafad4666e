"""`run`, `demo` and `profile`, which all start the one Snakemake workflow."""

import re
import shutil
import signal
import subprocess
import sys
from argparse import Namespace
from contextlib import suppress
from subprocess import PIPE
from threading import Thread

import yaml

from damagepath.bundle import ROOT
from damagepath.commands.inputs import keep, profile_config, with_pipes_saved
from damagepath.commands.options import given_config
from damagepath.errors import DamagepathError
from damagepath.files.atomic import write_text
from damagepath.files.record import STATE
from damagepath.pipeline.command import Command
from damagepath.pipeline.config import merged, read_config
from damagepath.pipeline.job import ERROR_PREFIXES, PREFIX
from damagepath.pipeline.plan import Plan
from damagepath.progress import TERMINAL, UNFINISHED
from damagepath.settings.schema import Config

_STEPS_DONE = re.compile(r"\d+ of \d+ steps")
_FINISHED_RULE = re.compile(r"Finished jobid: \d+ \(Rule: (\w+)\)")


def run(options: Namespace) -> int:
    return _launch(given_config(options, required=("designs", "samples")), options)


def demo(options: Namespace) -> int:
    return _launch(merged(read_config(ROOT / "config" / "demo.yaml"), given_config(options)), options)


def profile(options: Namespace) -> int:
    return _launch(
        profile_config(given_config(options), options.reads or [], options.reads2 or [], options.out), options
    )


def _launch(config: Config, options: Namespace) -> int:
    # The output folder is Snakemake's working folder, so its record of what made each file moves with it.
    config = with_pipes_saved(config, options.out) | {"outdir": "."}
    libraries = Plan(config).libraries
    # Libraries side by side make better use of the cores than one after another.
    threads = 8 if options.slurm else max(options.cores // max(len(libraries), 1), 1)
    command = [
        *(sys.executable, "-P", "-m", "snakemake" if options.slurm else "damagepath.pipeline.warm"),
        *("--configfile", keep(options.out, yaml.safe_dump(config), "yaml")),
        *("--snakefile", str(ROOT / "workflow" / "Snakefile")),
        *("--directory", str(options.out.absolute())),
        *("--workflow-profile", str(ROOT / "profiles" / ("slurm" if options.slurm else "default"))),
        # On a cluster, --cores would cap every job at the submit host's cores.
        *(() if options.slurm else ("--cores", str(options.cores))),
        *(
            ("--set-threads", f"align={threads}", f"reconstruct={threads}", f"subsample={min(threads, 2)}")
            if libraries
            else ()
        ),
        "--rerun-incomplete",  # also ends the list above, before any target
        *options.snakemake,
    ]
    log = options.out / STATE / "snakemake.log"
    environment = Command(options.line, [str(path.absolute()) for path in [options.config] if path]).as_environment()
    with subprocess.Popen(command, stdout=PIPE, stderr=PIPE, text=True, errors="replace", env=environment) as process:
        # Through this process, so that Snakemake never meets a closed pipe.
        printer = Thread(target=shutil.copyfileobj, args=(process.stdout, sys.stdout, 1 << 10), daemon=True)
        printer.start()
        previous = signal.signal(signal.SIGTERM, lambda *_: process.send_signal(signal.SIGINT))
        code, lines = _relay(process, verbatim=bool(options.snakemake))
        printer.join()
        signal.signal(signal.SIGTERM, previous)
    with suppress(OSError):
        write_text(log, "".join(lines))
    if process.returncode == 0:
        if not options.snakemake:
            print(f"The report is {options.out / 'report.html'}")
        return 0
    if code or options.snakemake:
        return code or process.returncode
    if any("No space left on device" in line for line in lines):
        raise DamagepathError(f"{options.out}: No space left on device. Free some space, and run again to resume.")
    killed = process.returncode < 0 or any(line.startswith("Error in rule") for line in lines)
    guess = " A job may have been killed, as for want of memory. Run again to resume." * killed
    raise DamagepathError(
        f"Snakemake stopped, and no job gave a cause.{guess} Its last lines, from {log}:\n"
        + "".join(lines[-12:]).rstrip()
    )


def _relay(process: "subprocess.Popen[str]", verbatim: bool) -> tuple[int, list[str]]:
    """Show our jobs' lines, progress and the first error. Returns that error's exit code, and all lines."""
    code, in_error, rule, lines = 0, False, "", []
    for line in process.stderr or ():
        lines.append(line)
        begins = next((number for number, prefix in ERROR_PREFIXES.items() if line.startswith(prefix)), 0)
        in_error = (bool(begins) and not code) or (in_error and line.startswith("  "))
        code = code or begins
        if finished := _FINISHED_RULE.match(line):
            rule = finished[1]
        if verbatim or in_error or (line.startswith(PREFIX) and not begins):
            TERMINAL.show(line.rstrip("\n"))
        elif steps := _STEPS_DONE.match(line):
            TERMINAL.show(f"{steps[0]} done: {rule}{UNFINISHED}")
    TERMINAL.clear()
    return code, lines
