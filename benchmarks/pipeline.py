"""Times `run forest-2020` on one core, beside the same experiment in Python."""

import json
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pipeline_peer
import recordings
from measure import (
    INSTRUCTION_SETS,
    against,
    print_heading,
    print_row,
    run_forked,
    run_prodrome,
    typical,
)


def figures_of(out: Path, subject: str) -> dict[str, Any]:
    [results] = json.loads((out / "results.json").read_text())["subjects"]
    [folds] = json.loads((out / "folds.json").read_text())["subjects"]
    index = json.loads((out / "features" / subject / "index.json").read_text())
    thresholds = [entry["artifact_thresholds"][0]["threshold"] for entry in index["recordings"]]
    return {**results, "folds": len(folds["folds"]), "thresholds": thresholds}


def agreement(ours: dict[str, Any], peer: dict[str, Any]) -> tuple[bool, str]:
    """The two sides draw different training rows and trees, so their results are only alike."""
    same = np.isclose(ours["thresholds"], peer["thresholds"], rtol=1e-3)
    text = "; ".join(
        f"{key} {peer[key]:.3g}, {ours[key]:.3g}"
        for key in ("folds", "window_auc", "predicted", "false_alarms")
    )
    agrees = ours["folds"] == peer["folds"] and abs(ours["window_auc"] - peer["window_auc"]) < 0.02
    return agrees and same.mean() > 0.9, f"{text}; {same.sum()} of {len(same)} thresholds equal"


def compare(build: Path, data: Path, repeats: int) -> None:
    """The peer runs once: it takes minutes."""
    files = recordings.files_of(data)
    subject, config = files[0].parent.name, recordings.config_of("forest-2020")
    medians, figures = [], []
    for limit in INSTRUCTION_SETS.values():
        usages = []
        for _ in range(repeats):
            with tempfile.TemporaryDirectory() as out:
                command = ["run", "forest-2020", "--data", data, "--subject", subject, "--out", out]
                usages.append(run_prodrome(build, *command, limit=limit))
                figures.append(figures_of(Path(out), subject))
        medians.append(typical(usages))
    pipeline_peer.extract(min(files, key=recordings.hours_in), config)  # compiles
    peer, theirs = run_forked(
        lambda: pipeline_peer.run(files, recordings.seizures_of(data), config)
    )

    checks = [agreement(ours, theirs) for ours in figures]
    memory = f"{peer.peak_mb:.0f}, {medians[0].peak_mb:.0f}"
    print_heading("hours", "Python", *INSTRUCTION_SETS, "peak MB", "agreement")
    hours = sum(map(recordings.hours_in, files))
    print_row(f"{hours:.1f}", *against(peer, medians), memory, checks[0][1])
    if not all(agrees for agrees, _ in checks):
        raise SystemExit(f"the two sides disagree: {checks}")
