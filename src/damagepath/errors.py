"""Failures that a user can mend, which are shown as one message without a traceback."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

_DEFAULT_NAME = re.compile(r"\b([Ll]ibrary|In(?= library,)) library(?![\w-])")


class DamagepathError(ValueError):
    """Bad data. The message names the file or column, the cause and the mend."""

    exit_code = 1

    def __str__(self) -> str:
        return without_default_name(super().__str__())


class UsageError(DamagepathError):
    """A wrong option or setting."""

    exit_code = 2


def listed(names: Iterable[object], most: int = 8) -> str:
    """Names for a message, cut short where there are many."""
    texts = [str(name) for name in names]
    if len(texts) <= most + 1:  # "and 1 more" would take as much room as the name
        return ", ".join(texts)
    return f"{', '.join(texts[:most])} and {len(texts) - most:,} more"


def without_default_name(text: str) -> str:
    """Reads that are given without a sample sheet are the library `library`."""
    return _DEFAULT_NAME.sub(
        lambda found: {"Library": "The", "library": "the"}.get(found[1], f"{found[1]} the") + " library", text
    )


def suggestion(name: str, known: Iterable[str]) -> str:
    """The likely mend for a name that is not among the known ones."""
    choices = list(known)
    by_lower_case = {choice.lower(): choice for choice in choices}
    close = get_close_matches(name.lower(), by_lower_case, n=1)
    return f"Did you mean '{by_lower_case[close[0]]}'?" if close else f"Choose from: {listed(choices, 20)}."
