"""Whether a library's reads fit the pool at all."""

from collections import Counter

import numpy as np

from damagepath.errors import DamagepathError
from damagepath.reads.alignment.hits import STATUSES
from damagepath.reads.tally import Tally

# If most reads are further than this from their designs, the designs are not what was sequenced.
_PLAUSIBLE_DISTANCE = 0.15


def check_fit(tally: Tally, source: str, min_assigned: float) -> None:
    """Stop if the reads do not fit the designs. `source` names the library and its files."""
    if cause := misfit(tally, source, min_assigned):
        raise DamagepathError(cause)


def misfit(tally: Tally, source: str, min_assigned: float) -> str:
    """Why the reads do not fit the designs, or nothing."""
    if tally.first_batch is None:
        return f"{source}: the file has no reads. Check the path, or copy it again."
    counts, total = dict(zip(STATUSES, tally.statuses, strict=True)), tally.statuses.sum()
    assigned, lengths = counts["assigned"], tally.index.lengths
    far = np.arange(tally.by_distance.shape[1]) > _PLAUSIBLE_DISTANCE * lengths[:, None]
    # Fragments, chimeras and ties between twins are of the pool, so a badly decayed library goes on.
    tied = counts["ambiguous"] * (tally.index.hidden.designs_with_twins > 0)
    if assigned == 0 or assigned + tally.fragments + tally.chimeras + tied < min_assigned * total:
        problem = f"only {assigned / total:.1%} of {total:,} reads belong to a design"
    elif min_assigned and tally.by_distance[far].sum() > assigned / 2 and tally.fragments < assigned / 4:
        problem = f"most reads differ from their design in over {_PLAUSIBLE_DISTANCE:.0%} of its bases"
    else:
        return ""
    inserts = tally.first_batch.insert_lengths
    if counts["unmerged"] > total / 4:
        mend = "The mates do not overlap; set `reads.mates` to r1."
    elif counts["too_short"] > total / 4 or np.median(inserts) < 0.85 * np.median(lengths):
        mend = (
            "The reads are too short: each must hold half of its design. Merge the pairs with `reads.mates: merge`, "
            "or cut the designs down to the part that was sequenced."
        )
    else:
        mend = (
            "Check that reads and designs are of the same pool. Under `reads.layout: as_given`, also set "
            "`reads.left_primer` and `reads.right_primer` to any primers around the designs."
        )
    commonest = Counter(tally.first_batch.unassigned).most_common(3)
    examples = "".join(f"\n  {count:,} x {read[:160]}" for read, count in commonest)
    return (
        f"{source}: {problem} ({', '.join(f'{count:,} {status}' for status, count in counts.items() if count)}). "
        f"Inserts have {inserts.min()} to {inserts.max()} bases, and designs {lengths.min()} to {lengths.max()}. "
        + mend
        + (f"\nThe commonest of the first unassigned reads:{examples}" if examples else "")
    )
