"""How many damaged reads of the real pool find their design, by the number of errors planted."""

import random

import pandas as pd
from Bio.Seq import reverse_complement
from rapidfuzz.distance import Levenshtein

from benchmarks.common import real_pool
from tests.helpers import align, raw
from tests.reference import damaged

if __name__ == "__main__":
    designs, rng = list(real_pool()[0]["sequence"]), random.Random(2026)
    reads = pd.DataFrame({"errors": [count for count in range(4, 31) for _ in range(5000)]})
    origins = rng.choices(range(len(designs)), k=len(reads))
    inserts = [damaged(designs[origin], count, rng) for origin, count in zip(origins, reads["errors"], strict=True)]
    hits, _ = align(designs, [raw(reverse_complement(insert) if rng.random() < 0.5 else insert) for insert in inserts])
    reads["right design"] = (hits["status"] == "assigned") & (hits["design"] == origins)
    reads["exact distance"] = hits["distance"] == list(
        map(Levenshtein.distance, (designs[k] for k in origins), inserts)
    )
    print(100 * reads.groupby(pd.cut(reads.pop("errors"), [3, 20, 25, 30]), observed=True).mean())
