#!/usr/bin/env python3
"""Runs a scikit-learn pipeline in Prodrome's folds, and tunes it on the training time alone."""

import argparse

import prodrome
from sklearn.decomposition import PCA
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import StandardScaler


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", required=True, help="a dataset, or features")
    parser.add_argument("--out", required=True)
    parser.add_argument("--audit", action="store_true", help="also test whether the result is real")
    args = parser.parse_args()

    model = Pipeline(
        [
            ("scale", StandardScaler()),
            ("reduce", PCA(n_components=0.99)),
            ("classify", LogisticRegression(max_iter=1000)),
        ]
    )
    # Options go to the pipeline's set_params.
    settings = {"tuning.model.options.classify__C": [0.01, 1]}
    print(prodrome.run("baseline", args.data, args.out, model=model, settings=settings))
    if args.audit:
        print(prodrome.audit("baseline", args.data, args.out, model=model, settings=settings))


if __name__ == "__main__":
    main()
