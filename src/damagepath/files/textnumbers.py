"""Numbers as people write them, with a decimal point or a decimal comma."""

import re
from collections.abc import Iterable
from pathlib import Path

from damagepath.errors import DamagepathError

MISSING = frozenset({"", "na", "n/a", "nan", "null", "#n/a", "."})
_NUMBER = re.compile(r"[-+\u2212]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?")
# With both marks, or with several groups, the thousands are beyond doubt.
_GROUPED_BY_COMMAS = re.compile(r"[-+\u2212]?[1-9][0-9]{0,2}((,[0-9]{3})+\.[0-9]+|(,[0-9]{3}){2,})")
_GROUPED_BY_POINTS = re.compile(r"[-+\u2212]?[1-9][0-9]{0,2}(\.[0-9]{3})+,[0-9]+")
# 1,234 is a decimal in Zurich and a whole number in London.
_MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}")


def is_number(text: str) -> bool:
    return any(form.fullmatch(text) for form in (_NUMBER, _GROUPED_BY_COMMAS, _GROUPED_BY_POINTS))


def to_float(text: str) -> float:
    """The value of a cell that passed `is_number` and `check_decimal_marks`."""
    if "," in text:
        text = text.replace("," if _GROUPED_BY_COMMAS.fullmatch(text) else ".", "")
    return float(text.replace(",", ".").replace("\u2212", "-"))


def check_decimal_marks(path: Path, cells: Iterable[tuple[int, str]]) -> None:
    """Refuse commas in numbers unless the file shows them to be decimal ones. Cells are (line, text)."""
    doubtful, decimal_comma, point = None, False, None
    for line, text in cells:
        if _GROUPED_BY_COMMAS.fullmatch(text):
            continue
        if "," in text and is_number(text):
            if _MAYBE_THOUSANDS.fullmatch(text):
                doubtful = doubtful or (line, text)
            else:
                decimal_comma = True
        elif "." in text and point is None and _MAYBE_THOUSANDS.fullmatch(text.replace(".", ",")):
            point = (line, text)
    unclear = point if decimal_comma else doubtful
    if unclear:
        raise DamagepathError(
            f"{path}, line {unclear[0]}: '{unclear[1]}' could have a decimal mark or a thousands separator. "
            "Save numbers without thousands separators, and with a decimal point."
        )
