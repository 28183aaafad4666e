"""The plan of an experiment: which libraries make up the series of each condition."""

from collections.abc import Sequence
from dataclasses import dataclass

from damagepath.errors import DamagepathError, UsageError, listed, suggestion
from damagepath.settings.stages import LibraryRow


@dataclass(frozen=True)
class Condition:
    """Its name is empty where the sheet has no conditions."""

    name: str
    # Its own, and the baselines and controls that serve all.
    libraries: tuple[LibraryRow, ...]

    def with_role(self, role: str) -> list[str]:
        return [row.library for row in self.libraries if row.role == role]

    @property
    def lacks(self) -> str:
        """What keeps it from being a series, if anything."""
        return next((words for role, words in _NEEDED.items() if not self.with_role(role)), "")

    @property
    def replicated(self) -> bool:
        times = [row.time for row in self.libraries if row.role != "control"]
        return len(set(times)) < len(times)


_NEEDED = {"baseline": "baseline", "followup": "follow-up"}


def conditions_of(libraries: Sequence[LibraryRow]) -> list[Condition]:
    """In the order in which they first appear."""
    names = list(dict.fromkeys(row.condition for row in libraries if row.condition)) or [""]
    in_time = sorted(libraries, key=lambda row: (row.time, row.role))
    return [Condition(name, tuple(row for row in in_time if row.condition in ("", name))) for name in names]


def check_series(sheet: object, libraries: Sequence[LibraryRow]) -> None:
    """At least one condition must be a series. The others are left out, and the report says so."""
    conditions = conditions_of(libraries)
    if conditions[0].name and (lone := [r.library for r in libraries if r.role == "followup" and not r.condition]):
        raise DamagepathError(
            f"{sheet}: the follow-ups {listed(lone)} have no condition, though other libraries do. Give each its "
            "condition. Only a baseline or a control can serve all."
        )
    if not any(condition.with_role("baseline") for condition in conditions):
        raise DamagepathError(f"{sheet}: there is no baseline. Give one library the time 0.")
    if not any(condition.with_role("followup") for condition in conditions):
        raise DamagepathError(
            f"{sheet}: there is no follow-up. Add a library with a time above 0, or use `damagepath profile`."
        )
    if all(condition.lacks for condition in conditions):
        raise DamagepathError(
            f"{sheet}: no condition has both a baseline and a follow-up. Leave the condition of a baseline empty "
            "if it is to serve all."
        )


def choose_condition(conditions: Sequence[Condition], name: str) -> Condition:
    """That of `cohort.condition`, or else the first that is a series."""
    if not name:
        return next((condition for condition in conditions if not condition.lacks), conditions[0])
    by_name = {condition.name: condition for condition in conditions if condition.name}
    if name not in by_name:
        mend = suggestion(name, by_name) if by_name else "The sample sheet has no conditions, so remove the setting."
        raise UsageError(f"config: `cohort.condition` is '{name}', which is not in the sample sheet. {mend}")
    if by_name[name].lacks:
        raise UsageError(f"config: `cohort.condition` is '{name}', which has no {by_name[name].lacks}. Choose another.")
    return by_name[name]
