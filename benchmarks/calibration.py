"""Measures how often the prospective pipeline beats chance on simulated subjects.

Without an effect that share is the tests' false-positive rate, and with one it is their power.
"""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path

LEVEL = 0.05
BATCH = 20
TESTS = ("p_analytic", "p_surrogate", "p_chance")
COHORT = ("duration=24h", "seizures=8", "channels=2", "rate_hz=128")


def as_options(settings: list[str]) -> list[str]:
    return [word for setting in settings for word in ("--set", setting)]


def p_values(arguments: argparse.Namespace, seed: int, subjects: int) -> list[dict[str, float]]:
    own = [f"seed={seed}", f"subjects={subjects}", f"effect={arguments.effect}"]
    with tempfile.TemporaryDirectory() as folder:
        data, out = Path(folder, "data"), Path(folder, "out")
        simulate = ["simulate", "--out", data, *as_options([*COHORT, *own, *arguments.simulate])]
        evaluate = ["evaluate", arguments.config, "--data", data, "--out", out]
        evaluate += as_options(["validation.final_model=false", *arguments.set])
        for words in (simulate, evaluate):
            subprocess.run([arguments.prodrome, *words], check=True, capture_output=True)
        results = json.loads((out / "results.json").read_text())
    return [{test: subject[test] for test in TESTS} for subject in results["subjects"]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--prodrome", default="build/bin/prodrome")
    parser.add_argument("--config", default="baseline")
    parser.add_argument("--subjects", type=int, default=200)
    parser.add_argument("--effect", type=float, default=0)
    parser.add_argument("--set", action="append", default=[], help="changes the config")
    parser.add_argument("--simulate", action="append", default=[], help="changes the simulation")
    arguments = parser.parse_args()

    subjects: list[dict[str, float]] = []
    for seed, first in enumerate(range(0, arguments.subjects, BATCH), start=1):
        subjects += p_values(arguments, seed, min(BATCH, arguments.subjects - first))
    for test in TESTS:
        count = sum(subject[test] < LEVEL for subject in subjects)
        print(f"{test} < {LEVEL} in {count} of {len(subjects)} simulated subjects")


if __name__ == "__main__":
    main()
