#!/usr/bin/env python3
"""Checks Prodrome's readers against other people's readers and writers.

    tests/parity/readers.py build/bin/prodrome [FOLDER_OF_RECORDINGS]

Kaggle clips and Freiburg blocks are written at full size by SciPy, hdf5storage and NumPy. Each EDF
or BDF file in the folder is compared with edfio, and each EPILEPSIAE block with MNE.
"""

import json
import subprocess
import sys
import tempfile
import warnings
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import edfio
import hdf5storage
import mne
import numpy as np
import scipy.io
from numpy.typing import NDArray

PRODROME = sys.argv[1]
MICROVOLTS = {"mv": 1e3, "v": 1e6, "nv": 1e-3}


def read_raw(data: Path, channels: Iterable[str] = ()) -> tuple[NDArray[Any], Any]:
    """The samples that Prodrome reads, channels by time, and the subject's index."""
    with tempfile.TemporaryDirectory() as out:
        setting = "dataset.channels=" + json.dumps(list(channels))
        command = ["epoch", "baseline", "--data", str(data), "--out", out, "--set", setting]
        subprocess.run([PRODROME, *command, "--quiet"], check=True, stdout=subprocess.DEVNULL)
        (stored,) = Path(out).glob("*/*.raw.npy")
        return np.load(stored).T, json.loads((stored.parent / "index.json").read_text())


def check_edf(path: Path) -> float | None:
    """The largest error over a signal's peak, or None for a file of annotations only."""
    read = edfio.read_bdf if path.read_bytes()[0] == 0xFF else edfio.read_edf
    by_rate: dict[float, dict[str, Any]] = defaultdict(dict)
    for signal in read(path).signals:
        if all(signal.label not in group for group in by_rate.values()):
            by_rate[signal.sampling_frequency][signal.label] = signal
    worst = 0.0
    for signals in by_rate.values():
        ours, _ = read_raw(path, signals)
        for row, signal in zip(ours, signals.values(), strict=True):
            theirs = signal.data * MICROVOLTS.get(signal.physical_dimension.lower(), 1)
            assert row.shape == theirs.shape, (path, signal.label)
            worst = max(worst, np.abs(row - theirs).max() / max(np.abs(theirs).max(), 1e-9))
    assert worst < 1e-7, (path, worst)
    return worst if by_rate else None


def check_block(path: Path) -> None:
    theirs = mne.io.read_raw_nicolet(path, ch_type="eeg", verbose="error")
    ours, _ = read_raw(path, theirs.ch_names)
    assert np.array_equal(ours, (theirs.get_data() * 1e6).astype(np.float32)), path


def check_kaggle(folder: Path, random: np.random.Generator) -> None:
    names = np.array([f"NVC1202_32_002_Ecog_c{i:03}" for i in range(1, 17)], dtype=object)
    for name, rate, kind, compress in [
        ("Dog_1", 399.609756097561, np.int16, True),
        ("Dog_5", 399.609756097561, np.float64, False),
        ("Patient_1", 5000, np.int16, False),
    ]:
        data = random.normal(0, 50, (16, round(600 * rate))).astype(kind)
        clip = {"data": data, "data_length_sec": 600, "sampling_frequency": rate}
        path = folder / f"{name}_preictal_segment_0001.mat"
        record = {"preictal_segment_1": clip | {"channels": names, "sequence": 1}}
        scipy.io.savemat(path, record, do_compression=compress)
        ours, index = read_raw(path)
        assert np.array_equal(ours, data.astype(np.float32)), name
        assert index["channels"] == list(names) and index["sample_rate"] == rate

    data = random.normal(0, 50, (240000, 16)).astype(np.float32)
    data[4000:8000] = 0
    record = {"dataStruct": {"data": data, "iEEGsamplingRate": 400.0, "sequence": 2.0}}
    scipy.io.savemat(folder / "1_1_0.mat", record, do_compression=True)
    hdf5storage.savemat(str(folder / "1_2_0.mat"), record)
    for name in ["1_1_0.mat", "1_2_0.mat"]:
        ours, index = read_raw(folder / name)
        assert np.array_equal(ours, data.T), name
        assert index["recordings"][0]["dropout_windows"] == [2, 3]


def check_freiburg(folder: Path, random: np.random.Generator) -> None:
    data = random.normal(0, 2000, (6, 921600)).astype(np.int16)
    (folder / "pat001Iktal").mkdir()
    for number, channel in enumerate(data, 1):
        np.savetxt(folder / f"pat001Iktal/010403ba_0007_{number}.asc", channel, fmt="%d")
    (folder / "seizure.csv").write_text("patient,filename,start,stop\n")
    assert np.array_equal(read_raw(folder)[0], data)


def main() -> None:
    warnings.simplefilter("ignore")
    for check in [check_kaggle, check_freiburg]:
        with tempfile.TemporaryDirectory() as folder:
            check(Path(folder), np.random.default_rng(1))
        print(f"{check.__name__}: every sample is equal")
    for folder in sys.argv[2:]:
        for path in Path(folder).glob("**/*.head"):
            check_block(path.with_suffix(".data"))
            print(f"{path.name}: every sample is equal")
        paths = sorted(Path(folder).glob("**/*.[eb]df"))
        errors = [error for path in paths if (error := check_edf(path)) is not None]
        print(
            f"{len(errors)} EDF and BDF files: largest error {max(errors):.1e} of a signal's peak"
        )
        print(f"{len(paths) - len(errors)} more hold annotations only")


if __name__ == "__main__":
    main()
