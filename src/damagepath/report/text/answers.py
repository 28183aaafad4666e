"""The first screen of every report, which the terminal prints too."""

from dataclasses import dataclass, field

_MOST_PRINTED = 4


@dataclass(frozen=True)
class Answer:
    question: str
    text: str
    # Decides which warnings cast doubt on it.
    topic: str = ""


@dataclass(frozen=True)
class FirstScreen:
    answers: list[Answer]
    next_step: str
    # Without these the answers would be misread, so they come first.
    cautions: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        answers = (f"{answer.question} {answer.text}" for answer in self.answers)
        return "\n".join([*self.cautions, *answers, *[f"Next: {self.next_step}"] * bool(self.next_step)])

    def printed(self, warnings: list[str], remarks: list[str]) -> list[str]:
        """The terminal's lines, which leave most of a long list of remarks to the report."""
        lines = [*(f"Warning: {warning}" for warning in warnings), *remarks]
        if len(lines) > _MOST_PRINTED + 1:
            lines[_MOST_PRINTED:] = [f"The report has {len(lines) - _MOST_PRINTED} more such remarks."]
        return [*str(self).splitlines(), *lines]
