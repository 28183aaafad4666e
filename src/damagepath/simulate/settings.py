"""The settings of the simulation study. The workflow reads this at start-up, so it imports little."""

from dataclasses import dataclass

# The laws of the exposure and of the covariates.
DISTRIBUTIONS = {
    "normal": ("normal", "normal"),
    "laplace": ("laplace", "laplace"),
    "uniform": ("uniform", "uniform"),
    "normal_uniform": ("normal", "uniform"),
    "uniform_laplace": ("uniform", "laplace"),
}
UNLIKE_PAPER = ("weak", "correlated", "dense", "shared_cause")


@dataclass(frozen=True)
class Setting:
    scenario: str = "paper"
    distribution: str = "normal"
    n: int = 500
    censoring: float = 0.2
    p: int = 300
    # The paper's `text` and its authors' `code` differ in two terms, and in the censoring of the normal setting.
    generator: str = "text"

    @property
    def name(self) -> str:
        kind = self.distribution if self.scenario == "paper" else self.scenario
        return f"{kind}-n{self.n}-c{round(100 * self.censoring)}"


_ALL = [
    *(
        Setting("paper", distribution, n, censoring)
        for distribution in DISTRIBUTIONS
        for censoring in (0.2, 0.4)
        for n in (500, 1000)
    ),
    Setting("confounded"),
    Setting("null_kinds"),
    Setting("no_mediator"),
    Setting("no_effect"),
    Setting("study_shaped", n=6190, censoring=0.77, p=320),
    Setting("weak", censoring=0.3, p=2000),
    Setting("correlated", censoring=0.3, p=700),
    Setting("dense", n=2000, censoring=0.5),
    Setting("shared_cause", n=1000, censoring=0.3, p=70),
]
SETTINGS = {setting.name: setting for setting in _ALL}
