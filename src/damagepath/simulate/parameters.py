"""The read simulator's parameters. resources/simulator.yaml has their values and meanings."""

from dataclasses import dataclass
from functools import cache

from damagepath.bundle import RESOURCES
from damagepath.files.yamlfiles import load_yaml


@dataclass(frozen=True)
class SimulatedLibrary:
    time: float
    deletions: float
    substitutions: float
    role: str | None = None


@dataclass(frozen=True)
class Planted:
    contexts: list[str]
    factor: float
    slope: float
    spread: float


@dataclass(frozen=True)
class Parameters:
    design_length: int
    read_length: int
    read_through: str
    coverage_spread: float
    quality_spread: float
    ageing_spread: float
    deletion_rate: float
    substitution_rate: float
    insertion_rate: float
    transition_share: float
    run_start: float
    run_extend: float
    read_shape: float
    start_excess: float
    miscall_rate: float
    unknown_rate: float
    libraries: dict[str, SimulatedLibrary]
    planted: Planted


@cache
def simulator_parameters() -> Parameters:
    given = load_yaml(RESOURCES / "simulator.yaml")
    libraries = {name: SimulatedLibrary(**row) for name, row in given.pop("libraries").items()}
    return Parameters(planted=Planted(**given.pop("planted")), libraries=libraries, **given)
