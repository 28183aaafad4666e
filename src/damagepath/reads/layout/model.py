"""A library's layout: for each end of a read on each strand, what lies between it and the design."""

from dataclasses import dataclass

# The four sides. A tail is the end that the sequencer reads last.
FORWARD_TAIL, FORWARD_HEAD, REVERSE_TAIL, REVERSE_HEAD = SIDES = range(4)
NEVER = 1 << 30


def is_head(side: int) -> bool:
    return bool(side & 1)


def same_design_end(side: int) -> int:
    """The side of the other strand at which the same end of the design lies."""
    return 3 - side


@dataclass(frozen=True)
class Anchor:
    """A fixed sequence that marks where the insert ends, written outwards from it."""

    sequence: str
    # Of the reads on its strand.
    share: float = 0.0


@dataclass(frozen=True)
class Side:
    anchors: tuple[Anchor, ...] = ()
    # The fewest and most bases between the insert and an anchor, and the read's end where it has no anchor.
    spacer: tuple[int, int] = (0, 0)
    overhang: tuple[int, int] = (0, 0)
    # Whether the insert may also end elsewhere, where no anchor shows its end.
    loose: bool = False
    # Whether a whole molecule has an anchor here, so that a read without one is garbled and not broken.
    marked: bool = False
    # Bases of the design that this library's reads leave out.
    cropped: int = 0
    # A read this long or longer that stops inside its design was cut, and its molecule goes on.
    cut_from: int = NEVER


@dataclass(frozen=True)
class Layout:
    sides: tuple[Side, ...]
    # Why reads that stop short count as damage or as unread.
    reason: str = ""
    warnings: tuple[str, ...] = ()
