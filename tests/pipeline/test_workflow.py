"""The commands and the Snakefile, on small inputs."""

import os
import re
import shutil
import subprocess
import sys

import pandas as pd
import pytest
import yaml

from damagepath.cli import main
from damagepath.files.checksums import file_checksum
from damagepath.files.tables import read_table
from damagepath.pipeline.config import read_config, resolve
from damagepath.pipeline.folder import OutputFolder
from damagepath.settings.schema import defaults
from damagepath.simulate.world import random_pool
from tests.helpers import ROOT, SMALL_CONFIG, assert_same_tables, damagepath, snakemake, write_designs
from tests.simulators.ena import serve


def assert_stops(result, code, cause):
    assert result.returncode == code, result.stderr
    assert len(re.findall("damagepath: (?:usage )?error", result.stderr)) == 1, result.stderr
    assert re.search(cause, result.stderr) and "Traceback" not in result.stderr


@pytest.fixture
def study(small_study, tmp_path):
    return shutil.copytree(small_study, tmp_path / "my (lab's) $study")


def run(study, *more):
    return damagepath("run", "--config", study / "config.yaml", "--out", study / "out", "--cores", 2, *more)


@pytest.mark.slow
def test_a_small_rehearsal_of_the_study_from_downloads_to_report(small_study, tmp_path):
    runs = {"ERR12033803": 0, "ERR12033811": 2, "ERR12033815": 4, "ERR12033819": 7}
    rows = [f"{time}d\t{time}\t{accession}\t45000" for accession, time in runs.items()]
    (tmp_path / "samples.tsv").write_text("\n".join(["library\ttime\taccession\texpected_reads", *rows]))
    with serve() as ena:
        ena.files["designs.fasta"] = small_study / "designs.fasta"
        for accession, time in runs.items():
            reads = small_study / f"day{4 if time == 2 else time}.fastq.gz"
            ena.add_run(accession, 90_000, {"_1": reads, "_2": reads})
        ena.faults["ERR12033803_1.fastq.gz"] = ["cut"]
        changes = {
            "designs_sha256": file_checksum(small_study / "designs.fasta", "sha256"),
            "samples": "samples.tsv",
            "download": ena.addresses() | {"backoff": 0},
            "reads": {"subsample": 40_000},
        }
        config = read_config(ROOT / "config/config.yaml") | changes | SMALL_CONFIG
        (tmp_path / "config.yaml").write_text(yaml.safe_dump(config))
        result = snakemake(tmp_path, "--cores", 2, "--configfile", "config.yaml")
        assert result.returncode == 0, result.stderr
        fetched = [name for name, _ in ena.requests if name != "report"]
        assert len(fetched) == 6 and not any("_2.fastq" in name for name in fetched)

        ena.requests.clear()
        again = snakemake(
            tmp_path, "--cores", 1, "--configfile", "config.yaml", "-f", "results/sources/ERR12033803_1.fastq.gz"
        )
        assert again.returncode == 0 and [name for name, _ in ena.requests] == ["report"]
    comparison = read_table(tmp_path / "results/comparison.parquet").set_index("quantity")
    fit = read_table(tmp_path / "results/mediation/summary.parquet").iloc[0]
    assert list(comparison.loc["Events"]) == [1414, fit["events"]] and fit["preset"] == "paper"
    assert set(read_table(tmp_path / "results/accounting.parquet")["sampled"]) == {40_000}
    page = (tmp_path / "results/report.html").read_text()
    assert "Beside the paper" in page and '<details id="paper-part" open>' in page


def test_the_default_config_plans_the_study(tmp_path):
    result = snakemake(tmp_path, "--dry-run", "--cores", 2)
    assert result.returncode == 0, result.stderr
    assert re.search(r"download_reads +5\n", result.stdout) and "results/comparison.parquet" in result.stdout


def test_own_data_replace_the_study_entirely(tmp_path, small_study):
    own = (f"designs={small_study / 'designs.fasta'}", f"samples={small_study / 'samples.tsv'}")
    result = snakemake(tmp_path, "--dry-run", "--cores", 2, "--config", *own, "outdir=mine")
    assert result.returncode == 0, result.stderr
    assert "mine/report.html" in result.stdout and not re.search("rule download|comparison", result.stdout)


def test_an_unknown_key_stops_snakemake_before_any_job(tmp_path):
    assert_stops(snakemake(tmp_path, "--dry-run", "--config", "outdri=x"), 2, "Did you mean 'outdir'")


