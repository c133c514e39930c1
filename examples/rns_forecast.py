#!/usr/bin/env python3
"""Forecasts for 18 people with an implanted RNS device, from their public files.

    git clone https://github.com/BernardoLab/multidien-modeling-utils
    examples/rns_forecast.py multidien-modeling-utils/preprocessed_data_development_cohort out/rns

It writes the hourly counts as imported features into OUT/data, and runs the preset `forecast` on
them: into OUT/forecast as it is, and into OUT/clock-and-diary without the counts. It needs only
Python's standard library. docs/forecasts.md explains the result, and credits the data.
"""

import argparse
import csv
import json
import subprocess
import sys
from datetime import datetime, timedelta
from pathlib import Path

HOUR = timedelta(hours=1)


def hour_of(day_number: str) -> datetime:
    """MATLAB counts days from the year 0, which makes 1970-01-01 its day 719529."""
    return datetime(1970, 1, 1) + round((float(day_number) - 719529) * 24) * HOUR


def convert(source: Path, folder: Path) -> None:
    """A row of `source` is the hour from its Time, with its counts of seizures and activity."""
    with source.open(newline="", encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    # The count of seizures is the answer, so it must not become a feature.
    counts = [name for name in rows[0] if name.startswith("IEA")]
    features = [["start", "end", *counts]]
    seizures = [["onset", "duration"]]
    for row in rows:
        start = hour_of(row["Time"])
        features.append([str(start), str(start + HOUR), *(row[name] for name in counts)])
        # Onsets are known only to the hour, so each hour's seizures become one in its middle.
        if float(row["Seizures"]) > 0:
            seizures.append([str(start + HOUR / 2), "0"])
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in (("features.csv", features), ("seizures.csv", seizures)):
        with (folder / name).open("w", newline="") as file:
            csv.writer(file).writerows(table)


def mean_skill(prodrome: str, data: Path, out: Path, *settings: str) -> float:
    command = [prodrome, "run", "forecast", "--data", str(data), "--out", str(out), *settings]
    if status := subprocess.run(command, check=False).returncode:
        sys.exit(status)
    cohort = json.loads((out / "results.json").read_text())["cohort"]
    return float(cohort["mean_over_subjects"]["forecast"]["skill_over_base_rate"])


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("source", type=Path, help="the folder with preprocessed_1.csv and so on")
    parser.add_argument("out", type=Path)
    parser.add_argument("--prodrome", default="prodrome", help="the program, if not on the PATH")
    parser.add_argument("--convert-only", action="store_true", help="write OUT/data, and stop")
    args = parser.parse_args()

    sources = list(args.source.glob("preprocessed_*.csv"))
    if not sources:
        parser.error(f"{args.source} has no file named like preprocessed_1.csv")
    data = args.out / "data"
    for source in sources:
        convert(source, data / source.stem.replace("preprocessed_", "rns"))
    if args.convert_only:
        return
    full = mean_skill(args.prodrome, data, args.out / "forecast")
    alone = mean_skill(args.prodrome, data, args.out / "clock-and-diary", "--set=trends.spans=[]")
    print(f"\nMean Brier skill: {full:+.4f}; from the clock and the diary alone: {alone:+.4f}")


if __name__ == "__main__":
    main()
