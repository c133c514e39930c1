"""Sets each recipe's estimate against a timed subject, and scales that to a whole cohort."""

import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import recordings
from measure import ROOT, asked_for, print_heading, print_row, run_prodrome

# A recipe takes its own subjects from these.
CHB_MIT = [f"chb{number:02}" for number in range(1, 25)]
COHORTS = {
    "forest-2020": CHB_MIT,
    "synchrony-2019": CHB_MIT,
    "mrmr-svm-2021": CHB_MIT,
    "boosting-2022": [f"pat{number:03}" for number in range(1, 22)],
    "lstm-2018": CHB_MIT,
}
# Their full grids take hours even on the short subject.
TIMED_SMALL = ("boosting-2022", "lstm-2018")


def plan_of(build: Path, *arguments: object) -> Any:
    command = [build / "bin/prodrome", *arguments, "--threads=1", "--dry-run", "--json", "--quiet"]
    return json.loads(subprocess.check_output(list(map(str, command))))


def time_recipe(name: str, build: Path, short: Path, data: Path, scratch: Path) -> None:
    recipe = ["tables", ROOT / f"scripts/papers/{name}.json", f"--out={scratch / 'out'}"]
    any_subject, *options = recordings.options(name)
    recipe += options
    cohort = recordings.link_cohort(data, COHORTS[name], scratch / "cohort")
    whole_s = plan_of(build, *recipe, "--data", cohort)["core_seconds"]
    command = [*recipe, any_subject, "--data", short, *(["--small"] if name in TIMED_SMALL else [])]
    plan = plan_of(build, *command)
    usage = run_prodrome(build, *command)
    files = {file.stat().st_ino: file.stat() for file in (scratch / "out").rglob("*")}
    disk_mb = sum(file.st_size for file in files.values()) / 1e6
    print_row(
        f"`{name}`",
        f"{plan['core_seconds']:.0f} s, {usage.cpu_s:.0f} s",
        f"{plan['memory_bytes'] / 1e6:.0f}, {usage.peak_mb:.0f}",
        f"{plan['disk_bytes'] / 1e6:.0f}, {disk_mb:.0f}",
        f"{whole_s / 3600:.1f} h, {whole_s / 3600 * usage.cpu_s / plan['core_seconds']:.1f} h",
    )


def compare(build: Path, data: Path, only: list[str]) -> None:
    """The cohort is copies of the subject in `data`."""
    print_heading(
        "recipe", "time: estimated, measured", "memory MB", "disk MB", "cohort: estimated, scaled"
    )
    with tempfile.TemporaryDirectory() as folder:
        short = recordings.short_subject(build, Path(folder, "data"))
        for name in asked_for(only, COHORTS):
            with tempfile.TemporaryDirectory() as scratch:
                time_recipe(name, build, short, data, Path(scratch))
