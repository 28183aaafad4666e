"""The table of how much DNA is left, by qPCR or the like. The workflow reads it at start-up, so it imports little."""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from pathlib import Path
from statistics import linear_regression

from damagepath.errors import DamagepathError, listed, suggestion
from damagepath.files.textfiles import ROW_NAMES, Sheet, as_sheet, check_decoded, check_readable, plain_name, read_rows
from damagepath.files.textnumbers import MISSING, check_decimal_marks, is_number, to_float
from damagepath.settings.stages import AmountSettings

_COLUMNS = ("time", "amount", "ct", "condition", "tube", "temperature", "medium", "efficiency", "time_unit")
_ALIASES = {"cq": "ct", "cp": "ct", "concentration": "amount", "quantity": "amount", "replicate": "tube"}
_NOTES = {"note", "notes", "comment", "comments", "description", "remark", "remarks", "well", ROW_NAMES, "unnamed_1"}
_NUMBERS = ("time", "amount", "ct", "temperature", "efficiency")
_UNIT = re.compile(r"(.+?)\s*[(\[](.*)[)\]]")
_NOT_FOUND = re.compile(r"(?i)undet(ermined|\.)?|no[ _]?(ct|cq|amp)|n\.?d\.?|not detected|(<|b|below)\s*l?lo[dq]|bdl")
_LIMIT = re.compile(r"([<>≤≥])=?\s*(\S+)")
_DEGREES = re.compile(r"\s*[°º]?\s*C$")
_NEARLY = 0.85


@dataclass(frozen=True)
class Amount:
    condition: str
    time: float
    # Its natural logarithm; or if it is `below` what can be detected, that of the limit.
    log: float
    below: bool
    tube: str
    line: int
    # NaN and empty where they are not given.
    temperature: float
    medium: str


@dataclass(frozen=True)
class Amounts:
    rows: list[Amount]
    time_unit: str
    notes: list[str]


@dataclass(frozen=True)
class _Cells:
    line: int
    place: str
    texts: dict[str, str]

    def has(self, column: str) -> bool:
        return self.texts.get(column, "").lower() not in MISSING

    def name(self, column: str) -> str:
        return " ".join(unicodedata.normalize("NFC", self.texts.get(column, "")).split())

    def number(self, column: str, text: str | None = None) -> float:
        if not is_number(text := self.texts[column] if text is None else text):
            raise DamagepathError(f"{self.place}: the {column} is '{self.texts[column]}'. Give a number, with no unit.")
        if (value := to_float(text)) < 0 and column != "temperature":
            raise DamagepathError(f"{self.place}: the {column} is {text}, which is negative. Correct it.")
        return value


def read_amounts(path: Path, conditions: Sequence[str], settings: AmountSettings) -> Amounts:
    """`conditions` are those of the sample sheet."""
    check_readable(path, "the table of amounts")
    sheet, unit = _find_sheet(path)
    table = [
        _Cells(row.line, f"{path}, line {row.line}", dict(zip(sheet.header, row.cells, strict=True)))
        for row in sheet.rows
    ]
    for name in (name for name in _NUMBERS if name in sheet.header):
        check_decimal_marks(path, ((row.line, row.texts[name].lstrip("<>=≤≥ ")) for row in table))
    by_ct = any(row.has("time") and row.has("ct") and not row.has("amount") for row in table)
    standards = [row for row in table if by_ct and not row.has("time") and row.has("ct") and row.has("amount")]
    measured = [row for row in table if row not in standards and row.has("ct" if by_ct else "amount")]
    notes = []
    if empty := [row.line for row in table if row not in standards and row not in measured]:
        notes.append(f"In {path.name}, rows without a value are left out: line {listed(empty)}.")
    per_cycle = _per_cycle(path, standards, settings, "efficiency" in sheet.header, notes) if by_ct else 0.0
    rows = _with_limits(path, [_amount(row, per_cycle) for row in measured], by_ct, per_cycle, settings)
    units = {row.name("time_unit") for row in table} - {""}
    if len(units) > 1:
        raise DamagepathError(f"{path}: the times are in {listed(sorted(units))}. Give them all in one unit.")
    return Amounts(_checked(path, rows, conditions), settings.time_unit or next(iter(units), unit), notes)


