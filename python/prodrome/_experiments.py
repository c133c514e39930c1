"""The commands, as functions."""

from __future__ import annotations

import hashlib
import json
import os
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict

from . import _estimators, _sources
from ._programs import PathLike, UsageError, command
from ._results import Audit, Result, Scores, Sweep

if TYPE_CHECKING:
    import pandas as pd
    from typing_extensions import Unpack

#: A preset, a file, or the content of one.
Config = PathLike | Mapping[str, Any]
#: Where what was given as an object is kept, in the output folder.
_GIVEN = ".given"


class Options(TypedDict, total=False):
    """The keywords that the commands share. Each is the command line's option of that name."""

    #: Such as {"scoring.sop": "20min"}.
    settings: Mapping[str, Any] | None
    subjects: str | Sequence[str] | None
    seizures: PathLike | pd.DataFrame | None
    cache: PathLike | None
    threads: int | None
    force: bool
    strict: bool
    quiet: bool
    verbose: bool
    #: The spans of time that the data covers, if it is a seizure diary or a table of alarms.
    scored: PathLike | pd.DataFrame | None


class ScoringOptions(Options, total=False):
    """The further keywords of the commands that judge scores."""

    #: Tables of what else could explain a result, such as sleep.
    context: PathLike | pd.DataFrame | Sequence[PathLike | pd.DataFrame] | None


def _plain(value: Any) -> Any:
    if isinstance(value, timedelta):
        return f"{value.total_seconds()}s"
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, range):
        return list(value)
    raise UsageError(f"{value!r} cannot be a setting. Give numbers, text, lists and dicts.")


def _json(value: Any) -> str:
    return json.dumps(value, default=_plain, allow_nan=False, ensure_ascii=False)


def _assignments(option: str, values: Mapping[str, Any] | None) -> list[str]:
    return [f"{option}={key}={_json(value)}" for key, value in (values or {}).items()]


def _table_file(name: str, table: PathLike | pd.DataFrame, out: PathLike) -> str:
    """Named by its content, so that Prodrome can tell a repeat from another experiment."""
    if isinstance(table, str | os.PathLike):
        return os.fspath(table)
    content = table.to_csv(index=any(level is not None for level in table.index.names)).encode()
    path = Path(out, _GIVEN, hashlib.sha256(content).hexdigest()[:16], f"{name}.csv")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return str(path)


def _scoring_arguments(options: Mapping[str, Any], out: PathLike) -> list[str]:
    context = options.get("context")
    if isinstance(context, str) or not isinstance(context, Sequence):
        context = [] if context is None else [context]
    arguments = [f"--context={_table_file('context', table, out)}" for table in context]
    if (scored := options.get("scored")) is not None:
        arguments.append(f"--scored={_table_file('scored', scored, out)}")
    return arguments


def _check_methods(model: object) -> None:
    if not hasattr(model, "fit"):
        raise UsageError(f"the model, a {type(model).__name__}, needs fit and predict_proba.")
    # Some estimators offer their class's method only once they are fitted.
    if not hasattr(model, "predict_proba") and not hasattr(type(model), "predict_proba"):
        raise UsageError(_estimators.lacks_probabilities(model))


def _model_section(model: Any, out: PathLike) -> Any:
    if isinstance(model, Mapping):
        return model
    if isinstance(model, str) and ":" not in model:
        return {"type": model}
    if isinstance(model, str):
        place, _, name = model.rpartition(":")
        source = f"{os.path.abspath(place)}:{name}" if place.endswith(".py") else model
    else:
        if not _estimators.is_factory(model):
            _check_methods(model)
        try:
            source = str(_sources.store(model, Path(out, _GIVEN)))
        except (OSError, UsageError):
            raise
        except Exception as error:
            raise UsageError(
                f"the model cannot be sent to another process: {error}. "
                "Give a function that makes it."
            ) from error
    return {"type": "external", "command": [sys.executable, "-m", "prodrome.model", source]}


@contextmanager
def _config_file(config: Config) -> Iterator[str]:
    if not isinstance(config, Mapping):
        yield os.fspath(config)
        return
    content = dict(config)
    if isinstance(content.get("extends"), str | os.PathLike) and os.path.isfile(content["extends"]):
        content["extends"] = os.path.abspath(content["extends"])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "config.json")
        path.write_text(_json(content), encoding="utf-8")
        yield str(path)


