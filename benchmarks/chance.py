"""Measures how often `evaluate` says that simulated scores beat chance.

The generator is called as `GENERATOR KIND FOLDER --seed N`. It writes a cohort's scores.csv and
seizures.csv, and may write a context.csv and print the preset that suits them. For a kind that
knows no coming seizure, the share is the false-positive rate. For one that does, it is the power.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

# Kinds that only show what they are for under other settings than the config's.
SETTINGS = {
    "constant": ["alarms=threshold"],
    "early": ["alarms=threshold", "scoring.sph=0s"],
}


def evaluate(arguments: argparse.Namespace, kind: str, seed: int) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as name:
        data, out = Path(name, "data"), Path(name, "out")
        generate = [sys.executable, arguments.generator, kind, data, "--seed", str(seed)]
        preset = subprocess.run(generate, check=True, capture_output=True, text=True).stdout.strip()
        config = arguments.config or preset or "baseline"
        command = [arguments.prodrome, "evaluate", config, "--data", data, "--out", out]
        for setting in (f"seed={seed}", *SETTINGS.get(kind, ()), *arguments.set):
            command += ["--set", setting]
        subprocess.run(command, check=True, capture_output=True)
        results: dict[str, Any] = json.loads((out / "results.json").read_text())
    return results


def row_of(kind: str, cohorts: list[dict[str, Any]]) -> str:
    shown = [cohort for cohort in cohorts if cohort["verdict"]["chance"] == "shown"]
    unflagged = sum(set(cohort["flags"]) <= {"unknown_provenance"} for cohort in shown)
    return f"| {kind} | {len(shown)} | {unflagged} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("generator", help="a Python script")
    parser.add_argument("kinds", nargs="+", help="the generator's kinds of scores")
    parser.add_argument("--prodrome", default="build/bin/prodrome")
    parser.add_argument("--config", help="by default the generator's preset, or else baseline")
    parser.add_argument("--cohorts", type=int, default=40)
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--set", action="append", default=[], help="changes the config")
    arguments = parser.parse_args()

    print("| scores | cohorts shown | shown without a flag |")
    print("|---|---|---|")
    for kind in arguments.kinds:
        seeds = range(arguments.first_seed, arguments.first_seed + arguments.cohorts)
        print(row_of(kind, [evaluate(arguments, kind, seed) for seed in seeds]), flush=True)


if __name__ == "__main__":
    main()
