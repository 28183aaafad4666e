"""The figures that a table of read counts allows."""

from collections.abc import Mapping
from pathlib import Path

from damagepath.files.tables import read_table
from damagepath.report.figures import overview
from damagepath.report.figures.profile import coverage_gc
from damagepath.report.figures.reads import coverage
from damagepath.report.figures.style import save_figures


def write_figures(paths: Mapping[str, str], folder: Path, simulated: bool) -> None:
    libraries = read_table(paths["accounting"])
    used = libraries["library"][~libraries["shallow"]]
    tables = (read_table(paths[name]) for name in ("depths", "coverage_gc"))
    depths, by_gc = (table[table["library"].isin(used)] for table in tables)
    drawings = {
        "overview": lambda: overview.libraries(libraries, read_table(paths["evenness"])),
        "coverage": lambda: coverage(depths),
        "coverage_gc": lambda: coverage_gc(by_gc),
    }
    save_figures(drawings, folder, simulated)
