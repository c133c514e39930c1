"""Times EDF to features on one core, for Prodrome and for Python, on each paper's feature set."""

import json
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import mean
from typing import Any

import features_peers
import numpy as np
import recordings
from measure import (
    INSTRUCTION_SETS,
    Usage,
    against,
    asked_for,
    print_heading,
    print_row,
    run_forked,
    run_prodrome,
    typical,
)

HOURS = 2
# A run is far shorter than the peer's, so it takes several to average out as much of the noise.
RUNS = 5

# The two sides differ by rounding from the filter on, which now and then tips a count or an argmax,
# and by the ends of the Hilbert transform. tests/parity makes the strict comparison.
TOLERANCE = 1e-3
LEAST_AGREEMENT = 0.95


def agreement(stored: Path, peer: dict[str, Any]) -> float:
    """The share of all values that agree. Stops if too few of any one feature's do."""
    ours = np.load(stored)
    columns = json.loads((stored.parent / "index.json").read_text())["columns"]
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


def compare_set(name: str, build: Path, subject: Path, repeats: int) -> None:
    config = recordings.config_of(name)
    config_file = subject.parent / "config.json"
    config_file.write_text(json.dumps(config))
    files = sorted(subject.glob("*.edf"))

    def peer(file: Path, samples: int | None = None) -> dict[str, Any]:
        x = features_peers.read(file, config["dataset"]["channels"])[:, :samples]
        return features_peers.SETS[name](x, config)

    for file in files:
        peer(file, samples=20_000)  # compiles, and brings the file into the page cache
    ours: dict[str, list[Usage]] = defaultdict(list)
    theirs, shares = [], []
    for _ in range(repeats):
        usage, columns = run_forked(lambda: {file.stem: peer(file) for file in files})
        theirs.append(usage)
        for limit in INSTRUCTION_SETS.values():
            runs = []
            for _ in range(RUNS):
                with tempfile.TemporaryDirectory() as out:
                    command = ["features", config_file, "--data", subject, "--out", out]
                    runs.append(run_prodrome(build, *command, limit=limit))
                    if len(runs) < RUNS:
                        continue
                    for stem, values in columns.items():
                        shares.append(agreement(Path(out, subject.name, f"{stem}.npy"), values))
            ours[limit].append(typical(runs, mean))
    best, *_ = medians = [typical(usages) for usages in ours.values()]
    memory = f"{typical(theirs).peak_mb:.0f}, {best.peak_mb:.0f}"
    print_row(f"`{name}`", *against(typical(theirs), medians), memory, f"{min(shares):.2%}")


def compare(build: Path, data: Path, repeats: int, only: list[str]) -> None:
    print_heading(f"set, {HOURS} h", "Python", *INSTRUCTION_SETS, "peak MB", "values that agree")
    with tempfile.TemporaryDirectory() as scratch:
        subject = recordings.link_hours(data, HOURS, Path(scratch, "subject"))
        for name in asked_for(only, features_peers.SETS):
            compare_set(name, build, subject, repeats)
