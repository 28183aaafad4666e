"""Our files in a folder that has no record: one of an earlier release, or a copy without its hidden files."""

import csv
from pathlib import Path

from damagepath.files.record import STATE
from damagepath.files.textfiles import first_bytes
from damagepath.outputs import STEPS, records_of
from damagepath.pipeline.job import PREFIX

_START = 1 << 16
# What only our files of these names have near their start.
_MARKS = {
    "report.html": b"<title>damagepath ",
    "scores.html": b"<title>damagepath ",
    "effective-config.yaml": b"designs_sha256:",
    "damagepath_mqc.json": b"damagepath",
}
# These have no mark, and are written together with a table.
_WRITTEN_WITH = {
    "summary.txt": "summary.parquet",
    "scores.txt": "scores.parquet",
    "simulation/tables.md": "simulation/results.parquet",
    "simulated/designs.fasta": "designs.parquet",
}
_LEADING_TABLES = ("designs.parquet", "pathways.parquet", "scores.parquet", "simulation/results.parquet")


def looks_ours(folder: Path, name: str) -> bool:
    path = folder / name
    if any(_is_output_folder(folder / parent) for parent in Path(name).parents[:-1]):
        return False
    if name.startswith("sources/"):
        return path.is_symlink() and (folder / STATE).is_dir()
    if path.is_symlink() or not path.is_file():
        return False
    if path.suffix == ".parquet":
        return _columns_and_rows(path) is not None
    with path.open("rb") as handle:
        start = handle.read(_START)
    if name in _MARKS:
        return _MARKS[name] in start
    if name.startswith("logs/") and start:
        return PREFIX.encode() in start
    if not any(looks_ours(folder, table) for table in _LEADING_TABLES):
        return False
    return _goes_with_our_tables(folder, name, start)


def is_our_page(path: Path) -> bool:
    return path.is_file() and _MARKS["report.html"] in first_bytes(path, _START)


def _goes_with_our_tables(folder: Path, name: str, start: bytes) -> bool:
    path = folder / name
    if name.startswith(("logs/", "benchmarks/")):
        return not start or start.startswith(b"s\t")
    if name in _WRITTEN_WITH:
        return looks_ours(folder, _WRITTEN_WITH[name])
    if name in STEPS["export_reference"].values():
        return (folder / records_of("export_reference")[0]).exists()
    if name.startswith("bam/"):
        return (folder / "logs/export_bam" / f"{path.name.rpartition('.bam')[0]}.log").exists()
    if name.startswith("recovery/consensus/"):
        return (not start or b" reads=" in start) and looks_ours(folder, f"libraries/{path.stem}/consensus.parquet")
    if name.startswith("simulated/"):
        return looks_ours(folder, name.replace(".fastq.gz", ".truth.parquet"))
    if path.suffix == ".png":
        return b"Matplotlib" in start and path.with_suffix(".pdf").is_file() and path.with_suffix(".tsv").is_file()
    if path.suffix == ".pdf":  # ours leave the date out
        return b"Matplotlib" in (whole := path.read_bytes()) and b"CreationDate" not in whole
    if path.with_suffix(".png").exists():
        return looks_ours(folder, str(Path(name).with_suffix(".png")))
    with path.open(encoding="utf-8", errors="replace", newline="") as handle:
        lines = csv.reader(handle, delimiter="\t")
        shape = len(next(lines, [])), sum(1 for _ in lines)
    return shape == _columns_and_rows(path.with_suffix(".parquet"))


def _is_output_folder(folder: Path) -> bool:
    return any((folder / name).exists() for name in (STATE, "report.html", "scores.html"))


def _columns_and_rows(table: Path) -> tuple[int, int] | None:
    """None unless it is a table of ours."""
    import pyarrow.parquet as pq  # only for such folders, since it slows the start

    try:
        stored = pq.read_metadata(table)
    except (OSError, ValueError):
        return None
    return (stored.num_columns, stored.num_rows) if b"damagepath" in (stored.metadata or {}) else None
