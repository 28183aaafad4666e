import random

import pytest

from damagepath.reads.bases import pack
from damagepath.reads.layout.flanks import SURE_SCORE, build_flanks, edges_of
from damagepath.reads.layout.model import FORWARD_HEAD, FORWARD_TAIL, Anchor, Side


@pytest.mark.parametrize("letters", ["ACGT", "AC", "AAAAAC"])
@pytest.mark.parametrize("side", [FORWARD_TAIL, FORWARD_HEAD])
def test_an_unharmed_anchor_is_found_where_a_plain_search_from_the_end_finds_it(side, letters):
    rng = random.Random(5)

    def bases(count):
        return "".join(rng.choices(letters, k=count))

    for length in range(SURE_SCORE, 25):
        anchor, sides = bases(length), [Side()] * 4
        sides[side] = Side((Anchor(anchor),))
        # Parts of the anchor lie beyond it, to mislead a search that skips.
        outwards = [
            bases(inner) + anchor + anchor[: rng.randrange(length)] + bases(outer)
            for inner in (0, 1, 30)
            for outer in range(40)
        ]
        outwards += [read + anchor[1:] for read in outwards] + [anchor]
        reads = [read[::-1] for read in outwards] if side == FORWARD_HEAD else outwards
        edges = edges_of(pack(reads), build_flanks(sides, shortest_insert=1000))
        assert edges.taken[:, side, 0].tolist() == [len(read) - read.rindex(anchor) for read in outwards]
        assert edges.anchored[:, side].all()
