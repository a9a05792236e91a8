"""Writes the Parquet files in this folder. Needs pandas and pyarrow."""

import datetime
import decimal
import pathlib

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

here = pathlib.Path(__file__).parent
days = pd.date_range("2025-03-01", periods=3, name="date")
frame = pd.DataFrame({"north": [1080, 948, 972], "south": [1.125, 0.1, -7.0]}, index=days)

for codec in ("snappy", "zstd", "gzip"):
    frame.to_parquet(here / f"{codec}.parquet", compression=codec, row_group_size=2)
frame.set_axis([7, 3, 9]).to_parquet(here / "unnamed-index.parquet")
frame.set_axis(pd.RangeIndex(10, 40, 10, name="id")).to_parquet(here / "range-index.parquet")
frame.assign(south=[1, None, 2]).to_parquet(here / "null.parquet")
long = frame.reset_index().melt("date", var_name="site").astype({"site": "category"})
long.to_parquet(here / "long.parquet")

types = {
    "id": pa.array([2**62 + 1, 2**62 + 2], pa.int64()),
    "day": pa.array([datetime.date(2025, 3, 1), datetime.date(1969, 12, 31)]),
    "time": pa.array(pd.to_datetime(["2025-03-01 06:35", "2025-03-02 00:00"]), pa.timestamp("ns")),
    "decimal": pa.array([decimal.Decimal("1.080"), decimal.Decimal("-0.300")], pa.decimal128(20, 3)),
    "single": pa.array([0.1, 1234.5], pa.float32()),
    "flag": pa.array([True, False]),
    "list": pa.array([[1], [2, 3]]),
}
pq.write_table(pa.table(types), here / "types.parquet", data_page_version="2.0")

times = pd.date_range("2025-01-06", periods=4, freq="12h")
loads = [1.0, 2, 3, 4]
zoned = pa.array(times.tz_localize("Europe/Berlin"))
pq.write_table(pa.table({"time": zoned, "load": loads}), here / "arrow-zone.parquet")
pq.write_table(pa.table({"date": times.date, "time": times.time, "load": loads}), here / "time-of-day.parquet")
frame.set_axis(pd.RangeIndex(2001, 2004)).to_parquet(here / "years.parquet")
periods = {
    unit: pd.period_range("2025-03-05", periods=2, freq=unit) for unit in ("Y", "Q", "M", "W", "W-WED", "D", "h")
}
pd.DataFrame({**periods, "x": [1, 2]}).to_parquet(here / "periods.parquet")
