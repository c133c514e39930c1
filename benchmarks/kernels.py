"""Runs the Google Benchmark cases, and sets features against their floor."""

import json
import os
import subprocess
import tempfile
from itertools import product
from pathlib import Path
from statistics import median

import recordings
from measure import INSTRUCTION_SETS, print_heading, print_row, run_prodrome

WITH_A_FLOOR = ("forest-2020", "boosting-2022", "lstm-2018")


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


def floor_times(build: Path, subject: Path, name: str, limit: str) -> list[float]:
    """Of the features, decoding, FFTW's transforms and Prodrome's."""
    case = name.split("-")[0]
    times = cpu_times(
        build, f"^floor.*/{case}", PRODROME_INSTRUCTION_SET=limit, PRODROME_FLOOR_DATA=str(subject)
    )
    with tempfile.TemporaryDirectory() as scratch:
        config = Path(scratch, "config.json")
        config.write_text(json.dumps(recordings.config_of(name)))
        command = ["features", config, "--data", subject, "--out", Path(scratch, "out")]
        usage = run_prodrome(build, *command, limit=limit)
    parts = ("decoding", "fftw", "own_transforms")
    return [usage.cpu_s, *(times[f"floor_{part}/{case}"] for part in parts)]


def floor(build: Path, data: Path, repeats: int) -> None:
    print_heading("set, 2 h", "features", "decoding", "FFTW's transforms", "Prodrome's transforms")
    with tempfile.TemporaryDirectory() as scratch:
        subject = recordings.link_hours(data, 2, Path(scratch, "subject"))
        for name, (title, limit) in product(WITH_A_FLOOR, INSTRUCTION_SETS.items()):
            runs = [floor_times(build, subject, name, limit) for _ in range(repeats)]
            whole, decoding, *transforms = map(median, zip(*runs, strict=True))
            ratios = [f"{time:.3f} s, {whole / (decoding + time):.1f} ×" for time in transforms]
            print_row(f"`{name}`, {title}", f"{whole:.2f} s", f"{decoding:.3f} s", *ratios)
