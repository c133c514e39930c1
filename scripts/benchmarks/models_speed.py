"""Times models beside their peers on one core, after checking that the two agree."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
import torch
from models_bridge import Array, Prodrome
from scipy.special import expit, xlogy
from sklearn.ensemble import RandomForestClassifier
from sklearn.metrics import roc_auc_score
from sklearn.metrics.pairwise import euclidean_distances
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC


def synthetic(rows: int, columns: int) -> tuple[Array, Array]:
    """Columns that mix 40 hidden factors with noise. The label depends on four of the factors."""
    random = np.random.default_rng(0)
    factors = random.standard_normal((rows, 40), np.float32)
    mixing = random.standard_normal((40, columns)) * (random.random((40, columns)) < 0.1)
    x = factors @ mixing.astype(np.float32) + random.standard_normal((rows, columns), np.float32)
    drive = factors[:, 0] + factors[:, 1] + factors[:, 2] * factors[:, 3]
    return x, (drive + 0.3 * random.standard_normal(rows) > 0).astype(int)


def race(ours: Callable[[], Any], theirs: Callable[[], Any], repeats: int) -> tuple[Any, Any, str]:
    """Runs the two in turn. Returns their results, and table cells of median CPU times."""
    seconds = np.empty((repeats, 2))
    results = [None, None]
    for repeat in range(repeats):
        for side, work in enumerate((ours, theirs)):
            start = time.process_time()
            results[side] = work()
            seconds[repeat, side] = time.process_time() - start
    mine, peer = np.median(seconds, axis=0)
    return results[0], results[1], f"{mine:.3g} s | {peer:.3g} s | {peer / mine:.1f}"


def report(work: str, cells: str, agreement: str, agrees: bool) -> None:
    print(f"| {work} | {cells} | {agreement} |", flush=True)
    if not agrees:
        raise SystemExit(f"{work}: the two sides disagree")


def forest(prodrome: Prodrome, rows: int = 1600, trees: int = 107, repeats: int = 5) -> None:
    x, y = synthetic(rows + 25_000, 735)
    ours, theirs, training = race(
        lambda: prodrome.fit({"type": "random_forest", "trees": trees}, x[:rows], y[:rows]),
        lambda: RandomForestClassifier(trees, random_state=0).fit(x[:rows], y[:rows]),
        repeats,
    )
    *scores, scoring = race(
        lambda: ours.score(x[rows:]), lambda: theirs.predict_proba(x[rows:])[:, 1], 5
    )
    mine, peer = (roc_auc_score(y[rows:], side) for side in scores)
    agreement = f"AUC {mine:.3f}, {peer:.3f}"
    report(f"forest: fit {trees} trees, {rows} × 735", training, agreement, mine > peer - 0.005)
    report("forest: score 25000 rows with them", scoring, "", True)


def large_forest(prodrome: Prodrome) -> None:
    forest(prodrome, rows=100_000, trees=10, repeats=1)


class TorchLstm(torch.nn.Module):  # type: ignore[misc, unused-ignore]
    def __init__(self, columns: int) -> None:
        super().__init__()
        self.lstm = torch.nn.LSTM(columns, 128, num_layers=2)
        self.dense = torch.nn.Linear(128, 30)
        self.output = torch.nn.Linear(30, 1)

    def forward(self, steps: torch.Tensor) -> Any:
        return self.output(torch.relu(self.dense(self.lstm(steps)[0][-1])))[:, 0]

    def flat_parameters(self) -> list[float]:
        """In the order of a saved Prodrome model."""
        parts = []
        for w_input, w_recurrent, b_input, b_recurrent in self.lstm.all_weights:
            parts += [w_input.T, b_input + b_recurrent, w_recurrent.T]
        parts += [self.dense.weight.T, self.dense.bias, self.output.weight.T, self.output.bias]
        return list(torch.cat([part.flatten() for part in parts]).tolist())


def lstm(prodrome: Prodrome) -> None:
    rows, columns, length, batch = 1000, 643, 35, 10
    x, y = synthetic(rows, columns)
    windows, labels = torch.from_numpy(x), torch.from_numpy(y).float()
    sequences = (torch.arange(rows) + torch.arange(1 - length, 1)[:, None]).clamp(min=0)
    network = TorchLstm(columns)
    adam = torch.optim.Adam(network.parameters(), fused=True)

    def torch_epoch() -> None:
        torch.set_flush_denormal(True)
        for chosen in torch.randperm(rows).split(batch):
            adam.zero_grad()
            logits = network(windows[sequences[:, chosen]])
            torch.nn.functional.binary_cross_entropy_with_logits(logits, labels[chosen]).backward()
            adam.step()
        torch.set_flush_denormal(False)

    spec = {"type": "lstm", "layers": [128, 128], "sequence_length": length, "batch": batch}
    spec |= {"epochs": 1, "holdout": 0}
    _, _, cells = race(lambda: prodrome.fit(spec, x, y), torch_epoch, 5)

    scaler = {"means": [0] * columns, "deviations": [1] * columns}
    copy = prodrome.load(spec, {"scaler": scaler, "parameters": network.flat_parameters()}, columns)
    with torch.no_grad():
        error = np.abs(copy.score(x) - torch.sigmoid(network(windows[sequences])).numpy()).max()
    work = f"LSTM: an epoch of {rows} sequences, 2 × 128 units, {columns} × {length}, batch {batch}"
    report(work, cells, f"same weights: scores within {error:.0e}", error < 1e-5)


def svm_grid(prodrome: Prodrome, precomputed: bool = False) -> None:
    rows, sizes = 2000, (10, 100)
    x, y = synthetic(rows + 400, 1206)
    ranking = prodrome.select({"type": "mrmr", "columns": max(sizes)}, x[:rows], y[:rows])
    subsets = [np.ascontiguousarray(x[:, ranking[:size]]) for size in sizes]
    costs, gammas = [10.0**e for e in range(-4, 5, 2)], [2.0**e for e in range(-15, 4, 4)]
    specs = [{"type": "svm", "c": c, "gamma": gamma} for gamma in gammas for c in costs]

    def peer(subset: Array) -> list[Array]:
        z = StandardScaler().fit(subset[:rows]).transform(subset).astype(float)
        distances = euclidean_distances(z, z[:rows], squared=True) if precomputed else None
        values = []
        for gamma in gammas:
            data = z if distances is None else np.exp(-gamma * distances)
            for c in costs:
                svc = SVC(C=c, gamma=gamma, kernel="precomputed" if precomputed else "rbf")
                values.append(svc.fit(data[:rows], y[:rows]).decision_function(data[rows:]))
        return values

    ours, theirs, cells = race(
        lambda: [prodrome.grid(specs, s[:rows], y[:rows], s[rows:]) for s in subsets],
        lambda: [peer(subset) for subset in subsets],
        3,
    )
    error = np.abs(np.array(ours) - expit(theirs)).max()
    work = f"SVM: 5 × 5 grid on 10 and on 100 columns, {rows} rows"
    work += ", peer with precomputed kernels" if precomputed else ""
    report(work, cells, f"scores within {error:.0e}", error < 0.02)


def svm_grid_precomputed(prodrome: Prodrome) -> None:
    svm_grid(prodrome, precomputed=True)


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


def mrmr(prodrome: Prodrome) -> None:
    x, y = synthetic(2500, 1206)
    ours, theirs, cells = race(
        lambda: prodrome.select({"type": "mrmr", "columns": 200}, x, y),
        lambda: numpy_mrmr(x, y, 200),
        3,
    )
    shared = len(set(ours) & set(theirs))
    report("mRMR: 200 of 1206 columns, 2500 rows", cells, f"{shared} in common", shared >= 180)


CASES = {
    case.__name__: case
    for case in (forest, large_forest, lstm, svm_grid, svm_grid_precomputed, mrmr)
}


def compare(prodrome: Prodrome, only: list[str]) -> None:
    torch.set_num_threads(1)
    torch.manual_seed(0)
    print("| work | Prodrome | peer | ratio | agreement |\n|---|---|---|---|---|")
    for name in only or CASES:
        CASES[name](prodrome)
