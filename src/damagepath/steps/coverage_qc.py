"""The series that the paper's analysis runs on, and the designs that have enough reads in it."""

from damagepath.cohort.coverage import write_coverage
from damagepath.cohort.visits import write_visits
from damagepath.settings.stages import VisitSettings
from damagepath.stored import Stored


def coverage_qc(stored: Stored, settings: VisitSettings, corrects: int | None = None) -> None:
    write_visits(stored["accounting"], stored["visits"], settings)
    fragments = stored.each("fragments") if settings.fragments != "ignore" else []
    designs, distances = stored["designs"], stored.each("distances")
    write_coverage(
        designs, stored["accounting"], stored["visits"], distances, fragments, stored["coverage"], settings, corrects
    )
