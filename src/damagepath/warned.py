"""A warning, as every check makes it and the table `warnings` holds it."""

from collections.abc import Iterable
from typing import NamedTuple


class Warned(NamedTuple):
    kind: str
    # The libraries or columns.
    about: str
    # The evidence, what it does to the results, and what to do.
    text: str

    @classmethod
    def of(cls, kind: str, names: Iterable[object], text: str) -> "Warned":
        return cls(kind, ", ".join(dict.fromkeys(map(str, names))), text)
