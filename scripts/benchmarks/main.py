#!/usr/bin/env python3
"""Measures Prodrome beside its Python peers. scripts/benchmark sets up what this needs."""

import argparse
from pathlib import Path

from measure import ROOT, use_one_core

PARTS = {
    "features": "EDF to features, for the five sets",
    "models": "forest, LSTM, SVM grid and mRMR",
    "accuracy": "window AUCs of every model; --data is one subject's imported features",
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parts = parser.add_subparsers(dest="part", required=True)
    for name, summary in PARTS.items():
        part = parts.add_parser(name, help=summary)
        part.add_argument("--build", type=Path, default=ROOT / "build")
        part.add_argument("--data", type=Path, required=name != "models")
        part.add_argument("--repeats", type=int, default=3)
        part.add_argument("--only", nargs="+", default=[], help="the sets, cases or models to run")
    arguments = parser.parse_args()
    build, data, repeats, only = arguments.build, arguments.data, arguments.repeats, arguments.only

    use_one_core()
    from models_bridge import Prodrome

    if arguments.part == "features":
        import features

        features.compare(build, data, repeats, only)
    elif arguments.part == "models":
        import models_speed

        models_speed.compare(Prodrome(build), repeats, only)
    else:
        import models_accuracy

        return 0 if models_accuracy.compare(Prodrome(build), data, repeats, only) else 1
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
