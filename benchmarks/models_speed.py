"""Times models beside their peers on one core, after checking that the two agree."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import torch
from lightgbm import LGBMClassifier
from measure import (
    INSTRUCTION_SETS,
    Usage,
    against,
    asked_for,
    print_heading,
    print_row,
    run_forked,
    typical,
)
from models_bridge import LIGHTGBM_DEFAULTS, Array, Prodrome, Spec
from models_torch import SAME_SCORES, Network
from scipy.special import expit, xlogy
from sklearn import config_context
from sklearn.ensemble import RandomForestClassifier
from sklearn.metrics import roc_auc_score
from sklearn.metrics.pairwise import euclidean_distances
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC, LinearSVC
from xgboost import XGBClassifier


def synthetic(rows: int, columns: int) -> tuple[Array, Array]:
    """Columns that mix 40 hidden factors with noise. The label depends on four of the factors."""
    random = np.random.default_rng(0)
    factors = random.standard_normal((rows, 40), np.float32)
    mixing = random.standard_normal((40, columns)) * (random.random((40, columns)) < 0.1)
    x = factors @ mixing.astype(np.float32) + random.standard_normal((rows, columns), np.float32)
    drive = factors[:, 0] + factors[:, 1] + factors[:, 2] * factors[:, 3]
    return x, (drive + 0.3 * random.standard_normal(rows) > 0).astype(int)


@dataclass
class Race:
    prodrome: Prodrome
    repeats: int

    def run(
        self,
        title: str,
        ours: Callable[[], Any],
        theirs: Callable[[], Any],
        check: Callable[[Any, Any], tuple[bool, str]],
    ) -> None:
        """Runs the sides in turn. `check` says whether two results agree, and how closely."""

        def limited(limit: str) -> Any:
            self.prodrome.limit_instruction_set(limit)
            return ours()

        sides: list[Callable[[], Any]] = [theirs]
        sides += [partial(limited, limit) for limit in INSTRUCTION_SETS.values()]
        usages: list[list[Usage]] = [[] for _ in sides]
        for _ in range(self.repeats):
            runs = [run_forked(side) for side in sides]
            for side, (usage, _) in zip(usages, runs, strict=True):
                side.append(usage)
        checks = [check(result, runs[0][1]) for _, result in runs[1:]]
        peer, *mine = map(typical, usages)
        idle_mb = run_forked(lambda: None)[0].peak_mb
        memory = f"{peer.peak_mb - idle_mb:.0f}, {mine[0].peak_mb - idle_mb:.0f}"
        print_row(title, *against(peer, mine), memory, checks[0][1])
        if not all(agrees for agrees, _ in checks):
            raise SystemExit(f"{title}: the two sides disagree: {checks}")

    def on_auc(
        self, title: str, spec: Spec, peer: Any, data: tuple[Array, Array], rows: int
    ) -> None:
        """Both sides fit the first `rows` and score the rest."""
        x, y = data

        def ours() -> Any:
            return roc_auc_score(
                y[rows:], self.prodrome.fit(spec, x[:rows], y[:rows]).score(x[rows:])
            )

        def theirs() -> Any:
            peer.fit(x[:rows], y[:rows])
            if hasattr(peer, "predict_proba"):
                return roc_auc_score(y[rows:], peer.predict_proba(x[rows:])[:, 1])
            return roc_auc_score(y[rows:], peer.decision_function(x[rows:]))

        self.run(title, ours, theirs, lambda a, b: (a > b - 0.01, f"AUC {b:.3f}, {a:.3f}"))


def forest(race: Race) -> None:
    """The sizes of a 35-hour subject under forest-2020."""
    rows, trees = 1600, 107
    x, y = synthetic(rows + 25_000, 735)
    for tested in (2000, 25_000):
        race.on_auc(
            f"forest: fit {trees} trees to {rows} × 735, score {tested} rows",
            {"type": "random_forest", "trees": trees},
            RandomForestClassifier(trees, random_state=0),
            (x[: rows + tested], y[: rows + tested]),
            rows,
        )


def boosting(race: Race) -> None:
    """The sizes of a round of synchrony-2019, and of a fold of boosting-2022."""
    for title, rows, columns, spec, peer in [
        (
            "leaf-wise, against LightGBM",
            15_000,
            462,
            LIGHTGBM_DEFAULTS,
            LGBMClassifier(n_jobs=1, verbose=-1),
        ),
        ("depth 6, against XGBoost", 50_000, 306, {}, XGBClassifier(n_jobs=1)),
    ]:
        race.on_auc(
            f"boosting, {title}: 100 trees on {rows} × {columns}",
            {"type": "gradient_boosting", **spec},
            peer,
            synthetic(rows + 10_000, columns),
            rows,
        )


def large_svm(race: Race) -> None:
    """The sizes of a round of synchrony-2019 on the strengths."""
    rows, columns = 15_000, 44
    race.on_auc(
        f"SVM: fit {rows} × {columns}, score 10000 rows",
        {"type": "svm", "c": 1, "gamma": 0.025},
        make_pipeline(StandardScaler(), SVC(C=1, gamma=0.025)),
        synthetic(rows + 10_000, columns),
        rows,
    )


def l1_svm(race: Race) -> None:
    """The sizes of a fold of boosting-2022 on windows of 10 s."""
    rows, columns = 15_000, 306
    race.on_auc(
        f"L1 linear SVM: fit {rows} × {columns}, score 10000 rows",
        {"type": "linear_svm", "penalty": "l1", "c": 1, "tolerance": 1e-3},
        make_pipeline(StandardScaler(), LinearSVC(penalty="l1", dual=False, C=1, tol=1e-3)),
        synthetic(rows + 10_000, columns),
        rows,
    )


def lstm(race: Race) -> None:
    rows, columns, length, batch = 1000, 643, 35, 10
    x, y = synthetic(rows, columns)
    network = Network(columns, [128, 128], 30, length)
    network.epoch(x[:50], y[:50], batch)
    spec = network.spec | {"batch": batch, "epochs": 1, "holdout": 0}
    _, error = run_forked(lambda: network.difference_from(race.prodrome, x[:200]))

    def ours() -> None:
        race.prodrome.fit(spec, x, y)

    race.run(
        f"LSTM: an epoch of {rows} sequences, 2 × 128 units, {columns} × {length}, batch {batch}",
        ours,
        lambda: network.epoch(x, y, batch),
        lambda *_: (error < SAME_SCORES, f"same weights: scores within {error:.0e}"),
    )
    products_s = run_forked(lambda: network.product_seconds(rows))[1]
    print_row("its products alone, at NumPy's rate for large matrices", f"{products_s:.3g} s")


def svm_grid(race: Race) -> None:
    """One fold of mrmr-svm-2021's grid, at three of the sizes that forward selection tries."""
    rows, sizes = 1500, (10, 50, 200)
    x, y = synthetic(rows + 300, 1206)
    ranking = numpy_mrmr(x[:rows], y[:rows], max(sizes))
    subsets = [np.ascontiguousarray(x[:, ranking[:size]]) for size in sizes]
    costs, gammas = [10.0**e for e in range(-4, 5)], [2.0**e for e in range(-15, 4, 2)]
    specs = [{"type": "svm", "c": c, "gamma": gamma} for gamma in gammas for c in costs]

    def peer(subset: Array) -> list[Array]:
        z = StandardScaler().fit(subset[:rows]).transform(subset).astype(float)
        distances = euclidean_distances(z, z[:rows], squared=True)
        values = []
        with config_context(assume_finite=True):
            for gamma in gammas:
                kernel = np.exp(np.maximum(-gamma * distances, -50))  # no slow subnormal numbers
                for c in costs:
                    svc = SVC(C=c, kernel="precomputed").fit(kernel[:rows], y[:rows])
                    values.append(svc.decision_function(kernel[rows:]))
        return values

    def check(ours: list[Array], theirs: list[Array]) -> tuple[bool, str]:
        # LIBSVM rounds its kernel to single precision, which a large C and a small gamma amplify.
        most, worst = np.quantile(np.abs(np.array(ours) - expit(theirs)), [0.99, 1])
        return most < 0.005, f"99 % of scores within {most:.0e}, all within {worst:.0e}"

    race.run(
        f"SVM: 9 × 10 grid on 10, 50 and 200 ranked columns, {rows} rows",
        lambda: [race.prodrome.grid(specs, s[:rows], y[:rows], s[rows:]) for s in subsets],
        lambda: [peer(subset) for subset in subsets],
        check,
    )