def _find_sheet(path: Path) -> tuple[Sheet, str]:
    """With its columns under our names, and the unit that the heading of the times gives."""
    rows = read_rows(path)
    for place, row in enumerate(rows):
        split = [_UNIT.fullmatch(text) or ("", text, "") for text in (cell.lstrip("# ") for cell in row.cells)]
        names = [_ALIASES.get(name := plain_name(each[1]), name) for each in split]
        if "time" in names and {"amount", "ct"} & set(names):
            body = [each for each in rows[place + 1 :] if not each.cells[0].startswith("#")]
            sheet = as_sheet(path, [replace(row, cells=names), *body], 0)
            for name in (name for name in sheet.header if name not in _COLUMNS and name not in _NOTES):
                check_decoded(path, [name])
                mend = suggestion(name, _COLUMNS)
                raise DamagepathError(f"{path}: unknown column '{name}'. {mend} Free text goes in a column `notes`.")
            return sheet, split[names.index("time")][2]
    raise DamagepathError(
        f"{path}: no header with the columns time and amount, or time and ct; the first row has "
        f"{listed(rows[0].cells)}. Begin with such a header."
    )


def _per_cycle(path: Path, standards: list[_Cells], settings: AmountSettings, own: bool, notes: list[str]) -> float:
    """The logarithm of what a cycle multiplies the DNA by."""
    if standards := [row for row in standards if is_number(row.texts["ct"]) and row.number("amount") > 0]:
        logs, cycles = [math.log(row.number("amount")) for row in standards], [row.number("ct") for row in standards]
        if len(set(logs)) < 2 or (slope := linear_regression(logs, cycles).slope) >= 0:
            raise DamagepathError(
                f"{path}: the standards, which are the rows without a time, need a lower Ct with more DNA."
            )
        notes.append(f"The standards in {path.name} give a PCR efficiency of {math.expm1(-1 / slope):.0%}.")
        return -1 / slope
    if settings.slope:
        return math.log(10) / abs(settings.slope)
    if not (settings.efficiency or own):
        notes.append(
            "Each PCR cycle is taken to double the DNA. Set `decay.efficiency` or `decay.slope` if you know better."
        )
    return _of_efficiency(settings.efficiency or 1.0, "`decay.efficiency`")


def _of_efficiency(value: float, place: str) -> float:
    """Labs write 95 % as 0.95, 95 or 1.95."""
    for lowest, highest, factor in ((0.5, 1.3, 1 + value), (1.5, 2.3, value), (50, 130, 1 + value / 100)):
        if lowest <= value <= highest:
            return math.log(factor)
    raise DamagepathError(f"{place}: an efficiency of {value:g} cannot be. Give it as a share, such as 0.95.")


def _amount(row: _Cells, per_cycle: float) -> Amount:
    """A limit that the cell does not give is NaN for now."""
    column = "ct" if per_cycle else "amount"
    if row.has("efficiency") and per_cycle:
        per_cycle = _of_efficiency(row.number("efficiency", row.texts["efficiency"].rstrip(" %")), row.place)
    limit = _LIMIT.fullmatch(text := row.texts[column])
    below = bool(_NOT_FOUND.fullmatch(text)) or bool(limit and limit[1] in (">≥" if per_cycle else "<≤"))
    value = 0.0 if _NOT_FOUND.fullmatch(text) else row.number(column, limit[2] if limit and below else text)
    log = math.nan if not value else -value * per_cycle if per_cycle else math.log(value)
    hot = row.number("temperature", _DEGREES.sub("", row.texts["temperature"])) if row.has("temperature") else math.nan
    if not -273.15 < hot < 200 and not math.isnan(hot):
        raise DamagepathError(f"{row.place}: the temperature is {hot:g}. Give it in degrees Celsius.")
    medium, degrees = row.name("medium"), "" if math.isnan(hot) else f"{hot:g}"
    described = f"{medium} {degrees}".strip() if medium or not degrees else f"{degrees} °C"
    condition = row.name("condition") if "condition" in row.texts else described
    return Amount(condition, row.number("time"), log, below or not value, row.name("tube"), row.line, hot, medium)


