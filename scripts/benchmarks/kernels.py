"""Runs the Google Benchmark cases, and sets forest-2020's features against their floor."""

import json
import os
import subprocess
import tempfile
from pathlib import Path
from statistics import median

import recordings
from measure import INSTRUCTION_SETS, print_heading, print_row, run_prodrome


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


def floor(build: Path, data: Path, repeats: int) -> None:
    print_heading("2 h", "features", "decoding", "FFTW's transforms", "Prodrome's transforms")
    for name, limit in INSTRUCTION_SETS.items():
        runs = []
        for _ in range(repeats):
            with tempfile.TemporaryDirectory() as scratch:
                subject = recordings.link_hours(data, 2, Path(scratch, "subject"))
                times = cpu_times(
                    build,
                    "^floor",
                    PRODROME_INSTRUCTION_SET=limit,
                    PRODROME_FLOOR_DATA=str(subject),
                )
                command = ["features", "forest-2020-features", "--data", subject]
                usage = run_prodrome(build, *command, "--out", Path(scratch, "out"), limit=limit)
            parts = [times[f"floor_{part}"] for part in ("decoding", "fftw", "own_transforms")]
            runs.append([usage.cpu_s, *parts])
        whole, decoding, *transforms = map(median, zip(*runs, strict=True))
        ratios = [f"{time:.3f} s, {whole / (decoding + time):.1f} ×" for time in transforms]
        print_row(name, f"{whole:.2f} s", f"{decoding:.3f} s", *ratios)
