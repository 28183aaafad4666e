"""The checks of the pathways, and a verdict on each."""

from collections.abc import Sequence

from damagepath.checks.composition import write_composition
from damagepath.checks.stability import write_sensitivity, write_stability
from damagepath.checks.verdicts import write_verdicts
from damagepath.settings.inputs import CohortPaths, FitPaths, SitePaths, VariantPaths
from damagepath.settings.stages import CheckSettings
from damagepath.stored import Stored


def checks(stored: Stored, repeats: Sequence[str], variants: VariantPaths, settings: CheckSettings) -> None:
    """The `repeats` and `variants` are the pathways of further fits."""
    cohort = stored.named(CohortPaths)
    write_composition(cohort, stored.named(SitePaths), stored["pathways"], stored["composition"], settings)
    write_stability(stored["pathways"], repeats, stored["stability"])
    write_sensitivity(cohort, stored.named(FitPaths), variants, stored["sensitivity"], settings)
    write_verdicts(stored)
