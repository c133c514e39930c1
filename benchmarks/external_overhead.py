"""What a fold of an external model on raw windows costs, beyond the model's own time.

python benchmarks/external_overhead.py DATASET OUT, for a dataset of one subject.
"""

import json
import resource
import sys
import time
from pathlib import Path

import numpy as np
import prodrome
from numpy.typing import NDArray


class Reader:
    """Reads every window that it is given, and notes when."""

    def __init__(self, log: str) -> None:
        self.log = log

    def _read(self, call: str, x: prodrome.Windows) -> None:
        start, cpu_start = time.time(), time.process_time()
        for _ in x.batches(16):
            pass
        peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        entry = [call, start, time.time(), time.process_time() - cpu_start, len(x), peak_mb]
        with open(self.log, "a", encoding="utf-8") as file:
            print(json.dumps(entry), file=file)

    def fit(self, x: prodrome.Windows, y: NDArray[np.int64]) -> None:
        self._read("fit", x)

    def predict_proba(self, x: prodrome.Windows) -> NDArray[np.float64]:
        self._read("score", x)
        return np.full(len(x), 0.5)


def main() -> None:
    data, out = sys.argv[1], Path(sys.argv[2])
    out.mkdir(parents=True, exist_ok=True)
    log = out / "calls.jsonl"
    log.unlink(missing_ok=True)
    settings = {
        "windows.length": "30s",
        "model.input": "raw",
        "model.options.log": log,
        "model.cache": False,
        "validation.final_model": False,
    }
    prodrome.train("baseline", data, out, model=Reader, settings=settings, threads=1, force=True)
    calls, starts, ends, cpu_s, windows, peaks_mb = zip(
        *map(json.loads, log.read_text(encoding="utf-8").splitlines()), strict=True
    )
    folds = calls.count("fit")
    between_s = sum(start - end for start, end in zip(starts[1:], ends, strict=False))
    own_mb = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    print(f"{folds} folds, which read {sum(windows) / folds:.0f} windows each")
    print(f"between the model's calls: {between_s / folds:.3f} s a fold")
    print(f"reading, inside them: {sum(cpu_s) / folds:.3f} s of processor time a fold")
    print(f"peak memory: {max(peaks_mb):.0f} MB in the model, {own_mb:.0f} MB in any process")


if __name__ == "__main__":
    main()
