"""The simulation study's measures, figure and tables."""

from collections.abc import Sequence
from pathlib import Path

from damagepath.evaluation.summary import write_results
from damagepath.report.figures.simulation import write_outputs
from damagepath.settings.stages import StudySettings
from damagepath.stored import Stored


def simulation_results(stored: Stored, fits: Sequence[str], effects: Sequence[str], settings: StudySettings) -> None:
    write_results(fits, effects, results := stored["simulation_results"], settings)
    write_outputs(results, Path(results).parent)
