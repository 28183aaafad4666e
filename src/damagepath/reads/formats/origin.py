"""What is known about a read file from outside it, and what reading it brought to light."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

# Which reads of its pairs a file is to give.
Mates = Literal["first", "second", "both"]


@dataclass
class Origin:
    # Each sequence that a CRAM file may have been aligned to, by its name; several may share one.
    references: Callable[[], list[tuple[str, str]]] = list
    # Where those come from, for messages.
    reference_source: str = "the designs"
    # Reads or pairs that were left out, because the sequencer flagged them as failing its quality control.
    failed_qc: int = 0
    # Reads that were left out, because a duplex read stands for them.
    duplex_parents: int = 0
    # Whether the file's qualities were Phred+64.
    old_qualities: bool = False
