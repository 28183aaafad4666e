"""From the amounts to the tables of decay."""

from itertools import groupby

import numpy as np
import pandas as pd

from damagepath.decay.arrhenius import Extrapolation, extrapolate, interval
from damagepath.decay.condition import Decay
from damagepath.decay.lifetime import Reserve, lifetimes
from damagepath.decay.ranking import ranked
from damagepath.decay.series import DecaySeries
from damagepath.errors import listed
from damagepath.settings.stages import DecaySettings
from damagepath.sources.amounts import Amounts
from damagepath.warned import Warned


def _named(name: str, values: list[float]) -> dict[str, float]:
    return dict(zip((name, f"{name}_low", f"{name}_high"), values, strict=True))


class DecayStudy:
    def __init__(self, amounts: Amounts, settings: DecaySettings) -> None:
        by_condition = groupby(amounts.rows, lambda row: row.condition)
        self.conditions = [Decay(DecaySeries.of(list(rows))) for _, rows in by_condition]
        self._temperature, media = settings.temperature, dict[str, list[Decay]]()
        heated = [each for each in self.conditions if np.isfinite(each.series.temperature)]
        # Without a medium, conditions are one medium only if they differ in temperature.
        alike = len({each.series.temperature for each in heated}) == len(heated)
        for each in heated:
            media.setdefault(each.series.medium or ("" if alike else each.series.condition), []).append(each)
        self.media = {
            name: extrapolate(own, settings.temperature, settings.activation_energy) for name, own in media.items()
        }

    def summary(self, sequenced: pd.DataFrame) -> pd.DataFrame:
        """`sequenced` is the table `storage/conditions`."""
        time = min(each.series.visits.index[-1] for each in self.conditions)
        rows = []
        for each in self.conditions:
            series, left, (to_half, at_once) = each.series, each.left(time), each.time_to_half()
            row = {
                "condition": series.condition,
                "time": time,
                **_named("left", left.shares()),
                "time_to_half": to_half,
            }
            row |= _named("half_life", each.line.half_lives()) | {"first_order": each.first_order}
            row |= {"medium": series.medium, "temperature": series.temperature, "below_limit": left.below}
            rows.append(row | {"half_gone_by": series.visits.index[1] if at_once else np.nan})
        return ranked(pd.DataFrame(rows), self.conditions, sequenced)

    def course(self) -> pd.DataFrame:
        rows = [
            {"condition": each.series.condition, "time": time, "tubes": tubes, "below_limit": left.below}
            | _named("left", left.shares() if time else [1, 1, 1])
            for each in self.conditions
            for time, tubes in each.series.visits["tubes"].items()
            for left in [each.left(time)]
        ]
        return pd.DataFrame(rows)

    def extrapolations(self) -> pd.DataFrame:
        rows = [
            {"medium": name, "temperature": self._temperature, "energy_given": found.given, "obstacle": found.obstacle}
            | _named("energy", interval(found.energy))
            | _named("time_to_half", interval(None if found.obstacle else found.time_to_half()))
            for name, found in self.media.items()
        ]
        return pd.DataFrame(rows)

    def lifetimes(self, reserve: Reserve, error_growth: pd.Series) -> pd.DataFrame:
        """For each condition as it was, and each medium at the chosen temperature. The growth is by condition."""
        cases = [
            (each.series.condition, each.series.temperature, Extrapolation(each), False) for each in self.conditions
        ]
        cases += [(name, self._temperature, found, True) for name, found in self.media.items() if not found.obstacle]
        rows = []
        for name, temperature, found, extrapolated in cases:
            if found.reference is not None and found.reference.draws is not None:
                series, growth = found.reference.series, error_growth.get(found.reference.series.condition, 0.0)
                times = lifetimes(found.reference.draws, reserve, growth)
                beyond = bool(interval(times)[0] > series.fitted[0].max())
                row = {
                    "condition": name,
                    "temperature": temperature,
                    "extrapolated": extrapolated,
                    "beyond_data": beyond,
                }
                row |= {
                    "molecules": reserve.stored[0],
                    "at_least": reserve.at_least,
                    "molecules_needed": reserve.needed[1],
                }
                rows.append(row | _named("lifetime", interval(times * (1 if found.slower is None else found.slower))))
        return pd.DataFrame(rows)

    def strays(self, source: str) -> list[Warned]:
        rows = [
            (each.series.condition, row)
            for each in self.conditions
            for row in each.series.tubes.query("stray").itertuples()
        ]
        places = (f"line {row.line} ({f'{name}, ' * bool(name)}time {row.time:g})" for name, row in rows)
        text = (
            f"In {source}, these amounts are far from what the other tubes allow, and are left out: "
            f"{listed(places, 12)}. Check each for a slip or a failed well."
        )
        return [Warned.of("stray", dict.fromkeys(name for name, _ in rows), text)] * bool(rows)
