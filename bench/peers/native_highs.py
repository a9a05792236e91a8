"""Solves an extensive form in native HiGHS, and prints JSON: native_highs.py MODEL GAP SECONDS METHOD THREADS"""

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


def solve(path: str, gap: float, seconds: float, method: str, threads: int) -> dict[str, object]:
    highs = open_highs()
    highs.setOptionValue("output_flag", False)
    if highs.readModel(path) == highspy.HighsStatus.kError:
        sys.exit(f"HiGHS cannot read {path}")
    highs.setOptionValue("mip_rel_gap", gap)
    highs.setOptionValue("time_limit", seconds)
    highs.setOptionValue("solver", method)
    if threads > 0:
        highs.setOptionValue("threads", threads)
        highs.setOptionValue("parallel", "on")
    highs.run()

    status, info = highs.getModelStatus(), highs.getInfo()
    finished = status == highspy.HighsModelStatus.kOptimal
    if not finished and status != highspy.HighsModelStatus.kTimeLimit:
        sys.exit(f"HiGHS ended with: {highs.modelStatusToString(status)}")
    feasible = info.primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible)
    objective = info.objective_function_value if feasible else None
    is_mip = info.mip_node_count >= 0
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    # Each second-stage column has "@" and its outcome in its name.
    columns = zip(highs.allVariableNames(), highs.getSolution().col_value, strict=True)
    return {
        "decision": {name: value for name, value in columns if "@" not in name} if feasible else None,
        "finished": finished,
        "objective": objective,
        "bound": finite(info.mip_dual_bound) if is_mip else objective if finished else None,
        "peakMegabytes": round(peak / (2**20 if sys.platform == "darwin" else 2**10)),
    }


if __name__ == "__main__":
    json.dump(solve(sys.argv[1], float(sys.argv[2]), float(sys.argv[3]), sys.argv[4], int(sys.argv[5])), sys.stdout)
