"""Libraries that have changed places."""

from collections.abc import Iterator

import numpy as np
from scipy.linalg import orth

from damagepath.errors import listed
from damagepath.experiment.accounting import library_rows
from damagepath.mixups.counts import Counts, squared_distances
from damagepath.sources.conditions import conditions_of
from damagepath.warned import Warned

# Standard errors over designs. And the squared distance between two groups, over that between their own tubes.
_SURE, _DISTINCT = 5.0, 0.5
# Real tubes also differ along shared patterns, so groups must differ by this much in their log shares.
_LEAST_APART = 0.07
# Designs count as absent only if the other library's share would give them so many reads.
_MANY_READS, _FEWEST_RETURNS, _SURE_RETURNS = 10, 8, 4.0


def swaps(counts: Counts) -> list[Warned]:
    """Judged by what libraries have in common, since a noisy tube is far from all others, and a quiet one near."""
    if np.count_nonzero(np.bincount(counts.groups) > 1) < 2:
        return []
    counts = counts.thinned()
    resemblance, found = _Resemblance(counts), []
    groups, named = counts.groups.copy(), set[int]()
    for _ in range(len(groups) // 2):
        pair = resemblance.best_swap(groups)
        if pair is None or named & set(pair):
            break
        found.append(_swap_warning(counts, pair))
        groups[list(pair)] = groups[list(pair[::-1])]
        named.update(pair)
    for row, group in resemblance.strays(groups, named):
        name, others = counts.names[row], [counts.names[k] for k in np.flatnonzero(groups == group)]
        text = (
            f"Library {name} has the shares of {listed(others, 4)}, and not those of its own replicates. If its label "
            "is wrong, it blurs the difference between those groups. Check its file and its row of the sample sheet."
        )
        found.append(Warned.of("swap", [name, *others], text))
    return found


def _swap_warning(counts: Counts, pair: tuple[int, int]) -> Warned:
    names, groups = counts.names, counts.groups
    mates = [names[k] for k in np.flatnonzero(np.isin(groups, groups[list(pair)])) if k not in pair]
    # With two tubes in each group, swapping the other two gives the same groups.
    rivals = mates * (len(mates) == 2)
    or_else = f", or else {' and '.join(rivals)}" * bool(rivals)
    text = (
        f"Libraries {names[pair[0]]} and {names[pair[1]]} seem to have changed places{or_else}. "
        "Each has the shares of the other's replicates. That blurs the difference between their groups. Check their "
        "labels, and correct the sample sheet."
    )
    return Warned.of("swap", [*(names[k] for k in pair), *rivals], text)


class _Resemblance:
    def __init__(self, counts: Counts) -> None:
        # Weights from the mean share would follow the noise of the shallow libraries, and set those apart.
        usual = counts.reads.sum(axis=0) / counts.totals.sum()
        scale = np.sqrt(np.maximum(usual, np.median(usual)))
        # Each PCR has a bias of its own with GC content, by which unrelated tubes can agree.
        basis = orth(np.column_stack([np.ones_like(usual), counts.gc, counts.gc**2]) * (usual / scale)[:, None])
        rows = (counts.shares - usual) / scale
        self._rows = rows - rows @ basis @ basis.T
        noise = (counts.shares / counts.totals / scale**2).sum(axis=1)
        self._distances = squared_distances(self._rows) - np.add.outer(noise, noise)
        np.fill_diagonal(self._distances, 0)

    def best_swap(self, groups: np.ndarray) -> tuple[int, int] | None:
        """The two libraries whose exchange brings their groups together most, if it clearly does."""
        member = groups[:, None] == np.arange(groups.max() + 1)
        sums, others = (self._distances @ member)[:, groups], member.sum(axis=0)[groups] - 1
        moved = (sums - self._distances) / np.maximum(others, 1)
        own = sums.diagonal() / np.maximum(others, 1)
        # Twice the squared distance between the groups, if they were swapped.
        gains = np.add.outer(own, own) - moved - moved.T
        gains[(groups[:, None] == groups) | np.logical_or.outer(others == 0, others == 0)] = 0
        gains[gains < np.maximum(_DISTINCT * (moved + moved.T), 2 * _LEAST_APART**2)] = 0
        for place in np.argsort(-gains, axis=None)[: 2 * len(groups)]:
            one, other = map(int, np.unravel_index(place, gains.shape))
            if gains[one, other] <= 0:
                break
            rest = [np.setdiff1d(np.flatnonzero(groups == groups[k]), k) for k in (one, other)]
            if _is_sure((self._rows[one] - self._rows[other]) * self._way(rest[0], rest[1])):
                return one, other
        return None

    def strays(self, groups: np.ndarray, named: set[int]) -> Iterator[tuple[int, int]]:
        """Libraries that lie with another group, though none of that group has taken their place."""
        members = {int(group): np.flatnonzero(groups == group) for group in np.flatnonzero(np.bincount(groups) > 1)}
        spread = {group: self._within(rows) for group, rows in members.items()}
        to_groups = np.array(
            [self._distances[:, rows].mean(axis=1) - spread[group] / 2 for group, rows in members.items()]
        )
        for row in (row for row, group in enumerate(groups) if len(members.get(group, ())) > 2 and row not in named):
            own, nearest = np.setdiff1d(members[groups[row]], row), list(members)[to_groups[:, row].argmin()]
            if nearest == groups[row]:
                continue
            theirs, within = members[nearest], (self._within(own) + spread[nearest]) / 2
            apart = self._distances[np.ix_(own, theirs)].mean() - within
            gain = self._distances[row, own].mean() - self._within(own) / 2 - to_groups[:, row].min()
            middle = (self._square(theirs) - self._square(own)) / 2
            if (
                apart > max(_DISTINCT * within, _LEAST_APART**2)
                and gain > 0.7 * apart
                and _is_sure(self._rows[row] * self._way(own, theirs) - middle)
            ):
                yield row, nearest

    def _within(self, rows: np.ndarray) -> float:
        return float(self._distances[np.ix_(rows, rows)].sum() / (len(rows) * (len(rows) - 1)))

    def _way(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        return self._rows[end].mean(axis=0) - self._rows[start].mean(axis=0)

    def _square(self, rows: np.ndarray) -> np.ndarray:
        """Of a group's mean. Products of different libraries leave out the noise of each."""
        own = self._rows[rows]
        return (own.sum(axis=0) ** 2 - (own**2).sum(axis=0)) / (len(rows) * (len(rows) - 1))


def _is_sure(parts: np.ndarray) -> bool:
    return bool(parts.sum() > _SURE * np.linalg.norm(parts - parts.mean()))


def disorder(counts: Counts) -> list[Warned]:
    """Storage only loses designs. Chance makes as many vanish as return, so the two are held against each other."""
    counts, found = counts.thinned(), dict[str, tuple[float, str, float]]()
    place = {name: k for k, name in enumerate(counts.names)}
    for condition in conditions_of(library_rows(counts.libraries)):
        later = [place[name] for name in condition.with_role("followup")]
        for name in condition.with_role("baseline") if later else ():
            returned, lost = _absences(counts, place[name], later)
            best = int(np.argmax(returned - lost))
            if returned[best] - lost[best] > max(_SURE_RETURNS * np.sqrt(returned[best] + lost[best]), _FEWEST_RETURNS):
                found[name] = max(found.get(name, (0, "", 0)), (returned[best], counts.names[later[best]], lost[best]))
    return [
        Warned.of(
            "order",
            [name, other],
            f"Designs come back in storage: about {returned:,.0f} that are common in {other} have no read in the "
            f"baseline {name}, against {lost:,.0f} the other way. The two may have changed places, or {name} came from "
            "very few molecules. Changes from this baseline may then be reversed or false. Check the times in the "
            "sample sheet.",
        )
        for name, (returned, other, lost) in found.items()
    ]


def _absences(counts: Counts, first: int, later: list[int]) -> tuple[np.ndarray, np.ndarray]:
    """For each later library, at the lower depth of the two: the designs that only it has, and those that it lacks."""
    depth = np.minimum(counts.totals[first], counts.totals[later])

    def only(having: int | list[int], lacking: int | list[int]) -> np.ndarray:
        few = np.broadcast_to(counts.reads[lacking], (len(later), counts.reads.shape[1]))
        row, design = np.nonzero((counts.shares[having] * depth >= _MANY_READS) & (counts.shares[lacking] * depth < 5))
        return np.bincount(row, (1 - depth / counts.totals[lacking]).ravel()[row] ** few[row, design], len(later))

    return only(later, first), only(first, later)
