"""The figures that a table of read counts allows."""

from damagepath.report.figures import overview
from damagepath.report.figures.profile import coverage_gc
from damagepath.report.figures.reads import coverage
from damagepath.report.figures.style import Drawings
from damagepath.stored import Stored


def drawings(stored: Stored) -> Drawings:
    libraries = stored.read("accounting")
    used = libraries["library"][~libraries["shallow"]]
    tables = (stored.read(name) for name in ("depths", "coverage_gc"))
    depths, by_gc = (table[table["library"].isin(used)] for table in tables)
    return {
        "overview": lambda: overview.libraries(libraries, stored.read("evenness")),
        "coverage": lambda: coverage(depths),
        "coverage_gc": lambda: coverage_gc(by_gc),
    }
