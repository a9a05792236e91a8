"""Pairs the rows or columns of two outcomes' models by what they stand for, with a period's labels read as steps."""

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from datetime import date

import pandas as pd

# A date with as much of a time and zone as follows it, in any punctuation, or else a whole number.
_DATE = r"\d{4}\D?\d\d\D?\d\d(?:[ _T]?\d\d(?:[:_]?\d\d(?:[:_]?\d\d(?:[-+_]\d\d[:_]\d\d)?)?)?)?"
_STAMP_OR_NUMBER = re.compile(rf"((?<!\d){_DATE}(?!\d)|\d+)")
_NUMBER = re.compile(r"(\d+)")
# The digits of a date, and of one with the hour, the minute and the second.
_PRECISIONS = (8, 10, 12, 14)

# A key's text between its numbers, and the numbers.
Parts = tuple[tuple[str, ...], tuple[str, ...]]


@dataclass(frozen=True)
class Names:
    # For each name, what it stands for.
    keys: dict[str, str]
    steps: dict[str, int]


def _digits(text: str) -> str:
    return text if text.isdigit() else re.sub(r"\D", "", text)


def steps_of(labels: Sequence[Hashable]) -> dict[str, int]:
    """The step for each way to write a label's digits. A stock may also have a step before and after the period."""
    stamps = [pd.Timestamp(label) for label in labels if isinstance(label, date)]
    numbers = [label for label in labels if isinstance(label, int)]
    numbered = list(enumerate(labels))
    if len(stamps) > 1:
        step = stamps[1] - stamps[0]
        numbered += [(len(labels), stamps[-1] + step), (-1, stamps[0] - step)]
    elif numbers:
        numbered += [(len(labels), numbers[-1] + 1), (-1, numbers[0] - 1)]
    steps: dict[str, int] = {}
    for position, label in numbered:
        digits = _digits(str(label))
        for length in (len(digits), *(_PRECISIONS if _is_dated(label) else ())):
            steps.setdefault(digits[:length], position)
    return steps


def _is_dated(label: Hashable) -> bool:
    return re.match(r"\d{4}\D\d\d\D\d\d", str(label)) is not None


def _split(names: Names) -> dict[str, Parts]:
    pattern = _STAMP_OR_NUMBER if any(len(digits) >= _PRECISIONS[0] for digits in names.steps) else _NUMBER
    pieces = ((name, pattern.split(key)) for name, key in names.keys.items())
    return {name: (tuple(each[::2]), tuple(map(_digits, each[1::2]))) for name, each in pieces}


def _axes(parts: dict[str, Parts]) -> dict[tuple[tuple[str, ...], int], set[str]]:
    """The values that each place takes, among the keys that have the same text."""
    values = defaultdict(set)
    for text, numbers in parts.values():
        for place, number in enumerate(numbers):
            values[text, place].add(number)
    return dict(values)


def pair(own: Names, other: Names) -> tuple[dict[str, str], dict[str, Hashable]]:
    """For each own name, the other's name for the same thing. For those that have none, what they stand for."""
    by_key = {key: name for name, key in other.keys.items()}
    if len(set(own.keys.values())) == len(own.keys) and all(key in by_key for key in own.keys.values()):
        return {name: by_key[key] for name, key in own.keys.items()}, {}

    own_parts, other_parts = _split(own), _split(other)
    own_steps, other_steps = own.steps, other.steps
    other_axes = _axes(other_parts)
    # A unit's number may happen to be a label too. Only time takes each model's own labels, and differs between them.
    times = {
        axis
        for axis, values in _axes(own_parts).items()
        if values <= own_steps.keys() and values != other_axes.get(axis)
        if other_axes.get(axis, set()) <= other_steps.keys()
    }

    def identities(parts: dict[str, Parts], steps: dict[str, int]) -> dict[Hashable, str]:
        found: dict[Hashable, str] = {}
        for name, (text, numbers) in parts.items():
            stepped = tuple(steps[each] if (text, place) in times else each for place, each in enumerate(numbers))
            # Rows may share a name. They all stay, and it does not matter which is paired with which.
            copy = 0
            while (text, stepped, copy) in found:
                copy += 1
            found[text, stepped, copy] = name
        return found

    ours, theirs = identities(own_parts, own_steps), identities(other_parts, other_steps)
    paired = {name: theirs[identity] for identity, name in ours.items() if identity in theirs}
    return paired, {name: identity for identity, name in ours.items() if identity not in theirs}
