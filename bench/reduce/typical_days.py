"""Prints tsam's typical days as JSON, with its default settings: python typical_days.py HOURLY.csv COUNT"""

import json
import sys

import pandas as pd
import tsam


def typical_days(path: str, count: int) -> list[dict[str, object]]:
    hourly = pd.read_csv(path, index_col=0, parse_dates=True)
    result = tsam.aggregate(hourly, n_clusters=count, period_duration=24)
    days = result.cluster_representatives[hourly.columns]
    total = sum(result.cluster_counts.values())
    return [
        {
            "id": f"typical-{cluster}",
            "probability": members / total,
            "hours": days.loc[cluster].to_numpy().tolist(),
        }
        for cluster, members in result.cluster_counts.items()
    ]


if __name__ == "__main__":
    json.dump(typical_days(sys.argv[1], int(sys.argv[2])), sys.stdout)
