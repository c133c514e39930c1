#!/usr/bin/env python3
"""Scores the folds of an earlier `prodrome train` with a scikit-learn or PyTorch model.

The scores keep the folds' flags, and go to `prodrome evaluate`. To try a model of your own, add it
to MODELS. See docs/python.md.
"""

import argparse
import csv
import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

# So that it also runs from a checkout, with nothing installed.
sys.path.append(str(Path(__file__).resolve().parents[1] / "python"))
import prodrome  # noqa: E402


def logistic() -> Any:
    classifier = LogisticRegression(class_weight="balanced", max_iter=1000)
    return make_pipeline(StandardScaler(), classifier)


class Mlp:
    def __init__(self) -> None:
        import torch  # Here, so that the other model runs without it.

        self.scaler = StandardScaler()
        self.network = torch.nn.Sequential()

    def fit(self, x: NDArray[np.float32], y: NDArray[np.int64]) -> None:
        import torch

        inputs, targets = torch.from_numpy(self.scaler.fit_transform(x)), torch.tensor(y).float()
        self.network.extend(
            [torch.nn.Linear(x.shape[1], 32), torch.nn.ReLU(), torch.nn.Linear(32, 1)]
        )
        loss = torch.nn.BCEWithLogitsLoss(pos_weight=(1 - targets).sum() / targets.sum())
        optimiser = torch.optim.AdamW(self.network.parameters())
        for _ in range(10):
            for batch in torch.split(torch.randperm(len(inputs)), 256):
                optimiser.zero_grad()
                torch.autograd.backward(loss(self.network(inputs[batch])[:, 0], targets[batch]))
                optimiser.step()

    def predict_proba(self, x: NDArray[np.float32]) -> Any:
        import torch

        return self.network(torch.from_numpy(self.scaler.transform(x))).sigmoid()


MODELS = {"logistic": logistic, "mlp": Mlp}
# What decides the folds. The model, its tuning and the like are replaced.
SECTIONS = ("seed", "artifacts", "labels", "validation", "alarms", "scoring")


def read_json(path: Path) -> Any:
    return json.loads(path.read_text(encoding="utf-8")) if path.is_file() else None


def write_seizures(scores: prodrome.Scores) -> None:
    """For other tools. Prodrome has them in scores.json."""
    with (scores.folder / "seizures.csv").open("w", newline="", encoding="utf-8") as file:
        table = csv.writer(file)
        table.writerow(["subject", "onset", "end"])
        for timeline in (subject["timeline"] for subject in scores.document["subjects"]):
            table.writerows(
                [timeline["subject"], s["onset"], s["end"]] for s in timeline["seizures"]
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trained", type=Path, help="the output of `prodrome train`")
    parser.add_argument("--features", type=Path, help="its features; by default TRAINED/features")
    parser.add_argument("--model", choices=MODELS, default="logistic")
    parser.add_argument("--out", type=Path, required=True, help="for scores.csv and seizures.csv")
    args = parser.parse_args()

    folds = read_json(args.trained / "folds.json")
    if folds is None:
        sys.exit(f"{args.trained}: it has no folds.json. Give the output of `prodrome train`.")
    earlier = read_json(args.out / "scores.json")
    if earlier and Path(__file__).name not in str(earlier["config"].get("model")):
        sys.exit(f"{args.out}: it holds another model's scores. Give --out another folder.")
    config = {name: section for name, section in folds["config"].items() if name in SECTIONS}
    subjects = [entry["subject"] for entry in read_json(args.trained / "scores.json")["subjects"]]
    try:
        scores = prodrome.train(
            config,
            args.features or args.trained / "features",
            args.out,
            model=f"{Path(__file__).resolve()}:{MODELS[args.model].__name__}",
            # These models weigh the classes themselves.
            settings={"validation.balance": "none", "validation.final_model": False},
            subjects=subjects,
            force=True,
        )
    except prodrome.ProdromeError:
        sys.exit(1)  # the message has been shown
    write_seizures(scores)
    print(args.out / "scores.csv")


if __name__ == "__main__":
    main()
