"""What each stage takes from the config. A rule reruns when a field of its stage's settings changes, and only then."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import ClassVar, Literal, Self

from damagepath.settings.schema import Config, defaults

ShortEnds = Literal["auto", "damage", "unread"]
Indels = Literal["spread", "left"]


@dataclass(frozen=True)
class StageSettings:
    """Each field is the config key of its name, in the first of `SECTIONS` that has one, or else at the top."""

    SECTIONS: ClassVar[tuple[str, ...]] = ()

    @classmethod
    def of(cls, config: Config) -> Self:
        homes = [*(config[section] for section in cls.SECTIONS), config]
        return cls(**{f.name: next(home[f.name] for home in homes if f.name in home) for f in fields(cls)})

    @classmethod
    def default(cls) -> Self:
        return cls.of(defaults())


@dataclass(frozen=True)
class SeedSettings(StageSettings):
    seed: int


@dataclass(frozen=True)
class DownloadSettings(StageSettings):
    SECTIONS = ("download",)
    ena_report_url: str
    ena_files_url: str
    attempts: int
    backoff: float


@dataclass(frozen=True)
class DesignSettings(StageSettings):
    SECTIONS = ("reads",)
    duplicate_designs: Literal["error", "keep_first"]
    left_primer: str
    right_primer: str


@dataclass(frozen=True)
class LaneFiles:
    reads: str
    reads2: str = ""
    expected_reads: int = 0
    # The folder or pattern that the file was found by, if any.
    source: str = ""


@dataclass(frozen=True)
class LibraryRow:
    library: str
    time: float
    role: str
    condition: str = ""


@dataclass(frozen=True)
class SampleSettings(StageSettings):
    SECTIONS = ("reads",)
    seed: int
    subsample: int
    mates: Literal["r1", "merge"]
    cram_reference: str
    # Only for CRAM files; empty otherwise, so that changing them does not draw the sample again.
    left_primer: str
    right_primer: str


@dataclass(frozen=True)
class AlignSettings(StageSettings):
    SECTIONS = ("reads",)
    seed: int
    layout: Literal["auto", "as_given"]
    short_ends: ShortEnds
    adapters: Sequence[str]
    left_primer: str
    right_primer: str
    min_quality: int
    chimeras: Literal["set_aside", "count"]
    max_distance: float
    min_assigned: float


@dataclass(frozen=True)
class RecoverySettings(StageSettings):
    SECTIONS = ("recovery",)
    needed: float
    corrects: int
    file: str


@dataclass(frozen=True)
class AmountSettings(StageSettings):
    SECTIONS = ("decay",)
    efficiency: float
    slope: float
    detection_limit: float
    time_unit: str


@dataclass(frozen=True)
class DecaySettings(AmountSettings, SeedSettings):
    SECTIONS = ("decay",)
    temperature: float
    activation_energy: float
    molecules: float


@dataclass(frozen=True)
class PredictorSettings(StageSettings):
    SECTIONS = ("mediation",)
    exposure: str
    covariates: Sequence[str]


@dataclass(frozen=True)
class CoverageSettings(StageSettings):
    SECTIONS = ("cohort",)
    min_baseline_reads: int
    min_followup_reads: int


@dataclass(frozen=True)
class ConditionSettings(StageSettings):
    SECTIONS = ("cohort",)
    condition: str


@dataclass(frozen=True)
class VisitSettings(CoverageSettings, ConditionSettings):
    SECTIONS = ("cohort",)
    fragments: str


@dataclass(frozen=True)
class SpectrumSettings(StageSettings):
    SECTIONS = ("cohort",)
    indels: Indels


@dataclass(frozen=True)
class OutcomeSettings(StageSettings):
    SECTIONS = ("cohort",)
    tau: float
    phi: float


@dataclass(frozen=True)
class CohortSettings(CoverageSettings, OutcomeSettings, SeedSettings):
    """All that leads from a condition's libraries to its outcome."""

    SECTIONS = ("cohort",)


@dataclass(frozen=True)
class GridSettings(StageSettings):
    SECTIONS = ("thresholds",)
    tau: Sequence[float]
    phi: Sequence[float]
    max_baseline_failure: float
    min_events: int
    max_censoring: float


@dataclass(frozen=True)
class LevelSettings(StageSettings):
    SECTIONS = ("mediation", "cohort")
    level: float


@dataclass(frozen=True)
class EffectSettings(LevelSettings):
    tau: float
    phi: float


@dataclass(frozen=True)
class CheckSettings(LevelSettings):
    seed: int
    device: str


@dataclass(frozen=True)
class ModelSettings(CheckSettings):
    method: Literal["deep", "survhima"]
    preset: Literal["tuned", "paper"]
    ties: Literal["preset", "efron", "breslow"]
    screening: Literal["shared", "per_mediator"]


@dataclass(frozen=True)
class FitSettings(ModelSettings):
    simulated: bool


@dataclass(frozen=True)
class VariantSettings(ModelSettings):
    indels: Indels
    tau: float
    phi: float


@dataclass(frozen=True)
class PoolSettings(StageSettings):
    SECTIONS = ("demo",)
    seed: int
    designs: int


@dataclass(frozen=True)
class SimulatorSettings(StageSettings):
    SECTIONS = ("demo",)
    seed: int
    reads: int
    planted: bool


@dataclass(frozen=True)
class StudySettings(StageSettings):
    SECTIONS = ("simulation",)
    replicates: int
    replicates_by_setting: dict[str, int]
    methods: Sequence[str]
    batch: int
    generator: Literal["text", "code"]
    seed: int
