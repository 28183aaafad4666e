"""Which column of a table plays which part."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import translate

from damagepath.errors import UsageError, listed, suggestion
from damagepath.files.textfiles import UNDECODED, check_decoded

Columns = str | Sequence[str] | None


@dataclass(frozen=True)
class Roles:
    time: str
    event: str
    exposure: str
    mediators: list[str]
    covariates: list[str]
    categorical: list[str]
    strata: tuple[str, ...] = ()
    entry: str | None = None

    @property
    def others(self) -> list[str]:
        """The columns that are no mediators."""
        return [self.time, self.event, self.exposure, *self.covariates, *self.strata, *filter(None, [self.entry])]


def assign_roles(
    names_in_table: list[str],
    time: str,
    event: str,
    exposure: str,
    mediators: Columns,
    covariates: Columns,
    categorical: Columns,
    strata: Columns = None,
    entry: str | None = None,
) -> Roles:
    """Resolve names and patterns. A pattern passes over the columns that another role names outright."""
    wanted = {"time": time, "event": event, "exposure": exposure, "mediators": mediators, "covariates": covariates}
    wanted |= {"strata": strata} | ({} if entry is None else {"entry": entry})
    columns = Counter(names_in_table)
    requests = {role: _requests(value, columns) for role, value in wanted.items()}
    named = {name for texts in requests.values() for name in texts if name in columns}
    found = {role: _match(role, texts, columns, named) for role, texts in requests.items()}

    # A covariate's effect on the hazard is part of its stratum's baseline, and strata adjust the mediators too.
    found["covariates"] = [name for name in found["covariates"] if name not in found["strata"]]
    owner: dict[str, str] = {}
    for role, names in found.items():
        if role in ("time", "event", "exposure", "entry") and len(names) != 1:
            mend = " For delayed entry, give the start as --entry and the end as --time." * (role == "time")
            raise UsageError(f"{role} must be one column, but matches {len(names)}: {listed(names)}.{mend}")
        for name in names:
            if owner.setdefault(name, role) != role:
                raise UsageError(f"Column '{name}' is given as {owner[name]} and as {role}. Give it one role.")
            if UNDECODED in name:
                check_decoded("A column's name", [name])
            if columns[name] > 1:
                raise UsageError(f"Two columns are named '{name}'. Rename or remove one.")
    if not found["mediators"]:
        raise UsageError("No mediators are given. Name columns, or give a pattern such as 'M*'.")
    factors = _match(
        "categorical", _requests(categorical, columns), Counter(found["covariates"] + found["strata"]), set()
    )
    (time,), (event,), (exposure,) = found["time"], found["event"], found["exposure"]
    entry = next(iter(found.get("entry", [])), None)
    return Roles(time, event, exposure, found["mediators"], found["covariates"], factors, tuple(found["strata"]), entry)


def match_names(role: str, wanted: Columns, names: list[str]) -> list[str]:
    return _match(role, _requests(wanted, Counter(names)), Counter(names), set())


def _requests(value: Columns, columns: Counter[str]) -> list[str]:
    texts = [] if value is None else [value] if isinstance(value, str | int) else list(value)
    parts = []
    for text in map(str, texts):
        parts += [text] if text in columns else [part.strip() for part in text.split(",") if part.strip()]
    return parts


def _mend(request: str, columns: Counter[str]) -> str:
    if not request.isascii():
        check_decoded("A column's name", columns)
    return suggestion(request, columns)


def _match(role: str, requests: list[str], columns: Counter[str], named: set[str]) -> list[str]:
    matched: set[str] = set()
    for request in requests:
        names = [request] if request in columns else _like(request, columns, named)
        if not names:
            raise UsageError(f"No column matches '{request}', given as {role}. {_mend(request, columns)}")
        matched.update(names)
    return list(filter(matched.__contains__, columns)) if len(matched) > 1 else list(matched)


def _like(pattern: str, columns: Counter[str], named: set[str]) -> list[str]:
    """In the pattern's own case if any name has that."""
    if exact := [name for name in filter(re.compile(translate(pattern)).match, columns) if name not in named]:
        return exact
    fits = re.compile(translate(pattern.lower())).match
    return [name for name in columns if name not in named and fits(name.lower())]
