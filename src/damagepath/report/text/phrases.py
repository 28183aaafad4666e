"""Names and numbers as the sentences of every report give them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from damagepath.errors import listed
from damagepath.names import natural_order

DAMAGE = {
    "del": "single-base deletions",
    "delrun": "deletion runs",
    "Ti": "transitions",
    "Tv": "transversions",
    "ins": "insertions",
    "fragments": "fragments",
}
_IN_A_YEAR = {"minutes": 525_960, "hours": 8766, "days": 365.25, "weeks": 52.18, "months": 12, "years": 1}
_UNITS = {"min": "minutes", "h": "hours", "hr": "hours", "d": "days", "wk": "weeks", "y": "years", "yr": "years"}
_UNITS |= {name[:-1]: name for name in _IN_A_YEAR}
_EXPOSURES = {"gc": "GC content", "max_homopolymer": "homopolymer length", "entropy3": "3-mer entropy"}


@dataclass(frozen=True)
class Wording:
    """The exposure's name; what the more exposed oligos have; and the change that effects are given for."""

    name: str
    more: str
    step: str

    @classmethod
    def of(cls, predictors: pd.DataFrame) -> "Wording":
        values = predictors.iloc[:, 1]
        name = _EXPOSURES.get(str(values.name), str(values.name))
        if values.dtype.kind == "O":
            first, second = sorted(values.unique(), key=natural_order)
            return cls(name, f"{name} '{second}'", f"{name} '{second}' against '{first}'")
        if values.isin((0, 1)).all():
            return cls(name, f"{name} 1", f"{name} 1 against 0")
        return cls(name, f"higher {name}", f"one standard deviation more {name}")


def changes(logs: pd.Series, names: dict[str, str]) -> str:
    return listed((f"{names.get(name, name)} {np.expm1(value):+.0%}" for name, value in logs.items()), 10)


def percent_change(log: float, low: float, high: float) -> str:
    """From the logarithms of a ratio and its interval."""
    digits = 1 if abs(log) < 0.095 else 0
    value, lowest, highest = (f"{np.expm1(min(each, 9)):+,.{digits}%}" for each in (log, low, high))
    return value + ("" if np.isnan(low) else f" (95 % interval {lowest} to {highest})")


def rounded(value: float) -> str:
    """To two figures."""
    return f"{float(f'{value:.2g}'):,.10g}"


def in_context(mediator: str) -> str:
    context, _, kind = mediator.partition("_")
    return f"{DAMAGE[kind]} in {context}"


def counted(number: float, thing: str) -> str:
    return f"{number:,.0f} {thing}{'s' * bool(number != 1)}"


def share_below(share: float) -> str:
    """100 % only if it is all."""
    return f"{share if share == 1 else min(share, 0.999):.1%}"


def together(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


@dataclass(frozen=True)
class Clock:
    """Times with their unit, if that is known."""

    unit: str = ""

    def at(self, time: float) -> str:
        digits = f"{time:,.0f}" if time >= 100 else f"{time:.3g}"
        return f"{digits} {self._name(digits)}" if self.unit else f"time {digits}"

    def span(self, time: float, low: float = np.nan, high: float = np.nan) -> str:
        """Long ones are in years, where the unit allows."""
        in_year = _IN_A_YEAR.get(self._name(""), np.inf)
        scale, unit = (
            (in_year, "years")
            if 2 * in_year < min(time, low if high == np.inf else time) < np.inf
            else (1, self._name("") or "units of time")
        )
        if high == np.inf:
            return f"at least {rounded(low / scale)} {unit}"
        ends = "" if np.isnan(low) else f" (95 % interval {rounded(low / scale)} to {rounded(high / scale)})"
        return f"{rounded(time / scale)} {unit}{ends}"

    def _name(self, digits: str) -> str:
        name = _UNITS.get(self.unit.lower().removesuffix("s"), self.unit)
        return name.removesuffix("s") if digits == "1" and name in _IN_A_YEAR else name
