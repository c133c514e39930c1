"""Stored features as one table, and back. docs/formats.md describes the files."""

import json
import shutil
import tempfile
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ._programs import PathLike, UsageError, command
from ._results import read_json, read_table
from ._windows import Windows

_KEYS = ["subject", "start", "end"]
#: Marks a folder that `save_features` may replace.
_MARK = ".prodrome-saved-features"
_TOLERANCE_S = 1e-6


def _is_imported(folder: Path) -> bool:
    return (folder / "windows.csv").is_file() and (folder / "features.npy").is_file()


def _listing(folder: PathLike, subjects: Sequence[str], *more: str) -> dict[str, Any]:
    """Where the stored windows of these subjects lie, or those of all if none is named."""
    chosen = [f"--subject={subject}" for subject in subjects]
    text = command("inspect", "--windows", "--quiet", *chosen, *more, Path(folder).absolute())
    listing: dict[str, Any] = json.loads(text)
    return listing


def _left_out(folder: Path) -> list[dict[str, Any]]:
    """The columns of an imported features.npy that Prodrome does not take for features."""
    text = command("inspect", "--json", "--quiet", folder.absolute())
    columns: list[dict[str, Any]] = json.loads(text)["left_out"]
    return columns


def _load_imported(folder: Path) -> pd.DataFrame:
    windows = read_table(folder / "windows.csv")
    values = np.load(folder / "features.npy").astype(np.float32)
    if len(values) != len(windows):
        raise UsageError(
            f"{folder / 'features.npy'}: it has {len(values)} rows, and windows.csv has "
            f"{len(windows)}. Save a row for each window."
        )
    values = values.reshape(len(windows), -1)
    if not set(_KEYS) <= set(windows):
        raise UsageError(f"{folder / 'windows.csv'}: it needs the columns subject, start and end.")
    columns = [f"column_{i + 1}" for i in range(values.shape[1])]
    if (names := folder / "columns.txt").is_file():
        lines = names.read_text(encoding="utf-8-sig").splitlines()
        columns = [line.strip() for line in lines if line.strip()]
    left_out = _left_out(folder)
    for item in left_out:
        message = f"the column {item['column']!r} holds {item['holds']}, and is left out"
        warnings.warn(message, stacklevel=3)
    kept = np.delete(np.arange(len(columns)), [item["position"] for item in left_out])
    features = pd.DataFrame(values, columns=columns).iloc[:, kept]
    return pd.concat([windows[_KEYS], features], axis=1)


def load_features(folder: PathLike, subjects: str | Sequence[str] | None = None) -> pd.DataFrame:
    """A row for each window that is not dropout: `subject`, `start`, `end`, then the features.

    `folder` is the output of `features`, `train` or `run`, or holds a features.npy to import.
    """
    subjects = [subjects] if isinstance(subjects, str) else subjects
    if _is_imported(Path(folder)):
        table = _load_imported(Path(folder))
        return table[table["subject"].isin(subjects)].reset_index(drop=True) if subjects else table
    listed = _listing(folder, subjects or ())["subjects"]
    order = {name: place for place, name in enumerate(subjects or ())}
    tables = []
    for own in sorted(listed, key=lambda own: order.get(own["subject"], len(order))):
        values = np.concatenate([np.load(file) for file in own["files"]])[own["rows"]]
        times = pd.DataFrame({key: own[key] for key in ("start", "end")}, dtype=np.float64)
        times.insert(0, "subject", own["subject"])
        tables.append(pd.concat([times, pd.DataFrame(values, columns=own["columns"])], axis=1))
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=_KEYS)


def load_windows(folder: PathLike, subject: str, signal: str = "raw") -> Windows:
    """The windows in the output of `epoch`: one for each row of that subject's features."""
    listed = _listing(folder, [subject], f"--signal={signal}")["subjects"]
    if not listed:
        raise UsageError(f"{folder}: {subject} has no epochs, since `epoch` failed on it.")
    own = listed[0]
    return Windows(
        own["files"], np.array(own["places"]), own["samples"], own["channels"], own["sample_rate"]
    )


def _values_of(table: pd.DataFrame) -> pd.DataFrame:
    values = table.drop(columns=_KEYS).rename(columns=str)
    if values.empty or not values.columns.is_unique or not all(map(str.strip, values.columns)):
        raise UsageError("the table needs columns of features, with a name each.")
    for name in values.columns:
        if not pd.api.types.is_numeric_dtype(values[name]):
            raise UsageError(f"the column {name!r} does not hold numbers. Drop or convert it.")
    with np.errstate(over="ignore"):
        matrix = values.to_numpy(np.float32, na_value=np.nan)
    if len(bad := np.argwhere(~np.isfinite(matrix))):
        row, column = bad[0]
        raise UsageError(
            f"the column {values.columns[column]!r} is {matrix[row, column]} for "
            f"{table['subject'].iloc[row]} at {table['end'].iloc[row]} s. Give finite numbers."
        )
    return pd.DataFrame(matrix, index=table.index, columns=values.columns)


