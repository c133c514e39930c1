"""What the commands wrote, as tables."""

from __future__ import annotations

import json
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._programs import PathLike, ProdromeError

if TYPE_CHECKING:
    import pandas as pd

_MISSING = ["", "n/a", "N/A", "na", "NA", "nan", "NaN", "NAN", "null", "NULL", "#N/A"]


def read_json(path: Path) -> dict[str, Any]:
    try:
        document: dict[str, Any] = json.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError) as error:
        raise ProdromeError(f"{path}: cannot read it: {error}") from error
    return document


def read_table(path: Path, subjects: Collection[str] = ()) -> pd.DataFrame:
    """Reads a CSV file. A subject or recording named 01 or NA keeps its name.

    Another tool's file may have another header for the subject. `subjects` identify that column.
    """
    import pandas as pd

    columns = pd.read_csv(path, nrows=0).columns
    names = [column for column in ("subject", "recording") if column in columns]
    if subjects and "subject" not in columns:
        cells = pd.read_csv(path, dtype=str, na_filter=False)
        names += [column for column in columns if set(subjects) <= set(cells[column])][:1]
    table = pd.read_csv(
        path,
        dtype=dict.fromkeys(names, str),
        keep_default_na=False,
        na_values={column: [""] if column in names else _MISSING for column in columns},
        float_precision="round_trip",
    )
    for column in names:
        # Prodrome puts an apostrophe before a name that a spreadsheet would run as a formula.
        table[column] = table[column].str.replace(r"^'(?=[-+=@])", "", regex=True)
    return table


def _records(items: list[dict[str, Any]]) -> pd.DataFrame:
    import pandas as pd

    return pd.json_normalize(items)


@dataclass(frozen=True)
class Verdict:
    """`chance` is shown, timing_only, not_shown or untested, and `text` says it in words."""

    chance: str
    text: str

    def __str__(self) -> str:
        return self.text


class _Output:
    """The output of a command in `folder`. `document` is its main JSON file."""

    _FILE: str

    def __init__(self, folder: PathLike, text: str = "") -> None:
        self.folder = Path(folder).absolute()
        self.document = read_json(self.folder / self._FILE)
        self._text = text

    def __repr__(self) -> str:
        return self._text.rstrip() or f"{type(self).__name__}({str(self.folder)!r})"

    @property
    def flags(self) -> list[str]:
        """Each reason to doubt that the result would hold in real use."""
        return list(self.document["flags"])

    @property
    def notes(self) -> list[str]:
        return list(self.document["notes"])


class _Judged(_Output):
    @property
    def verdict(self) -> Verdict:
        verdict = self.document.get("verdict")
        if verdict is None:
            return Verdict("untested", "The first release gave no verdict. Evaluate it again.")
        return Verdict(verdict["chance"], verdict["text"])

    @cached_property
    def subjects(self) -> pd.DataFrame:
        """A row for each subject. A nested field's column is named like `a.b`."""
        return _records(self.document["subjects"])


class Scores(_Output):
    """What `train` and `predict` write."""

    _FILE = "scores.json"

    @cached_property
    def scores(self) -> pd.DataFrame:
        return read_table(self.folder / "scores.csv")

    @property
    def outlook(self) -> pd.DataFrame:
        """From `predict` with a forecast, each subject's risk in the coming period."""
        return _records(self.document.get("outlook", []))


class Result(_Judged):
    """What `run` and `evaluate` write. `Result(folder)` opens an earlier one."""

    _FILE = "results.json"

    def __init__(self, folder: PathLike, text: str = "") -> None:
        super().__init__(folder, text)
        # Now, since another run may replace the files while this object is kept for comparison.
        self.alarms = read_table(self.folder / "alarms.csv")
        self._scores_path = self.folder / self.document["scores_path"]
        self._scores: pd.DataFrame | None = None
        if self._scores_path.parent == self.folder and self._scores_path.exists():
            self._scores = self.scores

    @property
    def scores(self) -> pd.DataFrame:
        if self._scores is not None:
            return self._scores
        subjects = [entry["subject"] for entry in self.document["subjects"]]
        return read_table(self._scores_path, subjects)


class Audit(_Judged):
    """What `audit` writes. `subjects` has each one's verdict, findings and measures."""

    _FILE = "audit.json"


class Sweep(_Output):
    """What `sweep` writes."""

    _FILE = "sweep.json"

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each setting and subject."""
        return read_table(self.folder / "sweep.csv")
