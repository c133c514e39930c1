"""Measures how often `evaluate` says that simulated scores beat chance.

The generator is called as `GENERATOR KIND FOLDER --seed N`, and writes a cohort's scores.csv and
seizures.csv. For a kind that knows no coming seizure, the share is the false-positive rate. For
one that does, it is the power.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

LEVEL = 0.05
# Kinds that only show what they are for under other settings than the config's.
SETTINGS = {
    "constant": ["alarms=threshold"],
    "early": ["alarms=threshold", "scoring.sph=0s"],
}


def evaluate(arguments: argparse.Namespace, kind: str, seed: int) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as name:
        data, out = Path(name, "data"), Path(name, "out")
        generate = [sys.executable, arguments.generator, kind, data, "--seed", str(seed)]
        command = [arguments.prodrome, "evaluate", arguments.config, "--data", data, "--out", out]
        for setting in (f"seed={seed}", *SETTINGS.get(kind, ()), *arguments.set):
            command += ["--set", setting]
        for words in (generate, command):
            subprocess.run(words, check=True, capture_output=True)
        results: dict[str, Any] = json.loads((out / "results.json").read_text())
    return results


def row_of(kind: str, cohorts: list[dict[str, Any]]) -> str:
    shown = sum(cohort["verdict"]["chance"] == "shown" for cohort in cohorts)
    flagged = sum(bool(set(cohort["flags"]) - {"unknown_provenance"}) for cohort in cohorts)
    p_values = [subject["p_chance"] for cohort in cohorts for subject in cohort["subjects"]]
    tested = [p for p in p_values if p is not None]
    passed = 100 * sum(p < LEVEL for p in tested) / max(len(tested), 1)
    rate = sum(cohort["cohort"]["pooled"]["false_alarms_per_hour"] for cohort in cohorts)
    return f"| {kind} | {shown} | {flagged} | {passed:.1f} % | {rate / len(cohorts):.3f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("generator", help="a Python script")
    parser.add_argument("kinds", nargs="+", help="the generator's kinds of scores")
    parser.add_argument("--prodrome", default="build/bin/prodrome")
    parser.add_argument("--config", default="baseline")
    parser.add_argument("--cohorts", type=int, default=40)
    parser.add_argument("--set", action="append", default=[], help="changes the config")
    arguments = parser.parse_args()

    print("| scores | cohorts shown | flagged | subjects with p < 0.05 | false alarms per hour |")
    print("|---|---|---|---|---|")
    for kind in arguments.kinds:
        seeds = range(1, arguments.cohorts + 1)
        print(row_of(kind, [evaluate(arguments, kind, seed) for seed in seeds]), flush=True)


if __name__ == "__main__":
    main()
