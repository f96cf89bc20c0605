"""What a reader would do with a file, as a value that can be printed and corrected."""

from dataclasses import dataclass, field

import pandas as pd

from grid_aggregation.readers import report
from grid_aggregation.readers.errors import Choice, InputError
from grid_aggregation.readers.notes import Doubt, LeftOut, Notes, TimeColumns, texts_of
from grid_aggregation.readers.records import Read, Result
from lib.utils.messages import arguments

_MOST_LINES = 40  # of meters, and of what is left out


@dataclass(frozen=True, repr=False)
class Plan:
    """How a file is read. Print it; correct it with the reader's ``columns=`` and other arguments.

    Attributes
    ----------
    times
        The columns that give the time. The ``notes`` say how they are understood.
    units, left_out
        By column: its unit, or why it is not read.
    question
        What must be settled before the file can be read; empty if nothing.
    preview
        The first rows of the result.
    cause, choices
        The question without its answers, and those answers, as an :class:`InputError` has them.
    """

    times: tuple[str, ...]
    reads: tuple[Read, ...]
    units: dict[str, str]
    left_out: dict[str, str]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    question: str
    preview: pd.DataFrame = field(compare=False)
    cause: str = ""
    choices: tuple[Choice, ...] = ()

    def __repr__(self) -> str:
        reads = [self._describe(read) for read in self.reads]
        left_out = [f"{name!r}: {reason}" for name, reason in self.left_out.items()]
        first_rows = self.preview.to_string(max_cols=8).splitlines() if len(self.preview) else []
        sections = {
            "Warnings": self.warnings,
            "Time": self.times,
            "Read": _shortened(reads),
            "Left out": _shortened(left_out),
            "Assumed": self.notes,
            "To settle": [self.cause or self.question] if self.question else [],
            "Choices": [arguments(choice) for choice in self.choices],
            "First rows": first_rows,
        }
        return "\n".join("\n  ".join([f"{title}:", *lines]) for title, lines in sections.items() if lines)

    def _describe(self, read: Read) -> str:
        imports, exports = (
            " + ".join(f"{name!r} in {self.units[name]}" for name in side)
            for side in (read.imports, read.exports)
        )
        return f"{read.name}: {imports or 'nothing'}" + (f", less {exports}" if exports else "")


def _shortened(lines: list[str]) -> list[str]:
    if len(lines) <= _MOST_LINES:
        return lines
    return [*lines[:_MOST_LINES], f"and {len(lines) - _MOST_LINES:,} more"]


def plan_of(value: Result | InputError, notes: Notes) -> Plan:
    """The plan of a read that gave a result or a question. Any other error is raised."""
    question = value if isinstance(value, InputError) else InputError()
    if question is value and not question.choices:
        raise question
    result = value if isinstance(value, Result) else Result(pd.DataFrame(), [], {})
    times = [" and ".join(map(repr, note.names)) for note in notes if isinstance(note, TimeColumns)]
    left_out = {note.name: note.reason for note in notes if isinstance(note, LeftOut)}
    left_out = {name: reason for name, reason in left_out.items() if name not in result.units}
    warnings = texts_of(notes, Doubt)
    remarks = [text for text in texts_of(notes) if text not in warnings]
    return Plan(
        times=tuple(dict.fromkeys(times)),
        reads=tuple(result.reads),
        units=result.units,
        left_out=left_out,
        notes=(*remarks, *report.dropped_lines(notes, result.table.index)),
        warnings=tuple(warnings),
        question=str(question),
        preview=result.table.head(),
        cause=question.cause,
        choices=tuple(question.choices),
    )
