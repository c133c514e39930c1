"""Measures the preset `forecast` on simulated subjects whose risk is known.

Each cohort has ten subjects with a year of hourly rows and about 100 seizures each. The risk
follows the time of day, and rises for some days after a seizure. The one feature is noise with a
memory of six hours, and its kind says what else it is:

  noise        nothing, so the counts are false positives
  confounded   it also follows the time of day and the recent seizures, and still tells nothing new
  weak         each standard deviation adds 0.2 to the logarithm of the next hour's risk
  strong       each adds 0.6
"""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.random import Generator

HOURS = 8760
SUBJECTS = 10
MEMORY_H = 6
# Each seizure brings about so many more, with this time constant.
FOLLOWERS = 0.25
FOLLOWING_H = 48
EFFECTS = {"noise": 0, "confounded": 0, "weak": 0.2, "strong": 0.6}


def write_subject(folder: Path, kind: str, random: Generator) -> None:
    feature = random.standard_normal(HOURS)
    kept = np.exp(-1 / MEMORY_H)
    for hour in range(1, HOURS):
        feature[hour] = kept * feature[hour - 1] + np.sqrt(1 - kept**2) * feature[hour]
    ends = np.arange(1, HOURS + 1)
    daily = 0.7 * np.cos(2 * np.pi * (ends / 24 - random.random()))
    relative = np.exp(EFFECTS[kind] * feature + daily)
    relative /= relative.mean()

    onsets: list[float] = []
    raised = 0.0
    for end, factor, draw in zip(ends, relative, random.random(HOURS), strict=True):
        raised *= np.exp(-1 / FOLLOWING_H)
        if kind == "confounded":
            feature[end - 1] += 2 * (daily[end - 1] + raised * FOLLOWING_H / FOLLOWERS)
        if draw < factor * (100 * (1 - FOLLOWERS) / HOURS + raised):
            onsets.append(3600 * int(end) + int(random.integers(1, 3500)))
            raised += FOLLOWERS / FOLLOWING_H

    folder.mkdir(parents=True)
    rows = (f"{3600 * (e - 1)},{3600 * e},{x:.3f}\n" for e, x in zip(ends, feature, strict=True))
    (folder / "features.csv").write_text("start (s),end (s),x\n" + "".join(rows))
    (folder / "seizures.csv").write_text("onset,duration\n" + "".join(f"{t},60\n" for t in onsets))


def evaluate(prodrome: str, kind: str, horizon: str, seed: int) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as name:
        data, out = Path(name, "data"), Path(name, "out")
        random = np.random.default_rng(seed)
        for number in range(SUBJECTS):
            write_subject(data / f"s{number}", kind, random)
        command = [prodrome, "evaluate", "forecast", "--data", str(data), "--out", str(out)]
        command += [f"--set=scoring.sop={horizon}", "--set=dataset.features_are_causal=true"]
        subprocess.run(command, check=True, capture_output=True)
        results: dict[str, Any] = json.loads((out / "results.json").read_text())
    return results


def row_of(cohorts: list[dict[str, Any]]) -> list[str]:
    means = [cohort["cohort"]["mean_over_subjects"]["forecast"] for cohort in cohorts]
    ratios = [mean["mean_forecast"] / mean["outcome_share"] for mean in means]
    verdicts = [cohort["verdict"] for cohort in cohorts]
    return [
        f"{np.mean(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})",
        str(sum(verdict["beats_base_rate"] for verdict in verdicts)),
        str(sum(verdict["chance"] == "shown" for verdict in verdicts)),
        str(
            sum(
                cohort["verdict"]["chance"] == "shown" and not cohort["flags"] for cohort in cohorts
            )
        ),
        str(sum(verdict["features_add"] for verdict in verdicts)),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--prodrome", default="build/bin/prodrome")
    parser.add_argument("--kinds", nargs="+", choices=EFFECTS, default=list(EFFECTS))
    parser.add_argument("--horizons", nargs="+", default=["1h", "24h"])
    parser.add_argument("--cohorts", type=int, default=20)
    parser.add_argument("--first-seed", type=int, default=1)
    arguments = parser.parse_args()

    seeds = range(arguments.first_seed, arguments.first_seed + arguments.cohorts)
    print("| horizon | kind | forecast / outcomes | beats base | shown | unflagged | adds |")
    print("|---|---|---|---|---|---|---|")
    for horizon in arguments.horizons:
        for kind in arguments.kinds:
            cohorts = [evaluate(arguments.prodrome, kind, horizon, seed) for seed in seeds]
            print("|", " | ".join([horizon, kind, *row_of(cohorts)]), "|", flush=True)


if __name__ == "__main__":
    main()
