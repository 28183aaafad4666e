"""What a config asks of the workflow: its libraries, files and variants. The rules only wire this up."""

import hashlib
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from fnmatch import fnmatchcase
from functools import cache, cached_property
from pathlib import Path

from damagepath import __version__
from damagepath.bundle import RESOURCES
from damagepath.errors import UsageError, suggestion
from damagepath.files.checksums import stamp
from damagepath.files.textfiles import check_readable, first_bytes
from damagepath.files.yamlfiles import load_yaml
from damagepath.limits import MIN_EVENTS
from damagepath.mode import Mode
from damagepath.outputs import STEPS, Files, table_path
from damagepath.pipeline.config import is_address, merged, resolve
from damagepath.pipeline.job import explain, message
from damagepath.settings.schema import Config
from damagepath.settings.stages import (
    AlignSettings,
    AmountSettings,
    LaneFiles,
    LibraryRow,
    SampleSettings,
    StageSettings,
    StudySettings,
    VariantSettings,
)
from damagepath.simulate.parameters import simulator_parameters
from damagepath.simulate.settings import SETTINGS
from damagepath.sources.amounts import read_amounts
from damagepath.sources.conditions import choose_condition, conditions_of
from damagepath.sources.samples import Lane, Library, library_role, read_samples

_NO_FASTA = re.compile(r"(?i)\.(fastq|fq|bam)(\.\w+)?$")
_SMALL_BYTES = 1 << 20
_DOWNLOADED = STEPS["download_reads"]["reads"]


@contextmanager
def exit_on_error() -> Iterator[None]:
    """For code that runs in Snakemake's own process, which would bury the message in a traceback."""
    try:
        yield
    except Exception as error:
        if (known := explain(error, "the output folder")) is None:
            raise
        print(message(known), file=sys.stderr)
        sys.exit(known.exit_code)


