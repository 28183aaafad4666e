"""What a warning does to the answers of a first screen."""

from collections.abc import Iterable
from dataclasses import replace

from damagepath.errors import listed
from damagepath.report.text.answers import FirstScreen
from damagepath.warned import Warned

# For each kind: the topics of the answers that it undermines, and why it does.
_UNDERMINES = {
    "copy": ({"change"}, "some libraries hold the same reads"),
    "swap": ({"change", "failure"}, "libraries may have changed places"),
    "order": ({"change", "failure"}, "the baseline may be the wrong library"),
    "normalised": ({"coverage"}, "the counts are normalised"),
    "jackpot": ({"errors", "molecules", "change", "failure"}, "a few designs flood the reads"),
    "design_file": ({"errors", "molecules", "failure", "recovery"}, "the design file does not match the reads"),
    "other_pool": ({"change", "failure", "recovery"}, "the libraries hold different pools"),
    "outlier": ({"split", "mediators"}, "a wild value distorts the fit"),
    "skew": ({"split", "mediators"}, "mediators are strongly skewed"),
    "weights": ({"risk", "split"}, "the sample's weights are not used"),
    "interaction": ({"split"}, "the mediators' effect depends on the exposure"),
}


def with_doubts(screen: FirstScreen, warnings: Iterable[Warned]) -> FirstScreen:
    kinds = dict.fromkeys(each.kind for each in warnings if each.kind in _UNDERMINES)
    answers = []
    for answer in screen.answers:
        reasons = [why for topics, why in map(_UNDERMINES.__getitem__, kinds) if answer.topic in topics]
        doubt = f" This is in doubt, since {listed(reasons)}; see the warnings." * bool(reasons)
        answers.append(replace(answer, text=answer.text + doubt))
    first = "Act on the warnings first. " * (bool(kinds) and "warnings" not in screen.next_step)
    return replace(screen, answers=answers, next_step=(first + screen.next_step).strip())
