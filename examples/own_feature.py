#!/usr/bin/env python3
"""Computes a feature from the raw windows, and tests it beside the built-in ones."""

import argparse
from pathlib import Path

import numpy as np
import prodrome
from numpy.typing import NDArray


def peakiness(windows: NDArray[np.float32]) -> NDArray[np.float32]:
    """How far the strongest frequency stands out from the median one, as a mean over channels.

    It uses each window by itself. A statistic of the whole table would leak test data.
    """
    power = np.abs(np.fft.rfft(np.diff(windows))) ** 2 + 1e-12
    ratio = np.log(power.max(axis=-1) / np.median(power, axis=-1))
    return np.asarray(ratio.mean(axis=-1), dtype=np.float32)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", required=True, help="a dataset")
    parser.add_argument("--out", required=True, type=Path)
    args = parser.parse_args()
    epochs, built_in = args.out / "epochs", args.out / "built-in"

    prodrome.command("epoch", "baseline", "--data", args.data, "--out", epochs)
    print(prodrome.run("baseline", epochs, built_in))

    table = prodrome.load_features(built_in)
    values = [
        peakiness(batch)
        for subject in table["subject"].unique()
        for batch in prodrome.load_windows(epochs, subject).batches(256)
    ]
    table = table.assign(peakiness=np.concatenate(values))
    features = prodrome.save_features(table, args.out / "features", like=built_in)
    print(prodrome.run("baseline", features, args.out / "with-mine"))


if __name__ == "__main__":
    main()