def _with_limits(
    path: Path, rows: list[Amount], by_ct: bool, per_cycle: float, settings: AmountSettings
) -> list[Amount]:
    """Where no limit of detection is given, the least that was detected stands for it."""
    if not (found := [row.log for row in rows if not row.below]):
        raise DamagepathError(f"{path}: no row has a measured amount. Add a row for each tube and time.")
    if given := settings.detection_limit:
        limit = -given * per_cycle if by_ct else math.log(given)
        return [row if row.log > limit else replace(row, log=limit, below=True) for row in rows]
    return [replace(row, log=min(found)) if math.isnan(row.log) else row for row in rows]


def _checked(path: Path, rows: list[Amount], conditions: Sequence[str]) -> list[Amount]:
    """Rows at time 0 that name no condition are the start of every condition that has none of its own."""
    names = list(dict.fromkeys(row.condition for row in rows if row.condition or row.time))
    if len(names) == 1 and (len(conditions) == 1 or not names[0]) and not (names[0] and conditions[0]):
        if len(conditions) > 1:
            raise DamagepathError(
                f"{path}: the sample sheet has several conditions. Add a column `condition` here too."
            )
        names, rows = list(conditions), [replace(row, condition=conditions[0]) for row in rows]
    if not names:
        raise DamagepathError(f"{path}: every row is at time 0. Add the amounts after storage.")
    whole = []
    for name in names:
        own = [row for row in rows if row.condition == name]
        if not name and len(names) > 1:
            line = next(row.line for row in own if row.time)
            raise DamagepathError(f"{path}, line {line}: no condition is named. Only rows at time 0 may be shared so.")
        if name not in conditions and (near := [each for each in conditions if _nearly(name, each, names)]):
            raise DamagepathError(
                f"{path}, line {own[0].line}: the condition '{name}' is not in the sample sheet, but '{near[0]}' is. "
                "Spell it the same in both, or give it a clearly different name."
            )
        if not any(row.time == 0 for row in own):
            own += [replace(row, condition=name) for row in rows if not row.condition]
        _check_series(path, f"the condition '{name}'" if name else "the series", own)
        whole += own
    return whole


def _check_series(path: Path, name: str, rows: list[Amount]) -> None:
    if not any(row.time == 0 and not row.below for row in rows):
        raise DamagepathError(
            f"{path}: {name} has no measured amount at time 0, so the share left is not known. Add one; a row at time "
            "0 without a condition serves them all."
        )
    if not any(row.time for row in rows):
        raise DamagepathError(f"{path}: {name} has amounts only at time 0. Add later ones, or remove it.")
    for column, values in (
        ("temperatures", {f"{row.temperature:g}" for row in rows if row.time}),
        ("media", {row.medium for row in rows if row.time}),
    ):
        if len(values := values - {"nan", ""}) > 1:
            raise DamagepathError(
                f"{path}: {name} has the {column} {listed(sorted(values))}. Give each its own condition."
            )


def _nearly(name: str, known: str, others: Sequence[str]) -> bool:
    """Another number makes another condition, and so does a longer name beside the known one."""
    one, other = (re.sub(r"[\W_]+", "", text.casefold()) for text in (name, known))
    same_numbers = re.findall(r"\d+", one) == re.findall(r"\d+", other)
    return one == other or (
        known not in others and same_numbers and SequenceMatcher(None, one, other).ratio() >= _NEARLY
    )
