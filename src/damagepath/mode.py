"""What kind of run a folder holds, and so which tables and figures its report has."""

from dataclasses import dataclass

from damagepath.catalogue import figures_of

OF_RECOVERY = ("recovery_designs", "recovery_libraries", "recovery_depth")
OF_FORECAST = ("forecast", "margins")
_OF_READS = ("layout", "oligos", "site_spectrum", "homopolymers", "design_errors")
_OF_STORAGE = ("predictors", "storage", "storage_rates", "loss", "shares", "conditions", "loss_skill", "motifs")
_OF_CHECKS = ("verdicts", "stability", "sensitivity", "noise", "selection")
_OF_EFFECTS = ("effects", "reliability", "shared_rates", "context_rates")


@dataclass(frozen=True)
class Mode:
    # From a count table, and not from reads.
    counted: bool = False
    # A run, and not a profile.
    series: bool = False
    # Whether the paper's model was fitted; and then checked, with the corrected effects.
    fitted: bool = False
    checked: bool = False
    # Whether each of several conditions has its corrected effects.
    by_condition: bool = False
    # The paper's own data, or the demo's.
    study: bool = False
    demo: bool = False
    # Whether an oligo fails when it cannot be reconstructed, and not by tau and phi.
    by_loss: bool = False
    # Whether the amounts of DNA are given.
    weighed: bool = False

    def tables(self) -> list[str]:
        parts = (
            (True, ("designs", "accounting", "evenness", "coverage_gc", *OF_RECOVERY)),
            (self.counted, ("depths",)),
            (not self.counted, (*_OF_READS, *OF_FORECAST)),
            (self.series, _OF_STORAGE),
            (self.series and not self.counted, ("thresholds", "visits")),
            (self.weighed, ("decay", "amounts", "extrapolation", "lifetime")),
            (self.by_condition, ("condition_effects",)),
            (self.fitted, ("pathways", "summary", "diagnostics")),
            (self.fitted and not self.by_loss, ("agreement",)),
            (self.fitted and self.study, ("comparison",)),
            (self.fitted and self.demo, ("planted",)),
            (self.checked, (*_OF_CHECKS, *_OF_EFFECTS)),
        )
        return [kind for present, kinds in parts if present for kind in kinds]

    def library_groups(self) -> list[str]:
        return [
            "recovery",
            *(["counts"] if self.counted else ["forecast", "reads", "profile"]),
            *["storage"] * self.series,
            *["decay"] * self.weighed,
        ]

    def model_groups(self) -> list[str]:
        return ["pathways", "cohort"] * self.fitted + ["checks"] * self.checked

    def groups(self) -> list[str]:
        return self.library_groups() + self.model_groups()

    def figures(self) -> dict[str, tuple[str, str]]:
        """Each one's title and caption."""
        return {name: texts for group in self.groups() for name, texts in figures_of(group).items()}