@pytest.mark.slow
def test_works_as_a_module(tmp_path, small_study):
    config = {key: str(small_study / name) for key, name in (("designs", "designs.fasta"), ("samples", "samples.tsv"))}
    (tmp_path / "Snakefile").write_text(
        f"module damage:\n    snakefile: {str(ROOT / 'workflow/Snakefile')!r}\n    config: "
        f"{config | SMALL_CONFIG!r}\n\n"
        "use rule * from damage as damage_*\n"
    )
    result = snakemake(tmp_path, "--cores", 2, "results/mediation/working_points.parquet", snakefile="Snakefile")
    assert result.returncode == 0, result.stderr
    assert read_table(tmp_path / "results/mediation/working_points.parquet")["events"].item() >= 20


@pytest.mark.slow
def test_works_as_a_module_from_git(tmp_path, small_study):
    """Snakemake 9.27's own trigger for changed code fails on any module from git, hence `mtime`."""
    for name in ("workflow", "scripts"):
        shutil.copytree(ROOT / name, tmp_path / "origin" / name)
    for command in ("init -q", "add .", "-c user.name=test -c user.email=test@example.org commit -qm release", "tag v"):
        subprocess.run(["git", *command.split()], cwd=tmp_path / "origin", check=True)
    config = {key: str(small_study / name) for key, name in (("designs", "designs.fasta"), ("samples", "samples.tsv"))}
    source = f"gitfile({str(tmp_path / 'origin')!r}, path='workflow/Snakefile', tag='v')"
    (tmp_path / "Snakefile").write_text(
        f"module damage:\n    snakefile: {source}\n    config: {config!r}\n\nuse rule * from damage as damage_*\n"
    )
    target = "results/alignments/day 0.parquet"
    result = snakemake(tmp_path, target, "--cores", 2, "--rerun-triggers", "mtime", snakefile="Snakefile")
    assert result.returncode == 0, result.stderr
    assert len(read_table(tmp_path / target)) == 45_000
    assert (tmp_path / "results/logs/align/day 0.log").exists()
    assert (tmp_path / "results/benchmarks/align/day 0.tsv").exists()


def test_extended_benchmarks_measure_the_work_itself(study):
    result = run(study, "--", "designs.parquet", "--benchmark-extended")
    assert result.returncode == 0, result.stderr
    timing = pd.read_csv(study / "out/benchmarks/designs.tsv", sep="\t").iloc[0]
    assert timing["rule_name"] == "designs" and timing["max_rss"] > 20


def test_jobs_start_from_an_interpreter_whose_path_a_shell_would_split(study):
    (study / "python").symlink_to(sys.prefix)
    ours = ["damagepath", "run", "--config", "config.yaml", "--out", "out", "--", "designs.parquet"]
    plain = ["snakemake", "results/designs.parquet", "-s", ROOT / "Snakefile", "-c1", "--configfile", "config.yaml"]
    for out, arguments in (("out", ours), ("results", plain)):
        result = subprocess.run([study / "python/bin/python", "-m", *arguments], cwd=study, capture_output=True)
        assert result.returncode == 0, result.stderr
        assert len(read_table(study / out / "designs.parquet")) == 500


def test_profile_needs_no_torch(study):
    (study / "no torch").mkdir()
    (study / "no torch/torch.py").write_text("open(__file__ + '.imported', 'w').close(); 1 / 0")
    path = os.pathsep.join([str(study / "no torch"), *filter(None, [os.environ.get("PYTHONPATH")])])
    inputs = ("--designs", "designs.fasta", "--reads", "day0.fastq.gz", "--out", "out")
    result = damagepath("profile", *inputs, cwd=study, env=os.environ | {"PYTHONPATH": path})
    assert result.returncode == 0, result.stderr
    assert (study / "out/report.html").exists() and not (study / "no torch/torch.py.imported").exists()


def test_profile_reports_one_library_and_exports_bam(study):
    (study / "bam.yaml").write_text("reads: {export_bam: true}")
    inputs = ("--designs", "designs.fasta", "--reads", "day0.fastq.gz", "--config", "bam.yaml")
    result = damagepath("profile", *inputs, "--out", "out", cwd=study)
    assert result.returncode == 0, result.stderr
    assert len(read_table(study / "out/alignments/library.parquet")) == 45_000
    page = (study / "out/report.html").read_text()
    assert "Errors by position" in page and "Simulated data." in page and "causal" not in page
    assert (study / "out/bam/library.bam.bai").exists() and not (study / "out/mediation").exists()


def test_a_missing_file_stops_before_anything_is_written(study):
    (study / "day7.fastq.gz").unlink()
    assert_stops(run(study), 1, r"day7\.fastq\.gz.*does not exist")
    assert not (study / "out").exists()


def test_braces_in_a_path_are_explained(study):
    assert_stops(run(study.rename(study.with_name("{study}"))), 2, "braces")


def test_a_cut_off_file_stops_the_run(study):
    (study / "day7.fastq.gz").write_bytes((study / "day7.fastq.gz").read_bytes()[:900_000])
    assert_stops(run(study), 1, r"day7\.fastq\.gz.*cut off")
    assert not list((study / "out").rglob("*day 7.parquet"))


