#!/usr/bin/env python3
"""Scores Prodrome's folds with a scikit-learn or PyTorch model, for `prodrome evaluate`.

docs/python.md explains the files. To try a model of your own, add a function to MODELS.
"""

import argparse
import csv
import json
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.linear_model import LogisticRegression
from sklearn.preprocessing import StandardScaler

Floats = NDArray[np.float32]
Labels = NDArray[np.int64]
# From training rows, their labels, test rows and a seed to a score for each test row.
Model = Callable[[Floats, Labels, Floats, int], Floats]

TRAINING, TEST = 1, 2


def logistic(x: Floats, y: Labels, x_test: Floats, seed: int) -> Floats:
    model = LogisticRegression(class_weight="balanced", max_iter=1000, random_state=seed)
    return np.asarray(model.fit(x, y).predict_proba(x_test)[:, 1], dtype=np.float32)


def mlp(x: Floats, y: Labels, x_test: Floats, seed: int) -> Floats:
    import torch  # Here, so that the other model runs without it.

    torch.manual_seed(seed)
    inputs, targets = torch.from_numpy(x), torch.from_numpy(y).float()
    network = torch.nn.Sequential(
        torch.nn.Linear(x.shape[1], 32), torch.nn.ReLU(), torch.nn.Linear(32, 1)
    )
    loss = torch.nn.BCEWithLogitsLoss(pos_weight=(1 - targets).sum() / targets.sum())
    optimiser = torch.optim.AdamW(network.parameters())
    for _ in range(10):
        for batch in torch.split(torch.randperm(len(inputs)), 256):
            optimiser.zero_grad()
            torch.autograd.backward(loss(network(inputs[batch])[:, 0], targets[batch]))
            optimiser.step()
    with torch.no_grad():
        return np.asarray(network(torch.from_numpy(x_test))[:, 0].sigmoid().numpy())


MODELS: dict[str, Model] = {"logistic": logistic, "mlp": mlp}


@dataclass
class Subject:
    """The windows that are not dropout, in time order."""

    x: Floats
    end_s: NDArray[np.float64]
    labels: Labels  # 1 preictal, 0 interictal, -1 neither
    roles: Labels  # a column for each fold
    seizures: list[dict[str, Any]]


def read_json(path: Path, remedy: str) -> Any:
    if not path.is_file():
        sys.exit(f"{path}: there is no such file. {remedy}")
    return json.loads(path.read_text(encoding="utf-8"))


def load_subject(name: str, trained: Path, features: Path) -> Subject:
    index = read_json(features / name / "index.json", "Give --features what `train` read.")
    if index["timeline"]["unknown_spacing_at"]:
        sys.exit(f"{name}: a seizure table cannot describe its gaps of unknown length.")
    recordings = index["recordings"]
    x = np.concatenate([np.load(features / name / r["file"]) for r in recordings])
    end_s = np.concatenate([r["end"] for r in recordings])
    table = np.load(trained / "folds" / f"{name}.npy").astype(np.int64)
    rows = table[:, 0]
    return Subject(x[rows], end_s[rows], table[:, 1], table[:, 2:], index["timeline"]["seizures"])


def score_folds(
    subject: Subject, folds: list[dict[str, Any]], model: Model
) -> Iterator[tuple[float, float, int, int]]:
    """Yields the time, score, run and fold of each test window."""
    for fold, roles in zip(folds, subject.roles.T, strict=True):
        if "not_scored" in fold:
            continue
        training = (roles == TRAINING) & (subject.labels >= 0)
        # Unlabelled windows too: an alarm can be raised at any time.
        test = roles == TEST
        scaler = StandardScaler()
        x = scaler.fit_transform(subject.x[training])
        scores = model(x, subject.labels[training], scaler.transform(subject.x[test]), fold["run"])
        for time_s, score in zip(subject.end_s[test], scores, strict=True):
            yield time_s, score, fold["run"], fold["fold"]


def write_csv(path: Path, rows: list[tuple[object, ...]]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trained", type=Path, help="the output of `prodrome train`")
    parser.add_argument("--features", type=Path, help="its features; by default TRAINED/features")
    parser.add_argument("--model", choices=MODELS, default="logistic")
    parser.add_argument("--out", type=Path, required=True, help="for scores.csv and seizures.csv")
    args = parser.parse_args()

    document = read_json(args.trained / "folds.json", "Give the output of `prodrome train`.")
    if (args.out / "scores.json").exists():
        sys.exit(f"{args.out}: it holds Prodrome's own scores. Give --out another folder.")
    if document["config"]["validation"]["type"] == "leave_one_subject_out":
        sys.exit(f"{args.trained}: its folds span subjects. Train with another validation.type.")
    # `evaluate` cannot tell these from the scores.
    if document["synthetic"]:
        print("The data is synthetic.", file=sys.stderr)
    if document["flags"]:
        print("Report these flags with the result:", *document["flags"], file=sys.stderr)

    scores: list[tuple[object, ...]] = [("subject", "time", "score", "run", "fold")]
    seizures: list[tuple[object, ...]] = [("subject", "onset", "end")]
    for entry in document["subjects"]:
        name = entry["subject"]
        if all("not_scored" in fold for fold in entry["folds"]):
            print(f"{name} is left out: none of its folds can be scored.", file=sys.stderr)
            continue
        subject = load_subject(name, args.trained, args.features or args.trained / "features")
        scores += [(name, *row) for row in score_folds(subject, entry["folds"], MODELS[args.model])]
        seizures += [(name, seizure["onset"], seizure["end"]) for seizure in subject.seizures]
    write_csv(args.out / "scores.csv", scores)
    write_csv(args.out / "seizures.csv", seizures)
    print(args.out / "scores.csv")


if __name__ == "__main__":
    main()
