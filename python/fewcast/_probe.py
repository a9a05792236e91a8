"""Finds out which numbers of a model follow which values of the history, from a few builds."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from ._model import Model, Place
from ._models import Models

# A difference of two numbers has fewer good digits than they have.
DIGITS = 10
TOLERANCE = 1e-8
# For a number that follows no value, and so has only the noise of arithmetic.
FIXED_TOLERANCE = 1e-12


class NoMappingError(Exception):
    """The model is not one set of rows and columns whose numbers each follow one value linearly."""


@dataclass(frozen=True)
class Effect:
    variable: int
    scale: float
    offset: float


@dataclass(frozen=True)
class Mapping:
    probe: Model
    effects: dict[Place, Effect]

    def under(self, values: Sequence[float]) -> Model:
        moved = {place: each.offset + each.scale * values[each.variable] for place, each in self.effects.items()}
        return replace(self.probe, numbers={**self.probe.numbers, **moved})


def target_of(place: Place) -> str:
    return ":".join(word for word in place if word)


def _rounded(value: float, size: float) -> float:
    """Without the digits that are noise in numbers of this size."""
    return round(value, DIGITS - math.ceil(math.log10(size))) + 0.0 if size > 0 else 0.0


def _read_off(probes: Sequence[Sequence[float]], models: Sequence[Model]) -> Mapping:
    """From the first probe, variable k of n moves 1 + k / n times as far to the third as to the second."""
    count = len(probes[0])
    effects: dict[Place, Effect] = {}
    for place in {place: None for model in models for place in model.numbers}:
        first, second, third = (model.at(place) for model in models)
        if first == second == third:
            continue
        ratio = (third - first) / (second - first) if second != first else math.nan
        k = round((ratio - 1) * count) if math.isfinite(ratio) else -1
        if not 0 <= k < count:
            raise NoMappingError(f'"{target_of(place)}" does not follow any one value linearly')
        slope = (second - first) / (probes[1][k] - probes[0][k])
        scale = _rounded(slope, max(abs(first), abs(second)) / (probes[1][k] - probes[0][k]))
        effects[place] = Effect(k, scale, _rounded(first - scale * probes[0][k], max(abs(first), abs(second))))
    return Mapping(models[0], effects)


def check(mapping: Mapping, built: Model, values: Sequence[float], what: str) -> None:
    expected, model = mapping.under(values), built.named_as(mapping.probe)
    if (
        model is None
        or model.maximise != expected.maximise
        or not (model.rows.items() <= expected.rows.items() and model.columns.items() <= expected.columns.items())
    ):
        raise NoMappingError(f"the model has other rows or columns for {what}")
    for place in {**expected.numbers, **model.numbers}:
        # Pyomo leaves out a column whose entries are all 0, and with it its bounds.
        if place[0] in ("lower", "upper") and place[2] not in model.columns:
            continue
        tolerance = TOLERANCE if place in mapping.effects else FIXED_TOLERANCE
        noise = TOLERANCE * abs(mapping.probe.at(place)) if place in mapping.effects else 0.0
        if not math.isclose(model.at(place), expected.at(place), rel_tol=tolerance, abs_tol=noise):
            raise NoMappingError(f'"{target_of(place)}" does not follow any one value linearly, for {what}')


def _built(models: Models, number: int, values: Sequence[float]) -> Model:
    try:
        return models.made_up(number, values)
    except Exception as error:
        # The real outcomes come next, and show whether the fault is in `build` or in the made-up values.
        raise NoMappingError(f"`build` failed on made-up values ({error})") from error


def find_mapping(models: Models) -> Mapping:
    """Reads the mapping off three probes, and checks it on them and at both ends of every range."""
    history = models.history
    ranges = history.ranges()
    if not ranges:
        raise NoMappingError("the history has no column of numbers that varies")

    def probe(share: Callable[[float], float]) -> list[float]:
        return [low + (high - low) * share(k / len(ranges)) for k, (low, high) in enumerate(ranges)]

    # The golden ratio spreads the first values, so that no two variables agree.
    def start(position: float) -> float:
        return 0.15 + 0.2 * (position * len(ranges) * 0.618033988749895 % 1)

    probes = [probe(start), probe(lambda at: start(at) + 0.3), probe(lambda at: start(at) + 0.3 * (1 + at))]
    built = [_built(models, n, values) for n, values in enumerate(probes)]
    mapping = _read_off(probes, built)
    if not mapping.effects:
        raise NoMappingError("no number of the model moves with the history's values")
    for values, model in zip(probes, built, strict=True):
        check(mapping, model, values, "made-up values")
    ends = {"the least values": probe(lambda _: 0), "the greatest values": probe(lambda _: 1)}
    for n, (what, values) in enumerate(ends.items(), len(probes)):
        check(mapping, _built(models, n, values), values, what)
    return mapping
