"""A table as a statistics package keeps it: with labels for its codes, and columns that are no plain values."""

from dataclasses import dataclass, field

import pandas as pd

Labels = dict[float | str, str]


@dataclass(frozen=True)
class Labelled:
    table: pd.DataFrame
    # For a column of codes, the label of each.
    labels: dict[str, Labels] = field(default_factory=dict)


@dataclass(frozen=True)
class Unusable:
    """Fills a column that holds neither numbers nor text. It stops only a fit that uses that column."""

    holds: str
    mend: str

    def __str__(self) -> str:
        return self.holds


DATES = Unusable("dates or times of day", "Give numbers, such as days since the start of follow-up.")
