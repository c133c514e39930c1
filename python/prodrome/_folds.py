"""Which windows each fold trained on and tested. docs/formats.md describes the files."""

from pathlib import Path

import numpy as np
import pandas as pd

from ._programs import PathLike, UsageError
from ._results import read_json


def load_folds(folder: PathLike, subject: str) -> pd.DataFrame:
    """A row for each of the subject's windows in the output of `train` or `run`.

    `row` is its row in the stored features, and `label` is 1 for preictal, 0 for interictal and -1
    for neither. Then each fold has a column, with 1 for training, 2 for testing, and otherwise 0.
    """
    entries = {e["subject"]: e for e in read_json(Path(folder, "folds.json"))["subjects"]}
    folds = entries.get(subject, entries.get("pooled", {"folds": []}))["folds"]
    stem = Path(folder, "folds", subject)
    if Path(f"{stem}.roles.npy").is_file():
        windows = np.load(f"{stem}.windows.npy")
        roles = np.zeros((len(windows), len(folds)), np.int8)
        for first_fold, end_fold, first, end, role in np.load(f"{stem}.roles.npy").tolist():
            roles[first:end, first_fold:end_fold] = role
    elif Path(f"{stem}.npy").is_file():  # the whole table, as one file
        table = np.load(f"{stem}.npy")
        windows, roles = table[:, :2].astype(np.int64), table[:, 2:].astype(np.int8)
    else:
        raise UsageError(f"{folder}: it has no folds of {subject!r}. Name an evaluated subject.")
    names = [f"run_{fold['run']}_fold_{fold['fold']}" for fold in folds]
    parts = [pd.DataFrame(windows, columns=["row", "label"]), pd.DataFrame(roles, columns=names)]
    return pd.concat(parts, axis=1)
