"""The order in which people expect names."""

import re
from string import digits

_DIGITS = re.compile("[0-9]+")


def natural_order(name: str) -> str:
    """A sort key under which M2 comes before M10. It is one string, since a list for each of a million is slow."""
    stem = name.rstrip(digits)
    if stem != name and stem.isalpha():  # as most names are, such as cg00000029
        return f"{stem}{_by_size(name[len(stem) :])}\0\0{name}"
    return _DIGITS.sub(lambda number: _by_size(number[0]), name) + f"\0\0{name}"


def _by_size(number: str) -> str:
    number = number.lstrip("0")
    return f"\0{chr(len(number) + 1)}{number}"
