#!/usr/bin/env python3
"""Measures Prodrome, and its Python peers beside it. scripts/benchmark sets up what this needs."""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import recordings
from measure import ROOT, use_one_core

PARTS = {
    "features": "EDF to features, for the five sets",
    "floor": "feature sets against their bare kernels",
    "models": "forest, boosting, LSTM, SVMs and mRMR",
    "papers": "each recipe's estimate against a timed subject, and a cohort's time",
    "fast-clip": "causal against zero-phase features of a 5 kHz clip",
    "pipeline": "run forest-2020, from EDF to the table",
    "kernels": "the Google Benchmark cases",
    "threads": "two threads against one",
    "hours": "ten times the hours",
    "cohort": "run forest-2020 on 800 hours",
    "long-subject": "peak memory of each preset on 156 hours",
    "long-file": "peak memory of features from a 2 GB file",
    "accuracy": "every model's window AUC; --data is one subject's imported features",
}
ON_TWO_CORES = {"threads", "cohort"}
ON_THE_SUBJECT = {"features", "floor", "pipeline", "threads", "hours", "cohort", "papers"}


def run_part(part: str, build: Path, data: Path, repeats: int, only: list[str]) -> None:
    """A part imports only the peers that it needs, which would otherwise count as its memory."""
    if part not in ON_TWO_CORES:
        use_one_core()
    import kernels
    import memory
    import papers
    import scaling
    from models_bridge import Prodrome

    match part:
        case "features":
            import features

            features.compare(build, data, repeats, only)
        case "models":
            import models_speed

            models_speed.compare(Prodrome(build), repeats, only)
        case "pipeline":
            import pipeline

            pipeline.compare(build, data, repeats)
        case "accuracy":
            import models_accuracy

            if not models_accuracy.compare(Prodrome(build), data, repeats, only):
                raise SystemExit("a model falls short of its peer")
        case "fast-clip":
            import fast_clip

            fast_clip.compare(build, repeats)
        case "papers":
            papers.compare(build, data, only)
        case "floor":
            kernels.floor(build, data, repeats, only)
        case "kernels":
            kernels.cases(build, only)
        case "threads":
            scaling.threads(build, data, repeats)
        case "hours":
            scaling.hours(build, data, repeats)
        case "cohort":
            scaling.cohort(build, data)
        case "long-subject":
            memory.long_subject(build, only)
        case "long-file":
            memory.long_file(build, only)


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="scripts/benchmark",
        description="Measures Prodrome, and its Python peers beside it.",
        epilog="parts:\n" + "\n".join(f"  {name:14}{text}" for name, text in PARTS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help="default: all but accuracy")
    parser.add_argument(
        "--data",
        type=Path,
        help="seizures.csv and one subject's folder of at least 30 one-hour EDF files, with "
        "CHB-MIT's channels and rate; default: a simulated one of 35 hours",
    )
    parser.add_argument("--repeats", type=int, default=3, help="runs that a median is taken of")
    parser.add_argument("--only", nargs="+", default=[], help="a part's sets, cases or models")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    arguments = parser.parse_args()
    parts = arguments.parts or [part for part in PARTS if part != "accuracy"]
    if unknown := set(parts) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()}; choose from {', '.join(PARTS)}")
    if "accuracy" in parts and (len(parts) > 1 or not arguments.data):
        parser.error("accuracy runs alone, and needs --data")
    if arguments.repeats < 1 or (arguments.only and len(parts) > 1):
        parser.error("--repeats must be at least 1, and --only takes one part")

    with tempfile.TemporaryDirectory() as scratch:
        data = arguments.data or Path(scratch, "data")
        if not arguments.data and ON_THE_SUBJECT.intersection(parts):
            recordings.simulate(arguments.build, data, hours=35, seizures=7)
        if len(parts) == 1:
            run_part(parts[0], arguments.build, data, arguments.repeats, arguments.only)
            return 0
        options = [f"--data={data}", f"--build={arguments.build}", f"--repeats={arguments.repeats}"]
        return max(subprocess.call([sys.executable, __file__, part, *options]) for part in parts)


if __name__ == "__main__":
    raise SystemExit(main())