class Plan:
    """Checks the config, then the sample sheet and the presence of every local input."""

    def __init__(self, given: Config) -> None:
        self.config = config = resolve(given)
        self.merge = config["reads"]["mates"] == "merge"
        self.series = config["mode"] == "pathways"
        self.counted = bool(config["counts"])
        self.fails_by_loss = config["cohort"]["failure"] == "recovery"
        if self.counted:
            check_readable(Path(config["counts"]), "the count table")
        if config["designs"] and not is_address(config["designs"]):
            check_readable(Path(config["designs"]), "the design file")
        if config["demo"]["enabled"]:
            libraries = self._demo_libraries()
        elif config["samples"]:
            libraries = read_samples(Path(config["samples"]), self.merge, self.series, self.counted)
        else:
            libraries = []
        self._rows = [library.row() for library in libraries]
        # Those that have reads to work on.
        libraries = [] if self.counted else libraries
        local = [path for library in libraries for lane in library.lanes for path in (lane.reads, lane.reads2)]
        for path in (config["designs"], config["counts"], config["amounts"], *local):
            if "{" in path or "}" in path:
                raise UsageError(f"{path}: Snakemake takes braces in a path for a wildcard. Rename it, or link to it.")
        self.libraries = {library.name: library for library in libraries}
        self.conditions = conditions_of(self._rows)
        self.condition = choose_condition(self.conditions, config["cohort"]["condition"] if self.series else "")
        if config["amounts"]:  # so that a fault stops the run before any work
            read_amounts(Path(config["amounts"]), [each.name for each in self.conditions], AmountSettings.of(config))
        self.baselines = self.condition.with_role("baseline")
        # A lone series is run for the paper's analysis. An experiment has other results, if that cannot be had.
        self.needs_fit = len(self.conditions) == 1 and not self.condition.replicated
        self._inputs, self._stamp = set(self.inputs()), cache(stamp)
        self.runs = {lane.accession: lane for library in libraries for lane in library.lanes if lane.accession}

    def out(self, name: str) -> str:
        return str(Path(self.config["outdir"]) / name)

    def mode(self, fitted: bool) -> Mode:
        """Whether the paper's model is `fitted` shows only once the events are counted."""
        followed, checks = self.series and not self.counted, self.config["checks"]["enabled"]
        fitted = fitted and followed
        by_condition = followed and checks and len(self.conditions) > 1
        study, demo = fitted and self.is_study() and not self.fails_by_loss, self.config["demo"]["enabled"]
        return Mode(
            self.counted,
            self.series,
            fitted,
            fitted and checks,
            by_condition,
            study,
            demo,
            self.fails_by_loss,
            bool(self.config["amounts"]),
        )

    def outputs(self, step: str) -> Files:
        """Less those that only other kinds of run have."""
        files, mode = STEPS[step], self._fullest_mode
        if step.endswith("_figures"):
            figures = mode.figures()
            return {name: path for name, path in files.items() if Path(path).stem in figures}
        # Without this, a step writes only its first table.
        further = {
            "simulate_pool": not self.config["designs"],
            "split": len(self.baselines) > 1,
            "working_points": mode.study,
        }
        first = Path(next(iter(files.values()))).stem
        return {name: path for name, path in files.items() if further.get(step, True) or Path(path).stem == first}

    def settings(self, kind: type[StageSettings]) -> Config:
        """As a plain mapping, since Snakemake notices no change in a parameter of another type."""
        return asdict(kind.of(self.config))

    def per_library(self, pattern: str) -> list[str]:
        return [self.out(pattern.format(library=name)) for name in self.libraries]

    def design_source(self) -> str:
        if is_address(self.config["designs"]):
            return self.out(STEPS["download_designs"]["fasta"])
        return self.config["designs"] or self.out(STEPS["simulate_pool"]["fasta"])

    def inputs(self) -> list[str]:
        """The user's own files."""
        config = self.config
        reads = [] if config["demo"]["enabled"] else [path for name in self.libraries for path in self._local(name)]
        given = [config["designs"], config["samples"], config["counts"], config["amounts"]]
        given += [config["reads"]["cram_reference"], *reads]
        return [path for path in given if path and not is_address(path)]

    def stamps(self, *paths: str) -> list[str]:
        """Of those that are the user's own. Snakemake keeps track of the files that it makes."""
        return [self._stamp(path) for path in paths if path in self._inputs]

    def request(self) -> str:
        """A digest of all that decides the results."""
        described = [__version__, self.config, self._rows, self.libraries, self.stamps(*self.inputs())]
        return hashlib.sha256(ascii(described).encode()).hexdigest()[:16]

    @cached_property
    def _fullest_mode(self) -> Mode:
        return self.mode(fitted=True)

    @cached_property
    def _bytes(self) -> dict[str, int]:
        own = {name: self._inputs.intersection(self._local(name)) for name in self.libraries}
        return {
            name: sum(Path(path).stat().st_size for path in paths if Path(path).exists()) for name, paths in own.items()
        }

    def _local(self, library: str) -> list[str]:
        return [path for lane in self.libraries[library].lanes for path in (lane.reads, lane.reads2) if path]

    def lanes(self, library: str) -> list[LaneFiles]:
        """The files of each row of a library. Mates are left out unless they are used."""
        lanes = []
        for lane in self.libraries[library].lanes:
            reads, mates = lane.reads, lane.reads2
            if lane.accession:
                reads, mates = (self.out(_DOWNLOADED.format(accession=lane.accession, mate=mate)) for mate in (1, 2))
            lanes.append(LaneFiles(reads, mates if self.merge else "", lane.expected_reads, lane.source))
        return lanes

    def align_settings(self, library: str) -> AlignSettings:
        own = {"short_ends": self.libraries[library].short_ends} if self.libraries[library].short_ends else {}
        return AlignSettings.of(merged(self.config, {"reads": own}))

    def may_be_blank(self, library: str) -> bool:
        """Whether reads that fit no design may be a blank among good libraries, which need not stop the run."""
        if len(self.libraries) == 1:
            return False
        small = self._bytes[library] <= max(_SMALL_BYTES, max(self._bytes.values()) / 2)
        return small or not self.config["reads"]["min_assigned"]

    def read_inputs(self, library: str) -> dict[str, list[str]]:
        """The designs are needed to read CRAM, and to tell a design file among several files of reads."""
        files = [path for lane in self.lanes(library) for path in (lane.reads, lane.reads2) if path]
        starts = [first_bytes(Path(name)) for name in files if name in self._inputs]
        may_be_fasta = [name for name in files if name in self._inputs and not _NO_FASTA.search(name)]
        if b"CRAM" not in starts and not (may_be_fasta and len(self.libraries[library].lanes) > 1):
            return {"files": files}
        if reference := SampleSettings.of(self.config).cram_reference:
            check_readable(Path(reference), "the CRAM reference")
        return {"files": files, "designs": [reference or self.design_source()]}

    def sample_settings(self, library: str) -> SampleSettings:
        settings = SampleSettings.of(self.config)
        return (
            settings if "designs" in self.read_inputs(library) else replace(settings, left_primer="", right_primer="")
        )

    def library_rows(self) -> list[LibraryRow]:
        return self._rows

    def baseline_table(self, kind: str) -> str:
        """Of the series that the paper's analysis runs on, with its replicates pooled."""
        if len(self.baselines) == 1:
            return self.out(table_path(kind).format(library=self.baselines[0]))
        return self.out(STEPS["split"][kind])

    def sample_names(self) -> list[str]:
        """For MultiQC, which would take the lone libraries of several profiles for one sample."""
        first, names = next(iter(self.libraries.values())), list(self.libraries)
        return (
            [Path(first.lanes[0].reads).name.partition(".")[0]]
            if names == ["library"] and first.lanes[0].reads
            else names
        )

    def expected_reads(self, accession: str) -> int:
        return self.runs[accession].expected_reads

    def download_path(self, name: str) -> str:
        return str(Path(self.config["download"]["folder"] or self.out("downloads")) / name)

    def downloads(self) -> dict[str, str]:
        """Every file to be downloaded, and where it comes from."""
        needed = {}
        if is_address(self.config["designs"]):
            needed[self.download_path("designs.fasta")] = (
                self.config["download"]["designs_url"] or self.config["designs"]
            )
        for accession in self.runs:
            for mate in (1, 2) if self.merge else (1,):
                needed[self.download_path(f"{accession}_{mate}.fastq.gz")] = f"ENA run {accession}, read {mate}"
        return needed

    def is_study(self) -> bool:
        """Whether the libraries are the paper's runs, at the paper's times."""
        runs = [
            (lane.accession, each.time)
            for each in self.libraries.values()
            if each.role != "control"
            for lane in each.lanes
        ]
        return dict(runs) == load_yaml(RESOURCES / "published_study.yaml")["runs"]

    def variant(self, name: str) -> VariantSettings:
        """The settings of a variant fit: `tau-T_phi-P`, `repeat-K`, `other-ties` or `other-indels`."""
        settings = VariantSettings.of(self.config)
        if name.startswith("tau-"):
            tau, phi = name.removeprefix("tau-").split("_phi-")
            return replace(settings, tau=float(tau), phi=float(phi))
        if name == "other-ties":
            breslow = settings.ties == "breslow" or (settings.ties, settings.preset) == ("preset", "paper")
            return replace(settings, ties="efron" if breslow else "breslow")
        if name == "other-indels":
            return replace(settings, indels="left" if settings.indels == "spread" else "spread")
        return replace(settings, seed=settings.seed + int(name.removeprefix("repeat-")))

    def threshold_variants(self, grid: str) -> list[str]:
        """The name of the fit at each admissible pair, once the grid exists. That of the chosen pair is empty."""
        import pyarrow.parquet as pq  # a dry run need not wait for it

        rows = [row for row in pq.ParquetFile(grid).read().to_pylist() if row["chosen"] or row["admissible"]]
        return ["" if row["chosen"] else f"tau-{row['tau']}_phi-{row['phi']}" for row in rows]

    def check_variants(self) -> dict[str, list[str]]:
        """The further fits of the checks, by what they vary."""
        return {
            "repeats": [f"repeat-{k}" for k in range(1, self.config["checks"]["repeats"] + 1)],
            "ties": ["other-ties"] * (self.config["mediation"]["method"] == "deep"),
            "indels": ["other-indels"],
        }

    def fits(self, variants: list[str], table: str) -> list[str]:
        return [
            self.out(STEPS["fit_variant"][table].format(variant=name) if name else table_path(table))
            for name in variants
        ]

    def has_enough_events(self, grid: str) -> bool:
        import pyarrow.parquet as pq

        return any(row["chosen"] and row["events"] >= MIN_EVENTS for row in pq.ParquetFile(grid).read().to_pylist())

    def simulation_batches(self, table: str) -> list[str]:
        study = StudySettings.of(self.config)
        counts = dict.fromkeys(SETTINGS, study.replicates)
        # The longest pattern is applied last, so that a name overrides a wildcard.
        for pattern, count in sorted(study.replicates_by_setting.items(), key=lambda item: len(item[0])):
            if not (matching := [name for name in SETTINGS if fnmatchcase(name, pattern)]):
                raise UsageError(f"config: no simulation setting matches '{pattern}'. {suggestion(pattern, SETTINGS)}")
            counts |= dict.fromkeys(matching, count)
        return [
            self.out(
                table_path(table).format(
                    setting=setting, method=method, first=first, stop=min(first + study.batch, count)
                )
            )
            for setting, count in counts.items()
            for method in study.methods
            for first in range(0, count, study.batch)
        ]

    def _demo_libraries(self) -> list[Library]:
        reads = STEPS["simulate_library"]["reads"]
        return [
            Library(
                name, float(row.time), library_role(row.time, row.role), (Lane(self.out(reads.format(library=name))),)
            )
            for name, row in simulator_parameters().libraries.items()
        ]
