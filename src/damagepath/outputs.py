"""The path of every file that a step or a command writes, within its output folder.

The workflow reads this at start-up, so it imports little.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from damagepath.bundle import RESOURCES
from damagepath.catalogue import LIBRARY_GROUPS, MODEL_GROUPS, figures_of
from damagepath.files.yamlfiles import load_yaml

# Files by the names under which a script finds them. A path may have wildcards, such as {library}.
Files = dict[str, str]

_WILDCARD = re.compile(r"\{(\w+)\}")
_DECLARED = {
    kind: table["path"]
    .replace("LIBRARY", "{library}")
    .replace("SETTING", "{setting}")
    .replace("BATCH", "{method}-{first}-{stop}")
    for section in load_yaml(RESOURCES / "tables.yaml").values()
    for kind, table in section.items()
}


def table_path(kind: str) -> str:
    return f"{_DECLARED[kind].rstrip('*')}.parquet"


def table_kinds() -> list[str]:
    return list(_DECLARED)


def _tables(*kinds: str) -> Files:
    """Where resources/tables.yaml places them, with their TSV copies."""
    copies = {f"{kind}_tsv": f"{_DECLARED[kind][:-1]}.tsv" for kind in kinds if _DECLARED[kind].endswith("*")}
    return {kind: table_path(kind) for kind in kinds} | copies


def _placed(pattern: str, *names: str, forms: tuple[str, ...] = ("parquet",)) -> Files:
    return {
        name if form == forms[0] else f"{name}_{form}": f"{pattern.replace('NAME', name)}.{form}"
        for form in forms
        for name in names
    }


def _figures(*names: str, pattern: str = "figures/NAME") -> Files:
    return _placed(pattern, *names, forms=("png", "pdf", "tsv"))


_MULTIQC = {"multiqc": "damagepath_mqc.json"}
STEPS: dict[str, Files] = {
    "download_designs": {"fasta": "sources/designs.fasta"},
    "download_reads": {"reads": "sources/{accession}_{mate}.fastq.gz"},
    "simulate_pool": _tables("planted") | {"fasta": "simulated/designs.fasta"},
    "simulate_library": {"reads": "simulated/{library}.fastq.gz"} | _tables("truth"),
    "designs": _tables("designs"),
    "predictors": _tables("predictors"),
    "import_counts": _tables("coverage_gc", "evenness", "accounting", "depths", "mixups") | _MULTIQC,
    "subsample": _tables("reads") | _placed("libraries/{library}/NAME", "survey"),
    "align": _tables("counts", "distances", "positions", "qualities", "lengths", "completed", "molecules")
    | _tables("alignments", "errors", "fragments", "unknown")
    | _placed("libraries/{library}/NAME", "layout"),
    "export_reference": {"fasta": "bam/designs.fasta", "fai": "bam/designs.fasta.fai"},
    "export_bam": {"bam": "bam/{library}.bam", "bai": "bam/{library}.bam.bai"},
    "profile_tables": _tables("site_spectrum", "error_bases", "deletion_runs", "errors_a_read", "homopolymers")
    | _tables("coverage_gc", "evenness", "design_errors", "oligos", "accounting", "layout", "mixups")
    | _MULTIQC,
    "reconstruct": _tables("consensus", "thinned") | {"fasta": "recovery/consensus/{library}.fasta"},
    "recovery": _tables("recovery_designs", "recovery_libraries", "recovery_depth"),
    "forecast": _tables("forecast", "margins"),
    "agreement": _tables("agreement"),
    "coverage_qc": _tables("coverage", "visits"),
    "split": _tables("split") | _placed("cohort/baseline/NAME", "alignments", "errors", "unknown"),
    "spectrum": _tables("spectrum"),
    "outcome": _tables("outcome", "covariates", "survival"),
    "thresholds": _tables("thresholds"),
    "fit": _tables("pathways", "summary", "adjustment", "diagnostics"),
    "fit_variant": _placed("mediation/variants/{variant}/NAME", "pathways", "summary"),
    "working_points": _tables("working_points", "comparison"),
    "effects": _tables("effects", "reliability", "shared_rates", "context_rates", "expected", "noise", "selection"),
    "condition_effects": _tables("condition_effects"),
    "checks": _tables("verdicts", "composition", "stability", "sensitivity"),
    "storage": _tables("shares", "course", "conditions", "storage", "storage_rates", "loss"),
    "decay": _tables("decay", "amounts", "extrapolation", "lifetime"),
    "lost_designs": _tables("loss_skill", "motifs"),
    "library_figures": _figures(*(name for group in LIBRARY_GROUPS for name in figures_of(group))),
    "pathway_figures": _figures(*(name for group in MODEL_GROUPS for name in figures_of(group))),
    "write_report": {"page": "report.html", "settings": "effective-config.yaml"} | _tables("warnings"),
    "simulation_batch": _tables("simulation_fits", "simulation_effects"),
    "simulation_results": _tables("simulation_results")
    | {"tables": "simulation/tables.md"}
    | _figures("fdr_power", pattern="simulation/NAME"),
}
COMMANDS: dict[str, Files] = {
    # Named apart from a run's files, so that the scores may go into the model's own folder.
    "score": _placed("NAME", "scores", "skill", "motifs", "choices", forms=("parquet", "tsv"))
    | {"text": "scores.txt", "page": "scores.html"}
    | {f"figure_{k}": path for k, path in _figures("skill", "motifs", "costly_stretches", "loss_stretches").items()},
    "mediate": _placed("NAME", "pathways", "summary", "diagnostics", "risks", "factors", forms=("parquet", "tsv"))
    | _tables("warnings")
    | {"text": "summary.txt", "page": "report.html"}
    | {f"figure_{k}": path for k, path in _figures("forest", "alpha_beta", "survival", "risks", "factors").items()},
}
# Of `damagepath simulate`. They are no results of a run, so a later one leaves them.
SIMULATED: Files = {"reads": "reads.fastq.gz", "text": "simulated.txt"}
# The simulation study is a target of its own, so a run neither needs it nor outdates it.
RUN_STEPS = [step for step in STEPS if not step.startswith("simulation_")]
# The logs and timings of rules that earlier releases had.
RETIRED = [
    path.replace("RULE", rule)
    for rule in (
        *("accounting", "check_figures", "cohort_figures", "comparison", "composition", "count_figures", "describe"),
        *("list_planted", "noise", "pool_baseline", "profile_figures", "read_figures", "selection", "sensitivity"),
        *("site_rates", "stability", "storage_figures", "verdicts", "visits"),
    )
    for path in ("logs/RULE.log", "benchmarks/RULE.tsv")
]


def job_name(step: str) -> str:
    """What a job's log and timing are called."""
    wildcards = _WILDCARD.findall(next(iter(STEPS[step].values())))
    return "/".join([step, *(f"{{{wildcard}}}" for wildcard in wildcards)])


def records_of(step: str) -> tuple[str, str]:
    """A job's log and timing."""
    return f"logs/{job_name(step)}.log", f"benchmarks/{job_name(step)}.tsv"


def all_of(step: str) -> list[str]:
    return [*STEPS[step].values(), *records_of(step)]


def existing(folder: Path, patterns: list[str]) -> Iterator[str]:
    """The files of a folder that have one of these paths, with any value for a wildcard."""
    for pattern in dict.fromkeys(patterns):
        if _WILDCARD.search(pattern):
            yield from (path.relative_to(folder).as_posix() for path in folder.glob(_WILDCARD.sub("*", pattern)))
        elif (folder / pattern).exists() or (folder / pattern).is_symlink():
            yield pattern