def _call(
    name: str,
    config: Config,
    data: PathLike,
    out: PathLike,
    model: Any,
    options: Options,
    *more: str,
) -> str:
    known = Options if name in ("train", "predict") else ScoringOptions
    if unknown := options.keys() - known.__annotations__.keys():
        raise TypeError(f"{name}() got an unexpected keyword argument {min(unknown)!r}")
    arguments = [f"--data={os.fspath(data)}", f"--out={os.fspath(out)}", *more]
    if model is not None:
        section = _model_section(model, out)
        arguments += _assignments("--set", {f"model.{key}": section[key] for key in section})
    arguments += _assignments("--set", options.get("settings"))
    subjects = options.get("subjects")
    subjects = [subjects] if isinstance(subjects, str) else subjects
    if subjects is not None and len(subjects) == 0:
        raise UsageError("subjects is empty. Name some, or leave it out for all.")
    arguments += [f"--subject={subject}" for subject in ([] if subjects is None else subjects)]
    if (seizures := options.get("seizures")) is not None:
        arguments.append(f"--seizures={_table_file('seizures', seizures, out)}")
    arguments += _scoring_arguments(options, out)
    arguments += [f"--{key}={options.get(key)}" for key in ("cache", "threads") if options.get(key)]
    arguments += [f"--{key}" for key in ("force", "strict", "quiet", "verbose") if options.get(key)]
    with _config_file(config) as source:
        return command(name, source, *arguments)


def run(
    config: Config,
    data: PathLike,
    out: PathLike,
    *,
    model: Any = None,
    **options: Unpack[ScoringOptions],
) -> Result:
    """Runs a whole experiment.

    `model` replaces the config's. It is an object with `fit` and `predict_proba`, a class or
    function that makes one, "my_model.py:make", or a built-in model's name or section.
    """
    return Result(out, _call("run", config, data, out, model, options))


def train(
    config: Config, data: PathLike, out: PathLike, *, model: Any = None, **options: Unpack[Options]
) -> Scores:
    """Scores each fold, and fits a final model for each subject. `model` is as for `run`."""
    _call("train", config, data, out, model, options)
    return Scores(out)


def audit(
    config: Config,
    data: PathLike,
    out: PathLike,
    *,
    model: Any = None,
    draws: int | None = None,
    **options: Unpack[ScoringOptions],
) -> Audit:
    """Tests whether a result is real. `draws` is the number of sets of invented onsets."""
    more = [] if draws is None else [f"--draws={draws}"]
    return Audit(out, _call("audit", config, data, out, model, options, *more))


def sweep(
    config: Config,
    data: PathLike,
    out: PathLike,
    *,
    grid: Mapping[str, Sequence[Any]],
    model: Any = None,
    choose: str = "gain",
    **options: Unpack[ScoringOptions],
) -> Sweep:
    """Tries each combination of a grid, such as {"model.options.C": [0.1, 1]}."""
    axes = [
        f"--grid={key}={values if isinstance(values, str) else _json(values)}"
        for key, values in grid.items()
    ]
    return Sweep(
        out, _call("sweep", config, data, out, model, options, f"--choose={choose}", *axes)
    )


def evaluate(
    config: Config,
    scores: PathLike | pd.DataFrame,
    out: PathLike,
    **options: Unpack[ScoringOptions],
) -> Result:
    """Judges any tool's scores: `subject`, `time` and `score`, with the `seizures` as a keyword.

    With `scored`, the spans that were scored, `scores` is a table of alarms: `subject` and `time`.
    """
    data = _table_file("scores", scores, out)
    return Result(out, _call("evaluate", config, data, out, None, options))


def predict(
    model: PathLike,
    data: PathLike,
    out: PathLike,
    *,
    allow_external: bool = False,
    at: str | date | None = None,
    **options: Unpack[Options],
) -> Scores:
    """Scores new data with a stored model.

    An external model runs code, so it needs `allow_external=True`. A forecast is made as of
    `at`, which is "now" or a date, or else as of the end of the data.
    """
    more = ["--allow-external"] if allow_external else []
    if at is not None:
        more.append(f"--at={at if isinstance(at, str) else at.isoformat()}")
    _call("predict", model, data, out, None, options, *more)
    return Scores(out)


def simulate(
    out: PathLike, *, settings: Mapping[str, Any] | None = None, force: bool = False
) -> Path:
    """Writes a synthetic cohort. `prodrome list simulation` shows the settings."""
    forced = ["--force"] if force else []
    command("simulate", f"--out={os.fspath(out)}", *_assignments("--set", settings), *forced)
    return Path(out)
