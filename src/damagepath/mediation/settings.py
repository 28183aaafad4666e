"""The settings of the estimator, and its two presets."""

from dataclasses import dataclass, replace
from typing import Any

from damagepath.errors import UsageError

CHOICES = {
    "method": ("deep", "survhima"),
    "preset": ("tuned", "paper"),
    "ties": ("efron", "breslow"),
    "screening": ("shared", "per_mediator"),
    "transform": ("none", "log", "normal-scores"),
}


@dataclass(frozen=True)
class Architecture:
    """A feed-forward network and how it is trained."""

    widths: tuple[int, ...]
    steps: int
    activation: str = "relu"
    dropout: float = 0.0
    learning_rate: float = 0.01
    # Precision of a normal prior on the weights, so that its pull fades as the data grow.
    prior_precision: float = 0.0
    # An L1 prior on the first layer, under which each unit attends to few covariates.
    sparsity: float = 0.0
    # Steps without a better held-out loss before a regression network stops.
    patience: int = 20
    # Cox networks from this many random starts are averaged.
    members: int = 1
    # Whether a penalised smooth of each covariate is added to a Cox network.
    smooths: bool = False
    # A Cox network trains on at most this many rows, evenly spread in time. Every other term uses all rows.
    most_rows: int | None = None


@dataclass(frozen=True)
class Settings:
    regression_network: Architecture
    outcome_network: Architecture
    ties: str
    method: str = "deep"
    preset: str = "tuned"
    # Whether to undo the shrinkage of Efron's rule where failure is seen only at a few visits.
    grouped_times: bool = False
    screening: str = "shared"
    level: float = 0.05
    seed: int = 1
    device: str = "cpu"
    # The share of rows held out for the C-index; 0 skips that second fit.
    holdout: float = 0.2
    # None finds their number from the data.
    hidden_factors: int | None = None
    # False for a cohort of oligos, where every kind of damage may act, and times are visits with no horizon of note.
    any_table: bool = True
    horizon: float | None = None
    cores: int = 1


# Only the `paper` preset screens with a network.
SCREENING_NETWORK = Architecture((100, 100), steps=50, dropout=0.1, learning_rate=0.003)
PRESETS = {
    "paper": Settings(
        regression_network=Architecture((16, 8), steps=300, dropout=0.1),
        outcome_network=Architecture((8, 8), steps=500, dropout=0.5),
        ties="breslow",
    ),
    "tuned": Settings(
        regression_network=Architecture(
            (16, 16), steps=300, activation="silu", learning_rate=0.03, prior_precision=1.0
        ),
        outcome_network=Architecture(
            (16, 16),
            steps=80,
            activation="squared_relu",
            learning_rate=0.02,
            prior_precision=2.0,
            sparsity=3.0,
            members=8,
            smooths=True,
            most_rows=20_000,
        ),
        ties="efron",
        grouped_times=True,
    ),
}


def check_choice(name: str, value: object) -> None:
    if value not in CHOICES[name]:
        raise UsageError(f"{name} is {value!r}; choose {' or '.join(CHOICES[name])}.")


def from_preset(preset: str, **changes: Any) -> Settings:
    """A preset with the changes that are not None."""
    check_choice("preset", preset)
    settings = replace(PRESETS[preset], preset=preset, **{k: v for k, v in changes.items() if v is not None})
    if changes.get("ties") is not None:
        settings = replace(settings, grouped_times=False)
    check_choice("ties", settings.ties)
    check_choice("screening", settings.screening)
    if not 0 < settings.level < 1:
        raise UsageError(f"level is {settings.level}; give a number between 0 and 1, such as 0.05.")
    if settings.seed < 0:
        raise UsageError(f"seed is {settings.seed}; give a whole number of 0 or more.")
    if settings.cores < 1:
        raise UsageError(f"cores is {settings.cores}; give a whole number above 0.")
    return settings


def factor_count(given: int | str) -> int | None:
    if str(given).lower() == "auto":
        return None
    if isinstance(given, bool) or not str(given).isdecimal():
        raise UsageError(f"hidden_factors is {given!r}; give auto, or a whole number of 0 or more.")
    return int(given)
