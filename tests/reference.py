"""Slow, plain versions of what the read stage computes. They share no code with it."""

from Bio import Align
from Bio.Seq import reverse_complement
from rapidfuzz.distance import Levenshtein


def nearest(designs, insert):
    """The smallest distance on either strand, and every design at that distance."""
    turned = reverse_complement(insert)
    distances = [min(Levenshtein.distance(design, read) for read in (insert, turned)) for design in designs]
    return min(distances), [k for k, distance in enumerate(distances) if distance == min(distances)]


def cheapest_cost(design, insert):
    aligner = Align.PairwiseAligner(mode="global", match_score=0, mismatch_score=-6)
    aligner.open_deletion_score, aligner.extend_deletion_score = -5, -2
    aligner.open_insertion_score, aligner.extend_insertion_score = -8, -3
    return -aligner.score(design, insert)


def cost_of(errors):
    return sum(6 if kind[0] == "T" else 5 + 3 * size if kind == "ins" else 3 + 2 * size for kind, _, size, _ in errors)


def explains(design, insert, errors):
    """Whether the errors, and nothing else, turn the design into the insert."""
    i = j = 0
    for kind, position, size, _ in errors:
        position += kind == "ins"
        if position < i or design[i:position] != insert[j : j + position - i]:
            return False
        i, j = position, j + position - i
        if kind[0] == "T" and (design[i] == insert[j] or (kind == "Ti") != is_transition(design[i], insert[j])):
            return False
        i, j = i + size * (kind != "ins"), j + size * (kind[0] != "d")
    return design[i:] == insert[j:]


def is_transition(base, other):
    return {base, other} in ({"A", "G"}, {"C", "T"})


def lone_errors(design):
    """Every read with one error, and the call that it should get, with all its places found by trying."""
    for position, base in enumerate(design):
        for other in sorted(set("ACGT") - {base}):
            kind = "Ti" if is_transition(base, other) else "Tv"
            yield design[:position] + other + design[position + 1 :], (kind, position, 1, 1)
    for size in (1, 2, 5):
        reads = [design[:position] + design[position + size :] for position in range(len(design) - size + 1)]
        for read in reads:
            yield read, ("del" if size == 1 else "delrun", reads.index(read), size, reads.count(read))
    for base in "ACGT":
        reads = [design[:position] + base + design[position:] for position in range(len(design) + 1)]
        for read in reads:
            yield read, ("ins", reads.index(read) - 1, 1, reads.count(read))


def damaged(sequence, errors, rng):
    """Errors at distinct, random places: substitutions, deletions and some insertions."""
    bases = list(sequence)
    for position in rng.sample(range(len(bases)), errors):
        base = bases[position]
        changed = rng.choice(sorted(set("ACGT") - {base}))
        bases[position] = rng.choices([changed, "", base + rng.choice("ACGT")], [0.45, 0.45, 0.1])[0]
    return "".join(bases)
