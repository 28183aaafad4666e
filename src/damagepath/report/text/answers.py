"""The first screen of every report, which the terminal prints too."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Answer:
    question: str
    text: str


@dataclass(frozen=True)
class FirstScreen:
    answers: list[Answer]
    next_step: str
    # Without these the answers would be misread, so they come first.
    cautions: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        answers = (f"{answer.question} {answer.text}" for answer in self.answers)
        return "\n".join([*self.cautions, *answers, *[f"Next: {self.next_step}"] * bool(self.next_step)])
