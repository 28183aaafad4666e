"""Fixed sequences beside the insert: those that the settings give, and those that the reads show."""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from statistics import median

from damagepath.bundle import RESOURCES
from damagepath.files.yamlfiles import load_yaml
from damagepath.reads.bases import reverse_complement
from damagepath.reads.layout.flanks import SURE_SCORE
from damagepath.reads.layout.model import Anchor
from damagepath.settings.stages import AlignSettings

# A primer this long is recognised without the adapter behind it.
_WHOLE_PRIMER = 16
# Another kit's adapter is in use if this share of the flanks begin with it, by at least so many bases.
_KIT_SHARE, _KIT_BASES = 0.02, 3
# An anchor is looked for this near the insert, in so many flanks.
_REACH, _FLANKS_SEARCHED = 80, 600
_MOST_ANCHORS = 4
_LOWEST_SHARE, _FEWEST_READS = 0.02, 3
# A base belongs to a fixed sequence if this share of the reads agree on it.
_AGREEMENT = 0.65
# A word with fewer different triplets is a repeat, which marks no one place.
_FEWEST_TRIPLETS = 6


@cache
def kits() -> dict[str, list[str]]:
    """The adapters of each known kit, by its name. The first kit is the usual one."""
    return load_yaml(RESOURCES / "adapters.yaml")


def given_anchors(settings: AlignSettings, tails: Sequence[str]) -> list[tuple[Anchor, ...]]:
    """For each side, what the settings expect there, with the known adapters that the `tails` show."""
    left, right = settings.left_primer.upper(), settings.right_primer.upper()
    usual, *others = kits().values()
    adapters = [adapter.upper() for adapter in settings.adapters] + usual
    behind = [
        tail[len(primer) :] for primer in {left, right} for tail in tails if len(tail) - len(primer) >= _KIT_BASES
    ]
    for adapter in (adapter for kit in others for adapter in kit):
        if sum(adapter.startswith(tail[:SURE_SCORE]) for tail in behind) > _KIT_SHARE * len(tails):
            adapters.append(adapter)
    sides = []
    for head, tail in ((left, right), (reverse_complement(right), reverse_complement(left))):
        sides.append([tail] if len(tail) >= _WHOLE_PRIMER else [tail + adapter for adapter in adapters])
        sides.append([head[::-1]] if head else [])
    return [tuple(map(Anchor, side)) for side in sides]


def find_anchors(flanks: Sequence[str]) -> list[Anchor]:
    """The fixed sequences nearest the insert, commonest first."""
    left = [flank[:_REACH] for flank in flanks[:: len(flanks) // _FLANKS_SEARCHED + 1]]
    total = len(left)
    anchors: list[Anchor] = []
    while len(anchors) < _MOST_ANCHORS and (word := _nearest_common_word(left, _LOWEST_SHARE * total)):
        carriers = [flank.partition(word) for flank in left if word in flank]
        inwards = consensus([before[::-1] for before, _, _ in carriers], len(carriers))
        sequence = inwards[::-1] + word + consensus([after for _, _, after in carriers], _FEWEST_READS)
        # A flank with an error in the word still has another of the sequence's words.
        words = _words(sequence[: 4 * SURE_SCORE]) | {word}
        others = [flank for flank in left if words.isdisjoint(_words(flank))]
        anchors.append(Anchor(sequence, (len(left) - len(others)) / total))
        left = others
    return anchors


def consensus(texts: Sequence[str], quorum: int) -> str:
    """The letters that most texts begin with. Those that have ended count against it only below the `quorum`."""
    letters = ""
    while texts := [text for text in texts if len(text) > len(letters)]:
        letter, count = Counter(text[len(letters)] for text in texts).most_common(1)[0]
        if count < _AGREEMENT * max(len(texts), quorum) or letter == "N":
            break
        letters += letter
        texts = [text for text in texts if text[len(letters) - 1] == letter]
    return letters


def _nearest_common_word(flanks: Sequence[str], fewest: float) -> str:
    counts = Counter(word for flank in flanks for word in _words(flank))
    floor = max(fewest, _FEWEST_READS)
    common = {word: count for word, count in counts.items() if count >= floor and _marks_one_place(word)}
    if not common:
        return ""
    # A random base beside a fixed sequence makes words that are a quarter as common.
    leaders = sorted(word for word, count in common.items() if count >= _AGREEMENT * max(common.values()))
    return min(leaders, key=lambda word: median(flank.index(word) for flank in flanks if word in flank))


def _marks_one_place(word: str) -> bool:
    return "N" not in word and len({word[k : k + 3] for k in range(len(word) - 2)}) >= _FEWEST_TRIPLETS


def _words(text: str) -> set[str]:
    return {text[k : k + SURE_SCORE] for k in range(len(text) - SURE_SCORE + 1)}
