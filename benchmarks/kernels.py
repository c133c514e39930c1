"""Runs the Google Benchmark cases, and sets features against their floor."""

import json
import os
import subprocess
import tempfile
from itertools import product
from pathlib import Path
from statistics import median

import recordings
from measure import INSTRUCTION_SETS, asked_for, print_heading, print_row, run_prodrome

SETS = ("forest-2020", "mrmr-svm-2021", "synchrony-2019", "boosting-2022", "lstm-2018")
# The cases of floor.cpp that add up to a floor.
FLOOR_PARTS = {
    "decoding": "decoding",
    "FIR filters": "filters",
    "other steps": "other_steps",
    "features": "features",
    "into lanes": "lanes",
}


def cpu_times(build: Path, pattern: str, **environment: str) -> dict[str, float]:
    """Seconds for one iteration of each case that matches."""
    command = [str(build / "benchmarks/kernel_benchmarks"), f"--benchmark_filter={pattern}"]
    command += ["--benchmark_format=json", "--benchmark_min_time=0.1"]
    cases = json.loads(subprocess.check_output(command, env=os.environ | environment))["benchmarks"]
    return {case["name"]: case["cpu_time"] / 1000 for case in cases}


def cases(build: Path, only: list[str]) -> None:
    pattern = "|".join(only) or "-^floor"
    sets = [
        cpu_times(build, pattern, PRODROME_INSTRUCTION_SET=s) for s in INSTRUCTION_SETS.values()
    ]
    print_heading("case", *INSTRUCTION_SETS)
    for name in sets[0]:
        print_row(f"`{name}`", *(f"{1000 * times[name]:.3g} ms" for times in sets))


def feature_time(build: Path, subject: Path, config: Path, limit: str) -> float:
    with tempfile.TemporaryDirectory() as out:
        command = ["features", config, "--data", subject, "--out", out]
        return run_prodrome(build, *command, limit=limit).cpu_s


def floor_figures(build: Path, subject: Path, short: Path, config: Path, limit: str) -> list[float]:
    """The command's seconds, and as shares of them the other columns of `floor`."""
    before_s = feature_time(build, subject, config, limit)
    times = cpu_times(
        build,
        "^floor",
        PRODROME_INSTRUCTION_SET=limit,
        PRODROME_FLOOR_DATA=str(subject),
        PRODROME_FLOOR_CONFIG=str(config),
    )
    start_s = feature_time(build, short, short / "means.json", limit)
    whole_s = (before_s + feature_time(build, subject, config, limit)) / 2
    parts = [times[f"floor_{case}"] for case in FLOOR_PARTS.values()]
    others = [sum(parts), start_s]
    return [whole_s, *(time_s / whole_s for time_s in (*parts, *others))]


def floor(build: Path, data: Path, repeats: int, only: list[str]) -> None:
    """Starting is what a command costs with next to no signal. The peers' imports are not timed."""
    print_heading("set, 2 h", "command", *FLOOR_PARTS, "floor", "starting")
    with tempfile.TemporaryDirectory() as scratch:
        subject = recordings.link_hours(data, 2, Path(scratch, "subject"))
        short = recordings.simulate(build, Path(scratch, "short"), 1, 0, "duration=20s")
        (short / "means.json").write_text(json.dumps({"features": ["mean"]}))
        config = Path(scratch, "config.json")
        for name, (title, limit) in product(asked_for(only, SETS), INSTRUCTION_SETS.items()):
            config.write_text(json.dumps(recordings.config_of(name)))
            runs = [floor_figures(build, subject, short, config, limit) for _ in range(repeats)]
            whole_s, *shares = map(median, zip(*runs, strict=True))
            print_row(f"`{name}`, {title}", f"{whole_s:.2f} s", *(f"{s:.0%}" for s in shares))