def test_reads_of_another_pool_stop_the_run(study):
    write_designs(study / "designs.fasta", random_pool(500, seed=12))
    assert_stops(run(study), 1, r"only 0\.0% of 45,000 reads.*same pool")
    assert not list((study / "out").glob("alignments/*"))


def test_too_few_events_stop_the_run_and_name_pairs_that_would_do(study):
    (study / "config.yaml").write_text("designs: designs.fasta\nsamples: samples.tsv\ncohort: {phi: 0.9}")
    assert_stops(run(study), 1, r"Too few events.*Admissible \(tau, phi\): \(0\.")
    assert not list((study / "out").glob("mediation/*.parquet"))


def test_a_second_run_on_one_folder_is_refused(study):
    first = OutputFolder(study / "out")
    first.claim()
    assert_stops(run(study), 1, "another run is using this folder")
    assert not list((study / "out").rglob("*.parquet"))


def test_init_writes_the_defaults_and_overwrites_nothing(tmp_path):
    assert main(["init", str(tmp_path)]) == 0
    config = tmp_path / "config.yaml"
    expected = defaults() | {"designs": "designs.fasta", "samples": "samples.tsv"}
    assert resolve(read_config(config)) == expected
    config.write_text(re.sub(r"(?m)^( *)#(?=\w)", r"\1", config.read_text()))
    assert resolve(read_config(config)) == expected and read_config(config)["cohort"]["tau"] == 0.03
    assert main(["init", str(tmp_path)]) == 2


def test_check_tries_the_reads_and_writes_nothing(study, capsys):
    before = set(study.rglob("*"))
    assert main(["check", "--config", str(study / "config.yaml")]) == 0
    assert capsys.readouterr().out.count("of 4,000 reads assigned") == 3
    write_designs(study / "designs.fasta", random_pool(500, seed=12))
    assert main(["check", "--config", str(study / "config.yaml")]) == 1
    assert "same pool" in capsys.readouterr().err and set(study.rglob("*")) == before


def test_run_without_inputs_is_misuse_and_never_the_study(tmp_path):
    assert_stops(damagepath("run", "--out", tmp_path / "out"), 2, "--designs")


@pytest.mark.slow
def test_on_a_cluster_jobs_keep_their_threads_and_downloads_are_limited(small_study, tmp_path):
    """SLURM's commands are stand-ins. This sbatch records its arguments, and refuses the job."""
    (programs := tmp_path / "bin").mkdir()
    for name in ("sbatch", "sacct", "squeue", "sinfo", "scontrol", "scancel", "sacctmgr"):
        body = 'echo "$@" >> "$0.log"; exit 1' if name == "sbatch" else ""
        (programs / name).write_text(f"#!/bin/sh\n{body}\n")
        (programs / name).chmod(0o755)
    run = ("run", "--config", small_study / "config.yaml", "--out", tmp_path / "out")
    assert damagepath(*run, "--", "designs.parquet", "reads/day 0.parquet").returncode == 0
    only = ("alignments/day 0.parquet", "--retries", 0, "--slurm-no-account", "--rerun-triggers", "mtime")
    damagepath(*run, "--slurm", "--", *only, env=os.environ | {"PATH": f"{programs}:{os.environ['PATH']}"}, timeout=200)
    assert "--cpus-per-task=8" in (programs / "sbatch.log").read_text()
    planned = snakemake(tmp_path, "--dry-run", "--profile", ROOT / "profiles/slurm")
    assert "downloads=1" in planned.stdout.partition("rule download_reads:")[2].partition("\n\n")[0]
    assert yaml.safe_load((ROOT / "profiles/slurm/config.yaml").read_text())["resources"] == {"downloads": 2}


@pytest.mark.slow
def test_the_commands_warm_workers_give_the_tables_of_plain_snakemake(small_study, tmp_path):
    given = {"mode": "profile", "designs": small_study / "designs.fasta", "samples": small_study / "samples.tsv"}
    cold = snakemake(
        tmp_path, "results/oligos.parquet", "--cores", 2, "--config", *(f"{k}={v}" for k, v in given.items())
    )
    inputs = ("--designs", given["designs"], "--samples", given["samples"])
    warm = damagepath("profile", *inputs, "--out", tmp_path / "warm", "--", "oligos.parquet")
    assert cold.returncode == warm.returncode == 0, cold.stderr + warm.stderr
    assert_same_tables(tmp_path / "results", tmp_path / "warm")
    timings = [pd.read_csv(tmp_path / name / "benchmarks/align/day 0.tsv", sep="\t") for name in ("results", "warm")]
    assert all(timing["max_rss"].item() > 50 for timing in timings) and "io_in" not in timings[1]
