"""Sound experiments and tables of several shapes, and the same with one mishap each."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from damagepath import mediate, profile
from damagepath.mixups.counts import Counts
from damagepath.mixups.stage import of_counts
from damagepath.simulate.world import random_pool
from tests.helpers import fastq
from tests.independent import noisy_reads
from tests.simulators.molecules import Copying, copied_reads


@dataclass(frozen=True)
class Shape:
    designs: int = 1000
    replicates: int = 3
    times: tuple = (7,)
    # For each condition, the standard deviation of the log shares: half of its variance is the tube's own.
    drifts: tuple = (0.1, 0.4)
    depths: tuple = (60, 140)
    unevenness: float = 0.5
    gc_scatter: float = 0.05
    # Of the designs, by the last time; and per design in each tube.
    lost: float = 0.0
    molecules: float = 0.0


SHAPES = {
    "triplicates": Shape(),
    "duplicates, alike": Shape(replicates=2, drifts=(0.15, 0.15, 0.15), gc_scatter=0.15),
    "a series that loses designs": Shape(replicates=1, times=(7, 14, 28), drifts=(0.4,), lost=0.1),
    "shallow and uneven": Shape(designs=3000, depths=(2, 8), unevenness=1.0),
    "few molecules": Shape(molecules=2.5, times=(3, 7)),
    "a small deep pool": Shape(designs=60, depths=(2000, 9000), drifts=(0.02, 0.02), gc_scatter=0.01),
    "equal depth, no drift": Shape(depths=(100, 100), drifts=(0, 0), gc_scatter=0),
}


def experiment(shape, rng):
    gc, start = rng.standard_normal(shape.designs), rng.lognormal(0, shape.unevenness, shape.designs)
    gone, rows, reads = rng.random(shape.designs), [], []
    visits = [("", 0, 0.0, 0.0)]
    for k, drift in enumerate(shape.drifts):
        own = rng.normal(0, drift / 2**0.5, shape.designs)
        visits += [(f"c{k}", time, drift, own * time / max(shape.times)) for time in shape.times]
    for condition, time, drift, own in visits:
        for tube in range(shape.replicates):
            share = start * np.exp(
                own + rng.normal(0, drift / 2**0.5, shape.designs) + rng.normal(0, shape.gc_scatter) * gc
            )
            share *= gone >= shape.lost * time / max(shape.times)
            share = rng.poisson(shape.molecules * share / share.mean()) if shape.molecules else share
            reads.append(rng.multinomial(round(shape.designs * rng.uniform(*shape.depths)), share / share.sum()))
            rows.append((f"{condition or 'start'}-{time}-{tube}", time, "followup" if time else "baseline", condition))
    return Counts(pd.DataFrame(rows, columns=["library", "time", "role", "condition"]), np.array(reads), gc)


def _copied(reads, rng):
    reads[4] = reads[3]


def _part(reads, rng):
    reads[4] = rng.binomial(reads[3], 0.3)


def _swapped(reads, rng):
    reads[[5, 8]] = reads[[8, 5]]


def _reversed(reads, rng):
    reads[[0, -1]] = reads[[-1, 0]]


def _per_million(reads, rng):
    reads[:] = np.rint(1e6 * reads / reads.sum(axis=1, keepdims=True))


def _to_the_deepest(reads, rng):
    reads[:] = np.rint(reads * rng.uniform(1, 1.1) * reads.sum(axis=1).max() / reads.sum(axis=1, keepdims=True))


def _two_pools(reads, rng):
    first = rng.random(reads.shape[1]) < 0.3
    reads[:4, first], reads[4:, ~first] = rng.poisson(0.1, (4, first.sum())), 0


def _one_lacks_a_pool(reads, rng):
    reads[2, 700:] = 0


# Each one's kind of warning, the shape that it happens in, and the rows that the warning must name.
IN_COUNTS = {
    "a copy": ("copy", "triplicates", _copied, [3, 4]),
    "a part": ("copy", "triplicates", _part, [3, 4]),
    "two tubes": ("swap", "triplicates", _swapped, [5, 8]),
    "first and last": ("order", "a series that loses designs", _reversed, [0, 3]),
    "per million": ("normalised", "triplicates", _per_million, []),
    "to the deepest": ("normalised", "triplicates", _to_the_deepest, []),
    "two pools": ("other_pool", "triplicates", _two_pools, [0, 8]),
    "one lacks a pool": ("other_pool", "triplicates", _one_lacks_a_pool, [2]),
}


def of_sound_counts(shape, seed):
    return {each.kind for each in of_counts(experiment(SHAPES[shape], np.random.default_rng(seed)), None).warnings}


def notices_in_counts(name, seed):
    """Whether the mishap gets its own kind of warning, and no other."""
    (kind, shape, spoil, rows), rng = IN_COUNTS[name], np.random.default_rng(seed)
    counts = experiment(SHAPES[shape], rng)
    spoil(counts.reads, rng)
    found = of_counts(counts, None).warnings
    return {each.kind for each in found} == {kind} and all(counts.names[row] in found[0].about for row in rows)


def _flooded(pool, rng):
    clone = pool[7][:40] + pool[7][41:70] + "T" + pool[7][70:]
    return pool, noisy_reads(rng, pool, 4000, 0.003, 0.003) + noisy_reads(rng, [clone], 2000, 0, 0.001)


def _old_indices(pool, rng):
    draft = ["".join(rng.choice(list("ACGT"), 10)) + design[10:] for design in pool[:30]] + pool[30:]
    return draft, noisy_reads(rng, pool, 5000, 0.003, 0.003)


def _scattered_slips(pool, rng):
    places = rng.integers(10, 90, 50)
    draft = [design[:at] + "A" + design[at:] for design, at in zip(pool, places, strict=False)] + pool[50:]
    return draft, noisy_reads(rng, pool, 5000, 0.003, 0.003)


def _uneven(pool, rng):
    return pool, noisy_reads(
        rng, list(np.repeat(pool, np.ceil(rng.lognormal(1, 1.2, len(pool))).astype(int))), 5000, 0.005, 0.005
    )


IN_READS = {
    "a clone": ({"jackpot"}, _flooded),
    "old indices": ({"design_file"}, _old_indices),
    "scattered slips": ({"design_file"}, _scattered_slips),
    "uneven": (set(), _uneven),
    "noisy": (set(), lambda pool, rng: (pool, noisy_reads(rng, pool, 1500, 0.03, 0.02, 0.02))),
    **{
        f"{count} molecules": (
            set(),
            lambda pool, rng, n=count: (pool, copied_reads(pool, Copying(n, 20), rng.integers(9999))[0]),
        )
        for count in (1, 2, 5)
    },
}


def profile_of(name, seed, folder):
    designs, reads = IN_READS[name][1](random_pool(200, seed), np.random.default_rng(seed))
    (folder / "reads.fastq").write_text(fastq(reads))
    return profile(designs, folder / "reads.fastq")


def trial(seed, n=500, p=60, law="normal", effect=lambda x, m: 0.5 * m):
    """The first three mediators are true ones."""
    rng = np.random.default_rng(seed)
    x, age = rng.integers(0, 2, n) if law != "continuous" else rng.normal(0, 0.5, n), rng.normal(60, 8, n)
    noise = {"gamma": rng.gamma(1, 1, (n, p)) - 1, "heavy": rng.standard_t(5, (n, p)) / 1.3}
    m = noise.get(law, rng.standard_normal((n, p))) + 0.7 * np.outer(x, np.arange(p) < 3)
    death = rng.exponential(np.exp(-0.3 * x - effect(x, m[:, :3].sum(axis=1)) - 0.02 * (age - 60)))
    end = rng.uniform(0.2, 1.7, n)
    head = {"time": np.minimum(death, end), "status": 1 * (death <= end), "X": x, "age": age}
    return pd.DataFrame(head | {"weight": rng.normal(75, 12, n).round()} | {f"M{k}": m[:, k] + 10 for k in range(p)})


def fitted(table, **options):
    return mediate(table, "time", "status", "X", "M*", "age", c_index=False, **options)


def with_slip(table):
    return table.assign(M1=table["M1"].mask(table.index == 7, 100 * table["M1"]))


def unlogged(table):
    return table.assign(**np.exp(1.5 * table.filter(regex="^M")))


def below_limit(table, share=0.25):
    mediators = table.filter(regex="^M")
    return table.assign(**mediators.mask(mediators < mediators.quantile(share)))


def with_random_gaps(table, seed):
    mediators = table.filter(regex="^M")
    return table.assign(**mediators.mask(np.random.default_rng(seed).random(mediators.shape) < 0.15))


def softly_limited(table, seed, steepness=2):
    """Low values are only likelier to be missing."""
    mediators = table.filter(regex="^M")
    noise = np.random.default_rng(seed + 1).logistic(0, 1 / steepness, mediators.shape)
    return table.assign(**mediators.mask(mediators + noise < mediators.quantile(0.2)))


def with_half_the_limit(table):
    return (gapped := below_limit(table)).fillna(gapped.min() / 2)


def with_gaps_by_batch(table, seed):
    mediators = table.filter(regex="^M")
    chances = np.where(table[["X"]], 0.05, 0.3)
    return table.assign(**mediators.mask(np.random.default_rng(seed + 1).random(mediators.shape) < chances))


def with_true_zeros(table, seed):
    """In the mediators without an effect."""
    idle = table.filter(regex="^M").columns[3:]
    return table.assign(**np.exp(with_random_gaps(table, seed)[idle] / 3).fillna(0))


TABLE_KINDS = {"outlier", "skew", "detection_limit", "weights", "interaction"}
IN_TABLES = {
    "a slip": ({"outlier"}, lambda seed: fitted(with_slip(trial(seed)))),
    "intensities": ({"skew"}, lambda seed: fitted(unlogged(trial(seed)))),
    "a limit": ({"detection_limit"}, lambda seed: fitted(below_limit(trial(seed)), impute=True)),
    "a soft limit": ({"detection_limit"}, lambda seed: fitted(softly_limited(trial(seed), seed), impute=True)),
    "half the limit": ({"detection_limit"}, lambda seed: fitted(with_half_the_limit(trial(seed)))),
    "only in the exposed": ({"interaction"}, lambda seed: fitted(trial(seed, 800, effect=lambda x, m: 0.5 * x * m))),
    "normal": (set(), lambda seed: fitted(trial(seed))),
    "wide, a continuous exposure": (set(), lambda seed: fitted(trial(seed, 300, 1000, "continuous"))),
    "skewed by nature, with gaps": (
        set(),
        lambda seed: fitted(with_random_gaps(trial(seed, law="gamma"), seed), impute=True),
    ),
    "more gaps in the unexposed": (set(), lambda seed: fitted(with_gaps_by_batch(trial(seed), seed), impute=True)),
    "true zeros": (set(), lambda seed: fitted(with_true_zeros(trial(seed), seed))),
    "heavy tails": (set(), lambda seed: fitted(trial(seed, law="heavy"))),
}
