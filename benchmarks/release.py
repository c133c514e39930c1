"""Times whole commands beside the first release, which scripts/benchmark builds."""

import tempfile
from collections.abc import Callable
from pathlib import Path

import kernels
import recordings
from measure import Usage, against, asked_for, print_heading, print_row, run_prodrome, typical

# Takes a build and an empty folder.
Work = Callable[[Path, Path], Usage]


def race(title: str, work: Work, builds: list[Path], repeats: int) -> None:
    usages: list[list[Usage]] = [[] for _ in builds]
    for _ in range(repeats):
        for build, own in zip(builds, usages, strict=True):
            with tempfile.TemporaryDirectory() as out:
                own.append(work(build, Path(out)))
    release, ours = map(typical, usages)
    print_row(title, *against(release, [ours]))


def baseline(builds: list[Path], data: Path, repeats: int) -> None:
    def work(build: Path, out: Path) -> Usage:
        return run_prodrome(build, "run", "baseline", "--data", data, "--out", out)

    race("`run baseline`", work, builds, repeats)


def mrmr_grid(builds: list[Path], data: Path, _repeats: int) -> None:
    """Once, as it takes minutes. The features are not timed."""
    options = recordings.options("mrmr-svm-2021", "validation.final_model=false")

    def work(build: Path, out: Path) -> Usage:
        run_prodrome(
            build, "features", "mrmr-svm-2021", *options, "--data", data, "--out", out / "f"
        )
        command = ["train", "mrmr-svm-2021", *options, "--data", out / "f", "--out", out / "t"]
        return run_prodrome(build, *command)

    race("mRMR's 18,000 settings", work, builds, 1)


def lstm_recipe(builds: list[Path], data: Path, _repeats: int) -> None:
    """Once. Each side has its own recipe, and writes the tables that both have."""
    counter = (builds[-1] / "lib/libproduct_counter.so").resolve()
    products = []

    def work(build: Path, out: Path) -> Usage:
        recipe = build.parent / "scripts/papers/lstm-2018.json"
        options = [f"--table={table}" for table in ("table-3", "architectures", "baselines")]
        options += recordings.options("lstm-2018", "windows.step=30s")
        command = ["tables", recipe, "--small", *options, "--data", data, "--out", out / "tables"]
        log = out / "products"
        variables = {"LD_PRELOAD": str(counter), "PRODROME_PRODUCT_LOG": str(log)}
        usage = run_prodrome(build, *command, variables=variables)
        processes = [map(float, line.split()) for line in log.read_text().splitlines()]
        count, time_s = map(sum, zip(*processes, strict=True))
        products.append((count, time_s, count / kernels.peak_rate(builds[-1])))
        return usage

    race("the LSTM recipe, `--small`, on every sixth window", work, builds, 1)
    counts, times_s, floors_s = zip(*products, strict=True)
    print_row("multiply-adds that it asks of oneDNN", *(f"{count:.3g}" for count in counts))
    print_row("their time in oneDNN", *(f"{time_s:.3g} s" for time_s in times_s))
    print_row("their time at the core's peak rate", *(f"{time_s:.3g} s" for time_s in floors_s))


CASES = {case.__name__: case for case in (baseline, mrmr_grid, lstm_recipe)}


def compare(build: Path, data: Path, repeats: int, only: list[str]) -> None:
    """`data` is for the baseline. The grids get a shorter subject."""
    builds = [build / "first-release/build", build]
    print_heading("work", "the release", "now")
    with tempfile.TemporaryDirectory() as scratch:
        short = recordings.short_subject(build, Path(scratch, "data"))
        for name in asked_for(only, CASES):
            CASES[name](builds, data if name == "baseline" else short, repeats)
