"""Does one job on a network, and writes JSON: planner.py REQUEST.json ANSWER.json"""

import json
import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypedDict

import highspy
import pandas as pd
import pypsa
from networks import Model, capacities_by_label, capacities_of, cost_of, merged, open_network, optimised, series_of


class Request(TypedDict):
    """Each job reads only the fields that it needs."""

    job: str
    model: Model
    path: str
    segments: int
    seed: int
    decision: dict[str, float]
    method: str
    gap: float
    seconds: float


Answer = dict[str, object]


def peak_megabytes() -> int:
    """Of this process and the largest that it started, as if both peaked at once."""
    peak = sum(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return round(peak / (2**20 if sys.platform == "darwin" else 2**10))


def write(request: Request) -> Answer:
    model = open_network(request["model"]).optimize.create_model()
    model.to_file(Path(request["path"]), explicit_coordinate_names=True, progress=False)
    return {}


def price(request: Request) -> Answer:
    network = open_network(request["model"])
    network.optimize.create_model()
    values = {int(name.rpartition("#")[2]): value for name, value in request["decision"].items()}
    return {"objective": cost_of(request["model"], capacities_by_label(network, values))}


def reduce(request: Request) -> Answer:
    """Only the call is timed. PyPSA then solves the network that it gave, and prices that decision."""
    import fewcast

    network = open_network(request["model"])
    began = time.perf_counter()
    result = fewcast.reduce(network, segments=request["segments"], seed=request["seed"])
    figures = {"seconds": time.perf_counter() - began, "peakMegabytes": peak_megabytes()}
    optimised(result.network)
    in_pypsa = cost_of(request["model"], capacities_of(result.network))
    return {**figures, "objective": result.objective, "best": result.best, "bound": result.bound, "inPypsa": in_pypsa}


def even_starts(network: pypsa.Network, segments: int) -> list[int]:
    return [n * len(network.snapshots) // segments for n in range(segments)]


def tsam_starts(network: pypsa.Network, segments: int) -> list[int]:
    """The whole horizon is one period, as in PyPSA-Eur."""
    import tsam

    series = pd.concat(series_of(network).values(), axis=1, ignore_index=True).rename(columns=str)
    found = tsam.aggregate(
        series, 1, period_duration=len(series), temporal_resolution=1, segments=tsam.SegmentConfig(segments)
    )
    if found.segment_durations is None:
        raise RuntimeError("tsam gave no segments")
    steps = found.segment_durations[0]
    return [int(sum(steps[:n])) for n in range(segments)]


def by_segments(choose: Callable[[pypsa.Network, int], list[int]], request: Request) -> Answer:
    """Pricing the decision is not timed."""
    network = open_network(request["model"])
    began = time.perf_counter()
    small = merged(network, choose(network, request["segments"]))
    optimised(small, "ipm")
    figures = {"seconds": time.perf_counter() - began, "peakMegabytes": peak_megabytes()}
    return {**figures, "objective": cost_of(request["model"], capacities_of(small))}


def whole(request: Request) -> Answer:
    """Only HiGHS's run is timed. Its interior point method stops at the gap, with no crossover."""
    network = open_network(request["model"])
    model = network.optimize.create_model()
    highs = model.to_highspy()
    options: dict[str, bool | float | str] = {
        "output_flag": False,
        "time_limit": float(request["seconds"]),
        "run_crossover": "off",
        "ipm_optimality_tolerance": request["gap"],
        **({"solver": "simplex", "simplex_strategy": 4} if request["method"] == "primal" else {}),
        **({"solver": "simplex"} if request["method"] == "dual" else {}),
        **({"solver": "ipm"} if request["method"] == "ipm" else {}),
    }
    for name, value in options.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise RuntimeError(f"HiGHS refuses {name} = {value}")
    began = time.perf_counter()
    highs.run()
    figures: Answer = {"seconds": time.perf_counter() - began, "peakMegabytes": peak_megabytes()}
    if highs.getModelStatus() == highspy.HighsModelStatus.kTimeLimit:
        return figures
    if not highs.getSolution().value_valid:
        raise RuntimeError(f"HiGHS ended with: {highs.modelStatusToString(highs.getModelStatus())}")
    values = dict(zip(model.matrices.vlabels.tolist(), highs.getSolution().col_value, strict=True))
    return {**figures, "objective": cost_of(request["model"], capacities_by_label(network, values))}


JOBS: dict[str, Callable[[Request], Answer]] = {
    "write": write,
    "price": price,
    "reduce": reduce,
    "even": lambda request: by_segments(even_starts, request),
    "tsam": lambda request: by_segments(tsam_starts, request),
    "whole": whole,
}

if __name__ == "__main__":
    asked: Request = json.loads(Path(sys.argv[1]).read_text())
    Path(sys.argv[2]).write_text(json.dumps(JOBS[asked["job"]](asked)))
