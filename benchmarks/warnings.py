"""How often each mishap gets its warning, and sound data get any: python -m benchmarks.warnings [SEEDS] [FIRST]"""

import sys
import tempfile
from collections import Counter
from pathlib import Path

from tests import mishaps

MIXUPS = {"copy", "swap", "order", "normalised", "jackpot", "design_file", "other_pool"}


def show(name, kinds):
    print(f"{name}: {dict(Counter(', '.join(sorted(each)) or 'none' for each in kinds))}", flush=True)


def main(seeds, folder):
    for shape in mishaps.SHAPES:
        show(f"Sound counts, {shape}", (mishaps.of_sound_counts(shape, seed) for seed in seeds))
    for name in mishaps.IN_COUNTS:
        print(f"Counts, {name}: noticed in {sum(mishaps.notices_in_counts(name, seed) for seed in seeds)}", flush=True)
    for name in mishaps.IN_READS:
        tables = (mishaps.profile_of(name, seed, folder).table("warnings") for seed in seeds)
        show(f"Reads, {name}", (MIXUPS & set(table["kind"]) for table in tables))
    for name, (_, fit) in mishaps.IN_TABLES.items():
        show(f"Tables, {name}", (mishaps.TABLE_KINDS & set(fit(seed).warnings["kind"]) for seed in seeds))


if __name__ == "__main__":
    count, first = (*map(int, sys.argv[1:]), *(100, 1000)[len(sys.argv) - 1 :])
    with tempfile.TemporaryDirectory() as scratch:
        main(range(first, first + count), Path(scratch))