def _write_imported(values: pd.DataFrame, windows: pd.DataFrame, folder: Path) -> None:
    """Raises UsageError if Prodrome would not take each column for a feature."""
    np.save(folder / "features.npy", values.to_numpy(np.float32, na_value=np.nan))
    windows.to_csv(folder / "windows.csv", index=False)
    (folder / "columns.txt").write_text("\n".join(values.columns) + "\n", encoding="utf-8")
    if left_out := _left_out(folder):
        name, holds = left_out[0]["column"], left_out[0]["holds"]
        raise UsageError(f"the column {name!r} would give away {holds}. Drop it.")


def _write_subject(own: dict[str, Any], ends: Any, values: pd.DataFrame, folder: Path) -> None:
    name = own["subject"]
    order = np.argsort(ends)
    wanted = own["end"]
    if len(ends) != len(wanted) or not np.allclose(ends[order], wanted, rtol=0, atol=_TOLERANCE_S):
        raise UsageError(
            f"the table's {len(ends)} windows of {name} are not the {len(wanted)} of `like`. "
            "Keep each window once: time without scores could raise no false alarm."
        )
    counts = [len(np.load(file, mmap_mode="r")) for file in own["files"]]
    matrix = np.zeros((sum(counts), values.shape[1]), np.float32)
    matrix[own["rows"]] = values.to_numpy()[order]
    (folder / name).mkdir()
    for file, part in zip(own["files"], np.split(matrix, np.cumsum(counts)[:-1]), strict=True):
        np.save(folder / name / Path(file).name, part)
    # The hashes stay, so Prodrome sees that the values are not its own.
    text = json.dumps({**read_json(Path(own["index"])), "columns": list(values.columns)})
    (folder / name / "index.json").write_text(text, encoding="utf-8")


def _with_groups(windows: pd.DataFrame, like: Path) -> pd.DataFrame:
    """With the other columns of the imported windows.csv, such as `group` and `label`."""
    stored = pd.read_csv(like / "windows.csv", dtype=str, keep_default_na=False)
    stored[_KEYS] = read_table(like / "windows.csv")[_KEYS]
    if len(stored.columns) == len(_KEYS):
        return windows
    if windows.astype(str).equals(stored[_KEYS].astype(str)):
        return stored
    if stored.duplicated(_KEYS).any():
        raise UsageError(
            f"{like / 'windows.csv'}: its times repeat from group to group, so the table must "
            "keep all its rows, in their order."
        )
    return windows.merge(stored, how="left", on=_KEYS)


def _write(table: pd.DataFrame, folder: Path, like: Path) -> None:
    table = table.reset_index(drop=True)
    if absent := [key for key in _KEYS if key not in table]:
        raise UsageError(f"the table has no column {absent[0]!r}. Start from load_features.")
    if table.empty:
        raise UsageError("the table has no rows.")
    if _is_imported(like):
        _write_imported(_values_of(table), _with_groups(table[_KEYS], like), folder)
        for seizures in like.glob("seizures.*"):
            shutil.copyfile(seizures, folder / seizures.name)
        return
    stored = _listing(like, ())
    listed = {own["subject"]: own for own in stored["subjects"]}
    subjects = table["subject"].astype(str)
    names = list(subjects.unique())
    if absent := [name for name in names if name not in listed]:
        raise UsageError(f"{like}: it has no subject {absent[0]!r}, only {', '.join(listed)}.")
    columns = {column for own in listed.values() for column in own["columns"]}
    for name in names:
        rows = table[subjects == name]
        # The columns of channels that only other subjects have are empty.
        others = (columns - set(listed[name]["columns"])) & set(rows.columns)
        values = _values_of(rows.drop(columns=[c for c in others if rows[c].isna().all()]))
        _write_subject(listed[name], rows["end"].to_numpy(np.float64), values, folder)
    # Prodrome does not judge the columns of a store, so it is shown them as imported features.
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        _write_imported(table.drop(columns=_KEYS).rename(columns=str), table[_KEYS], Path(scratch))
    listing = read_json(Path(stored["store"]))
    listing["subjects"] = [name for name in listing["subjects"] if name in names]
    (folder / "features.json").write_text(json.dumps(listing), encoding="utf-8")


def save_features(table: pd.DataFrame, folder: PathLike, *, like: PathLike) -> Path:
    """Stores a table from `load_features(like)`, with other columns, as data for an experiment.

    It keeps the seizures, timelines and flags of `like`. It replaces only what it wrote before.
    """
    target = Path(folder)
    if target.exists() and not (target / _MARK).exists() and any(target.iterdir()):
        raise UsageError(f"{target}: it holds other files. Choose a new folder.")
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".partial-", dir=target.parent) as scratch:
        new = Path(scratch, "new")
        new.mkdir()
        _write(table, new, Path(like))
        names = sorted(entry.name for entry in new.iterdir())
        target.mkdir(exist_ok=True)
        mark = target / _MARK
        earlier = set(json.loads(mark.read_text(encoding="utf-8"))) if mark.exists() else set()
        # The listing goes first and comes last, so that half a store never passes for a whole one.
        for entry in sorted(target.iterdir(), key=Path.is_dir):
            if entry.name in earlier:
                entry.rename(Path(scratch, f"old-{entry.name}"))
        mark.write_text(json.dumps(names), encoding="utf-8")
        for entry in sorted(new.iterdir(), key=Path.is_file):
            entry.replace(target / entry.name)
    return target
