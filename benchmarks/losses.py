"""What is claimed with `cohort.failure: recovery`, in simulated series: python -m benchmarks.losses [SEEDS]"""

import sys
import tempfile
from collections import Counter
from pathlib import Path

from tests.recovery.worlds import analyse, claims, false_claims
from tests.simulators.losses import KINDS

if __name__ == "__main__":
    seeds = range(5000, 5000 + int((sys.argv[1:] or [50])[0]))
    for kind in KINDS:
        found = []
        for seed in seeds:
            with tempfile.TemporaryDirectory() as folder:
                found.append(claims(analyse(Path(folder), kind, seed)))
        wrong = sum(bool(false_claims(kind, each)) for each in found)
        print(
            f"{kind}: {wrong} of {len(seeds)} with a false claim; {Counter(c for each in found for c in each)}",
            flush=True,
        )
