#!/usr/bin/env python3
"""Compares Prodrome's models with scikit-learn, XGBoost, LightGBM, Weka and PyTorch.

Needs a release build, scripts/requirements-models.txt, and for `accuracy` Debian's weka package.
"""

import argparse
import os
import warnings
from pathlib import Path


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=Path(__file__).parents[2] / "build")
    commands = parser.add_subparsers(dest="command", required=True)
    accuracy = commands.add_parser("accuracy", help="window AUCs, leaving one seizure out")
    accuracy.add_argument("features", type=Path, help="one subject's imported features")
    accuracy.add_argument("--seeds", type=int, default=3)
    speed = commands.add_parser("speed", help="CPU times on synthetic data")
    for command in (accuracy, speed):
        command.add_argument("--only", nargs="+", default=[], help="models or cases to run")
    arguments = parser.parse_args()

    # The peers size their thread pools when they are imported, so this comes first.
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    from models_bridge import Prodrome

    prodrome = Prodrome(arguments.build)
    if arguments.command == "speed":
        import models_speed

        models_speed.compare(prodrome, arguments.only)
        return 0

    import models_accuracy
    from sklearn.exceptions import ConvergenceWarning

    warnings.simplefilter("ignore", ConvergenceWarning)  # the peers keep their default limits
    passed = models_accuracy.compare(prodrome, arguments.features, arguments.seeds, arguments.only)
    return 0 if passed else 1


if __name__ == "__main__":
    raise SystemExit(main())
