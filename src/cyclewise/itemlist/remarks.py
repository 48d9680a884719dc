"""What the user is told about how a table was read."""

from dataclasses import dataclass, field

from cyclewise.errors import Question


@dataclass
class Remarks:
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # real doubts only
    assumed: list[tuple[str, str]] = field(default_factory=list)  # each a field and a sentence
    questions: list[Question] = field(default_factory=list)
    unused_stock: list[str] = field(default_factory=list)  # for the Orders sheet

    def add(self, text: str, *, doubt: bool) -> None:
        (self.warnings if doubt else self.notes).append(text)

    def assume(self, field: str, text: str) -> None:
        """Record a guess about a field's column or period. It is shown beside the result's headline."""
        self.assumed.append((field, text))

    def ask(self, question: Question) -> None:
        """Record a question and let the reading go on, so that the user gets all of them at once."""
        self.questions.append(question)

    def extend(self, other: "Remarks") -> None:
        self.notes += other.notes
        self.warnings += other.warnings
        self.assumed += other.assumed
        self.questions += other.questions
        self.unused_stock += other.unused_stock
