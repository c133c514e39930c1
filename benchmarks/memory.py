"""Peak memory on the longest inputs, which are simulated: 7 GB of them at a time."""

import json
import tempfile
from pathlib import Path

import recordings
from measure import asked_for, print_heading, print_row, run_prodrome

# As chb04, the longest case of CHB-MIT.
HOURS, SEIZURES = 156, 4
HOURS_IN_2_GB = 50

# For each paper, what shortens its training from hours to minutes.
SHORTCUTS = {
    "forest-2020": ["validation.runs=1"],
    "synchrony-2019": [],
    "boosting-2022": ["tuning.model.max_depth=[9]", "tuning.folds=2", "tuning.repeats=1"],
    "lstm-2018": ["model.epochs=1", "tuning.model.sequence_length=[50]", "ensemble.groups=2"],
    "mrmr-svm-2021": ["selection.sizes=[64]", "tuning.model.c=[1]"],
}


def long_subject(build: Path, only: list[str]) -> None:
    presets = asked_for(only, (name + end for name in SHORTCUTS for end in ("", "-prospective")))
    print_heading(f"`run`, {HOURS} h", "peak MB")
    with tempfile.TemporaryDirectory() as scratch:
        data = recordings.simulate(build, Path(scratch, "data"), HOURS, SEIZURES)
        for preset in presets:
            # A twin is given the paper's signals, so that the cache has its features.
            name = preset.removesuffix("-prospective")
            signals = "signals=" + json.dumps(recordings.config_of(name).get("signals", {}))
            command = ["run", preset, "--data", data, "--out", Path(scratch, preset)]
            command += [
                "--cache",
                Path(scratch, "cache"),
                *recordings.options(name, signals, *SHORTCUTS[name]),
            ]
            print_row(f"`{preset}`", f"{run_prodrome(build, *command).peak_mb:.0f}")


def long_file(build: Path, only: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        length = f"file_length={HOURS_IN_2_GB}h"
        data = recordings.simulate(build, Path(folder, "data"), HOURS_IN_2_GB, 1, length)
        [file] = recordings.files_of(data)
        print_heading(f"`features`, one file of {file.stat().st_size / 1e9:.2f} GB", "peak MB")
        for name in asked_for(only, SHORTCUTS):
            with tempfile.TemporaryDirectory() as out:
                command = [
                    "features",
                    name,
                    "--data",
                    data,
                    "--out",
                    out,
                    *recordings.options(name),
                ]
                print_row(f"`{name}`", f"{run_prodrome(build, *command).peak_mb:.0f}")