def numpy_mrmr(x: Array, y: Array, count: int, bins: int = 5) -> list[int]:
    """The quotient scheme, with all of a step's joint counts in one matrix product."""
    rows, columns = x.shape
    states = x.T.argsort(axis=1).argsort(axis=1) * bins // rows
    one_hot = (states[:, None, :] == np.arange(bins)[:, None]).astype(np.float32)

    def information(other: Array) -> Array:
        p = (one_hot.reshape(-1, rows) @ other.T).reshape(columns, bins, -1).astype(float) / rows
        independent = p.sum(axis=1, keepdims=True) * p.sum(axis=2, keepdims=True)
        return np.asarray(xlogy(p, p / independent).sum(axis=(1, 2)))

    relevance = information(np.array([y == 0, y == 1], np.float32))
    redundancy = np.zeros(columns)
    chosen = [int(relevance.argmax())]
    while len(chosen) < count:
        redundancy += information(one_hot[chosen[-1]])
        merit = relevance / redundancy
        merit[chosen] = -np.inf
        chosen.append(int(merit.argmax()))
    return chosen


def mrmr(race: Race) -> None:
    x, y = synthetic(2500, 1206)

    def check(ours: list[int], theirs: list[int]) -> tuple[bool, str]:
        shared = len(set(ours) & set(theirs))
        return shared >= 180, f"{shared} in common"

    race.run(
        "mRMR: 200 of 1206 columns, 2500 rows",
        lambda: race.prodrome.select({"type": "mrmr", "columns": 200}, x, y),
        lambda: numpy_mrmr(x, y, 200),
        check,
    )


CASES = {
    case.__name__: case for case in (forest, boosting, lstm, svm_grid, large_svm, l1_svm, mrmr)
}


def compare(prodrome: Prodrome, repeats: int, only: list[str]) -> None:
    torch.set_num_threads(1)
    print_heading("work", "Python", *INSTRUCTION_SETS, "added MB", "agreement")
    for name in asked_for(only, CASES):
        CASES[name](Race(prodrome, repeats))
