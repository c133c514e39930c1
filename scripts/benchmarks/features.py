#!/usr/bin/env python3
"""Times EDF to features on one core, for Prodrome and for Python, on each paper's feature set.

Needs a release build, scripts/requirements.txt, and a recording with CHB-MIT's channels and rate.
"""

import argparse
import json
import os
import re
import resource
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import Any

ROOT = Path(__file__).parents[2]
SIX_CHANNELS = ["FP1-F7", "F7-T7", "T7-P7", "P7-O1", "FP1-F3", "F3-C3"]

# The two sides differ by rounding from the filter on, which now and then tips a count or an argmax,
# and by the ends of the Hilbert transform. tests/parity makes the strict comparison.
TOLERANCE = 1e-3
LEAST_AGREEMENT = 0.95


def run_prodrome(program: Path, config: Path, recording: Path, out: Path) -> float:
    """The CPU time of the whole process."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    options = ["--threads", "1", "--force", "--quiet"]
    command = [str(program), "features", str(config), "--data", str(recording), "--out", str(out)]
    subprocess.run(command + options, check=True, stdout=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def agreement(folder: Path, peer: dict[str, Any]) -> float:
    """The share of all values that agree. Stops if too few of any one feature's do."""
    import numpy as np

    ours = np.load(folder / f"{folder.name}.npy")
    columns = json.loads((folder / "index.json").read_text())["columns"]
    labels = np.array([column.rsplit("/", 1)[0] for column in columns])
    agreeing = 0
    for label in np.unique(labels):
        found, expected = ours[:, labels == label], peer[label]
        if label.endswith("coefficient_of_variation"):  # it divides by a mean that is nearly 0
            found, expected = 1 / found, 1 / expected
        # A MAACD is a small difference between indices on a scale of 0 to 1.
        typical = 1 if label.endswith("maacd") else np.median(abs(expected))
        close = abs(found - expected) <= TOLERANCE * np.maximum(abs(expected), typical)
        if close.mean() < LEAST_AGREEMENT:
            raise SystemExit(f"{label}: only {close.mean():.1%} of the values agree")
        agreeing += close.sum()
    return float(agreeing / ours.size)


def compare(name: str, arguments: argparse.Namespace, scratch: Path) -> str:
    import features_peers

    text = (ROOT / f"configs/{name}-features.json").read_text()
    config = json.loads(re.sub(r"//.*", "", text))
    channels = config.setdefault("dataset", {"channels": SIX_CHANNELS})["channels"]
    (scratch / "config.json").write_text(json.dumps(config))

    def ours() -> float:
        program = arguments.build / "bin/prodrome"
        return run_prodrome(program, scratch / "config.json", arguments.recording, scratch / name)

    def theirs(samples: int | None = None) -> dict[str, Any]:
        x = features_peers.read(arguments.recording, channels)[:, :samples]
        return features_peers.SETS[name](x, config)

    ours()
    theirs(samples=20_000)
    our_times, their_times = [], []
    for _ in range(arguments.repeats):
        our_times.append(ours())
        start = time.process_time()
        columns = theirs()
        their_times.append(time.process_time() - start)
        share = agreement(scratch / name / arguments.recording.stem, columns)
    ours_s, theirs_s = median(our_times), median(their_times)
    return f"| {name} | {ours_s:.2f} | {theirs_s:.1f} | {theirs_s / ours_s:.1f} | {share:.2%} |"


def main() -> None:
    # The peers size their thread pools when they are imported, so this comes first.
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    from features_peers import SETS

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recording", type=Path)
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--only", nargs="+", choices=SETS, default=list(SETS))
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()

    print("| set | Prodrome, s | Python, s | ratio | values that agree |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.only:
            print(compare(name, arguments, Path(scratch)), flush=True)


if __name__ == "__main__":
    main()
