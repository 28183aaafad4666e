"""The analysis of real loss, step by step in this process."""

import damagepath
from damagepath.consensus.stage import write_consensus
from damagepath.effects.claims import claimed_parts
from damagepath.experiment.predictors import write_predictors
from damagepath.pipeline.config import resolve
from damagepath.settings import stages
from damagepath.steps.coverage_qc import coverage_qc
from damagepath.steps.effects import effects
from damagepath.steps.fit import fit
from damagepath.steps.outcome import outcome
from damagepath.steps.spectrum import spectrum
from damagepath.steps.split import split
from damagepath.stored import Stored
from tests.simulators.losses import write_series

TRUE_PARTS = {"baseline only": {"total", "mediated"}, "ageing only": {"total", "direct"}}


def analyse(folder, kind, seed, **sizes):
    designs, sheet = write_series(folder, kind, seed, **sizes)
    damagepath.profile(designs, samples=sheet, out=folder / "out", short_ends="damage")
    stored, config = (
        Stored(folder / "out"),
        resolve({"designs": "d", "samples": "s", "cohort": {"failure": "recovery"}}),
    )
    for name in stored.libraries:
        write_consensus(stored, name, stages.SeedSettings.of(config), 1)
    write_predictors(stored["designs"], stored["predictors"], stages.PredictorSettings.of(config))
    coverage_qc(stored, stages.VisitSettings.of(config), corrects=0)
    for step, settings in (
        (split, stages.SeedSettings),
        (spectrum, stages.SpectrumSettings),
        (outcome, stages.OutcomeSettings),
        (effects, stages.EffectSettings),
        (fit, stages.FitSettings),
    ):
        step(stored, settings.of(config))
    return stored


def claims(stored):
    return set(claimed_parts(stored.read("effects"))) | (
        {"pathway"} if stored.read("pathways")["significant"].any() else set()
    )


def false_claims(kind, claimed):
    return claimed - TRUE_PARTS.get(kind, set()) - ({"pathway"} if kind == "baseline only" else set())
