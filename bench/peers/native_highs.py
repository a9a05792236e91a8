"""Solves a model file in native HiGHS and prints the result as JSON: python native_highs.py MODEL GAP SECONDS METHOD"""

import json
import math
import resource
import sys
from collections.abc import Callable

import highspy

# highspy leaves its constructor without annotations.
open_highs: Callable[[], highspy.Highs] = highspy.Highs


def finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def solve(path: str, gap: float, seconds: float, method: str) -> dict[str, object]:
    highs = open_highs()
    highs.setOptionValue("output_flag", False)
    if highs.readModel(path) == highspy.HighsStatus.kError:
        sys.exit(f"HiGHS cannot read {path}")
    highs.setOptionValue("mip_rel_gap", gap)
    highs.setOptionValue("time_limit", seconds)
    highs.setOptionValue("solver", method)
    highs.run()

    status, info = highs.getModelStatus(), highs.getInfo()
    finished = status == highspy.HighsModelStatus.kOptimal
    if not finished and status != highspy.HighsModelStatus.kTimeLimit:
        sys.exit(f"HiGHS ended with: {highs.modelStatusToString(status)}")
    feasible = info.primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible)
    objective = info.objective_function_value if feasible else None
    is_mip = info.mip_node_count >= 0
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return {
        "finished": finished,
        "objective": objective,
        "bound": finite(info.mip_dual_bound) if is_mip else objective if finished else None,
        "peakMegabytes": round(peak / (2**20 if sys.platform == "darwin" else 2**10)),
    }


if __name__ == "__main__":
    json.dump(solve(sys.argv[1], float(sys.argv[2]), float(sys.argv[3]), sys.argv[4]), sys.stdout)
