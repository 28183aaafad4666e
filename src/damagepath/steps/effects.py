"""What can be said of the exposure without the fit: corrected effects, site rates, noise and selection."""

from damagepath.checks.noise import write_noise
from damagepath.checks.selection import write_selection
from damagepath.effects.stage import write_condition_effects, write_effects, write_site_rates
from damagepath.settings.inputs import CohortPaths, LibraryPaths, SitePaths
from damagepath.settings.stages import CohortSettings, EffectSettings, OutcomeSettings
from damagepath.stored import Stored


def effects(stored: Stored, settings: EffectSettings) -> None:
    series, split, cohort = stored.series(), stored["split"], stored.named(CohortPaths)
    outcome = OutcomeSettings(settings.tau, settings.phi)
    write_effects(series, split, _libraries(stored), cohort, (stored["effects"], stored["reliability"]), outcome)
    write_site_rates(
        series.designs, series.coverage, split, stored.baseline(), cohort, stored.named(SitePaths), settings
    )
    write_noise(series, split, stored["noise"], outcome)
    write_selection(cohort.predictors, cohort.outcome, stored["selection"])


def condition_effects(stored: Stored, settings: CohortSettings) -> None:
    accounting, output = stored["accounting"], stored["condition_effects"]
    write_condition_effects(stored.series(), accounting, _libraries(stored), stored["predictors"], output, settings)


def _libraries(stored: Stored) -> dict[str, LibraryPaths]:
    return {name: stored.library(name) for name in stored.libraries}
