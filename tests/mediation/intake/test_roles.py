import random
import re

from damagepath.names import natural_order


def test_names_sort_as_their_words_and_numbers_would():
    def plainly(name):
        return [int(part) if k % 2 else part for k, part in enumerate(re.split("([0-9]+)", name))], name

    rng = random.Random(0)
    names = ["".join(rng.choices("Mcgé_ 0019", k=rng.randrange(7))) for _ in range(5000)]
    assert sorted(names, key=natural_order) == sorted(names, key=plainly)
    assert sorted(["M10", "M2", "M"], key=natural_order) == ["M", "M2", "M10"]
