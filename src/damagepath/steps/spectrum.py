"""The 320 mediators, from half A."""

from damagepath.cohort.spectrum import write_spectrum
from damagepath.settings.stages import SpectrumSettings
from damagepath.stored import Stored


def spectrum(stored: Stored, settings: SpectrumSettings) -> None:
    designs, coverage, baseline = stored["designs"], stored["coverage"], stored.baseline()
    write_spectrum(designs, coverage, stored["split"], baseline.errors, baseline.unknown, stored["spectrum"], settings)
