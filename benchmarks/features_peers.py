"""The five papers' feature sets in Python, written for speed.

Everything is vectorised over channels and a cache-sized batch of windows. Where a library's
function is slower than plain array code (antropy's DFA and KD-tree entropy, nolds, bctpy), it is
replaced; pair features are computed in single precision. A result maps a column name without its
channel to an array of windows by channels or pairs.
"""

from collections.abc import Callable
from math import gamma
from pathlib import Path
from typing import Any

import antropy
import mne
import numba
import numpy as np
import numpy.typing as npt
import pywt
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, signal

Array = npt.NDArray[Any]
Config = dict[str, Any]
Columns = dict[str, Array]

RATE = 256


def read(path: Path, channels: list[str]) -> Array:
    raw = mne.io.read_raw_edf(path, verbose="error")
    picks = [name if name in raw.ch_names else f"{name}-0" for name in channels]
    return np.asarray(raw.get_data(picks, units="uV"))


def in_batches(
    x: Array, length_s: float, step_s: float, compute: Callable[[Array], Columns]
) -> Columns:
    windows = sliding_window_view(x, int(length_s * RATE), 1)[:, :: int(step_s * RATE)].swapaxes(
        0, 1
    )
    size = max(2**17 // windows[0].size, 1)
    batches = [
        compute(np.ascontiguousarray(windows[i : i + size])) for i in range(0, len(windows), size)
    ]
    return {name: np.concatenate([batch[name] for batch in batches]) for name in batches[0]}


def prefixed(prefix: str, columns: Columns) -> Columns:
    return {prefix + name: values for name, values in columns.items()}


def zscore(x: Array) -> Any:
    return (x - x.mean(1, keepdims=True)) / x.std(1, keepdims=True)


def bandpass(x: Array, low: float, high: float) -> Any:
    return mne.filter.filter_data(x, RATE, low, high, verbose="error")


def moments(x: Array) -> tuple[Array, Columns]:
    mean = x.mean(-1)
    y = x - mean[..., None]
    squares = y * y
    variance = squares.mean(-1)
    return y, {
        "mean": mean,
        "variance": variance,
        "skewness": np.vecdot(squares, y) / x.shape[-1] / variance**1.5,
        "kurtosis": np.vecdot(squares, squares) / x.shape[-1] / variance**2,
    }


def hjorth(dx: Array, variance: Array) -> Columns:
    first, second = (np.vecdot(d, d) / d.shape[-1] - d.mean(-1) ** 2 for d in (dx, np.diff(dx)))
    mobility = np.sqrt(first / variance)
    return {"hjorth_mobility": mobility, "hjorth_complexity": np.sqrt(second / first) / mobility}


def slope(x: Array, ys: list[Array]) -> Any:
    return np.stack(ys, -1) @ ((x - x.mean()) / (len(x) * x.var()))


def boxes(x: Array, size: int) -> Array:
    return x[..., : x.shape[-1] // size * size].reshape(*x.shape[:-1], -1, size)


def dfa(y: Array) -> Any:
    walk = np.cumsum(y, -1)
    growth = 4 * 1.2 ** np.arange(60)
    sizes = np.unique(growth[growth <= y.shape[-1] / 10].astype(int))
    logs = []
    for size in sizes:
        ramp = np.arange(size) - (size - 1) / 2
        basis = np.stack([np.full(size, size**-0.5), ramp / np.sqrt(ramp @ ramp)], 1)
        fitted = (boxes(walk, size) @ basis).reshape(*y.shape[:-1], -1)
        used = walk[..., : y.shape[-1] // size * size]
        logs.append(
            np.log((np.vecdot(used, used) - np.vecdot(fitted, fitted)) / used.shape[-1]) / 2
        )
    return slope(np.log(sizes), logs)


def hurst(x: Array) -> Any:
    sizes = np.unique(np.round(x.shape[-1] ** (0.375 + np.arange(15) / 60)).astype(int))
    logs = []
    for n in sizes:
        # With a box's samples on the first axis, NumPy reduces whole rows at a time.
        y = np.ascontiguousarray(np.moveaxis(boxes(x, n), -1, 0))
        y -= y.mean(0)
        deviation = np.sqrt(np.einsum("i...,i...->...", y, y) / (n - 1))
        for t in range(1, n):
            y[t] += y[t - 1]
        i = np.arange(1, n)
        expected = (
            (n - 0.5) / n * gamma((n - 1) / 2) / gamma(n / 2) * np.sqrt((n - i) / i / np.pi).sum()
        )
        logs.append(np.log((np.ptp(y, axis=0) / deviation).mean(-1) / expected))
    return 0.5 + slope(np.log(sizes), logs)


def higuchi(x: Array) -> Array:
    return np.reshape([antropy.higuchi_fd(row) for row in x.reshape(-1, x.shape[-1])], x.shape[:-1])


def count_templates(x: Array, radius: float) -> tuple[float, float]:
    """Approximate and sample entropy from one count, in loops that Numba vectorises."""
    n = len(x)
    two, three = np.ones(n - 1, np.int32), np.ones(n - 2, np.int32)
    near = np.empty(n, np.uint8)
    for lag in range(1, n - 1):
        later, later_two, later_three = x[lag:], two[lag:], three[lag:]
        for i in range(n - lag):
            near[i] = abs(x[i] - later[i]) <= radius
        for counts in (two, later_two):
            for i in range(n - lag - 1):
                counts[i] += near[i] & near[i + 1]
        for counts in (three, later_three):
            for i in range(n - lag - 2):
                counts[i] += near[i] & near[i + 1] & near[i + 2]
    approximate = np.log(two / (n - 1)).mean() - np.log(three / (n - 2)).mean()
    return approximate, np.log(((two[:-1] - 1).sum() - (two[-1] - 1)) / (three - 1).sum())


compiled_count: Any = numba.njit(count_templates)


def template_entropies(x: Array, variance: Array) -> Columns:
    rows = zip(x.reshape(-1, x.shape[-1]), 0.2 * np.sqrt(variance.ravel()), strict=True)
    both = np.reshape([compiled_count(*row) for row in rows], (*x.shape[:-1], 2))
    return {"approximate_entropy": both[..., 0], "sample_entropy": both[..., 1]}


def entropy(weights: Array) -> Any:
    p = weights / weights.sum(-1, keepdims=True)
    return -np.vecdot(p, np.log2(p + 1e-300))


def band_sums(values: Array, samples: int, bands: Config) -> Columns:
    edges = {
        name: np.ceil(np.array(band) * samples / RATE).astype(int) for name, band in bands.items()
    }
    return {name: values[..., low:high].sum(-1) for name, (low, high) in edges.items()}


def one_sided(power: Array) -> Array:
    power[..., -1] /= 2
    return power


def unit_spectra(y: Array) -> Any:
    unit = (y / np.sqrt(np.vecdot(y, y))[..., None]).astype(np.float32)
    return fft.rfft(unit, 2 * y.shape[-1])


def decorrelation_time(spectra: Array, level: float) -> Any:
    return np.argmax(fft.irfft(spectra.real**2 + spectra.imag**2) <= level, -1) / RATE


def max_cross_correlation(spectra: Array) -> Array:
    conjugates = spectra.conj()
    peaks = []
    for a in range(spectra.shape[1] - 1):
        lagged = fft.irfft(spectra[:, a, None] * conjugates[:, a + 1 :])
        peaks.append(np.abs(lagged, out=lagged).max(-1))
    return np.hstack(peaks)


def broadband(x: Array) -> Any:
    return zscore(bandpass(x, 1, 45))


def forest(x: Array, config: Config) -> Columns:
    return forest_columns(broadband(x), config)


def forest_columns(x: Array, config: Config) -> Columns:
    bands = next(feature["bands"] for feature in config["features"] if "bands" in feature)

    def compute(w: Array) -> Columns:
        y, columns = moments(w)
        dx, n = np.diff(w), w.shape[-1]
        turns = np.count_nonzero(np.diff(dx < 0), -1)
        magnitudes = abs(fft.rfft(y))
        intensities = band_sums(magnitudes, n, bands)
        total = sum(intensities.values())
        unit = y / np.sqrt(n * columns["variance"])[..., None]
        return {
            **columns,
            **hjorth(dx, columns["variance"]),
            **prefixed("band_intensity_", intensities),
            **{f"relative_intensity_{band}": value / total for band, value in intensities.items()},
            "maximum": w.max(-1),
            "minimum": w.min(-1),
            "dfa": dfa(y),
            "decorrelation_time": decorrelation_time(unit_spectra(y), 1 / np.e),
            "petrosian_fd": np.log(n) / np.log(n * n / (n + 0.4 * turns)),
            "higuchi_fd": higuchi(w),
            "spectral_entropy": entropy(one_sided(magnitudes**2)),
            "correlation": (unit @ unit.mT)[:, *np.triu_indices(len(x), 1)],
        }

    return prefixed("broadband/", in_batches(x, 15, 5, compute))


def synchrony(x: Array, config: Config) -> Columns:
    def compute(z: Array) -> Columns:
        re, im = z.real.copy(), z.imag.copy()
        pli, wpli = [], []
        for a in range(len(x) - 1):
            sines = im[:, a, None] * re[:, a + 1 :] - re[:, a, None] * im[:, a + 1 :]
            spread = abs(sines).mean(-1)
            lags = spread > 1e-4
            pli.append(abs(np.sign(sines).mean(-1)) * lags)
            wpli.append(abs(sines.mean(-1)) / np.maximum(spread, 1e-4) * lags)
        return {"pli": np.hstack(pli), "wpli": np.hstack(wpli)}

    def maacd(values: Array) -> Any:
        trend = signal.lfilter([0.25], [1, -0.75], values - values[0], axis=0)
        return trend - sliding_window_view(np.pad(trend, [(27, 0), (0, 0)]), 28, 0).min(-1)

    alpha = bandpass(x, 8, 13)
    slopes = np.diff(alpha, prepend=alpha[:, :1]).astype(np.float32)
    z = signal.hilbert(slopes, fft.next_fast_len(x.shape[1], real=True))[:, : x.shape[1]]
    measures = in_batches(z / np.maximum(abs(z), 1e-30), 6, 5, compute)
    return {f"alpha/{name}_maacd": maacd(values) for name, values in measures.items()}


def boosting(x: Array, config: Config) -> Columns:
    def compute(w: Array) -> Columns:
        n, mean = w.shape[-1], w.mean(-1)
        y = w - mean[..., None]
        variance = np.vecdot(y, y) / n
        coefficient = np.vecdot(y[..., 1:], y[..., :-1]) / n / variance
        quartiles = np.sort(w)[..., [n // 4 - 1, n // 4, 3 * n // 4 - 1, 3 * n // 4]]
        return {
            "interquartile_range": quartiles @ [-0.25, -0.75, 0.75, 0.25],
            "mean_absolute_deviation": abs(y).mean(-1),
            "hjorth_complexity": hjorth(np.diff(w), variance)["hjorth_complexity"],
            "coefficient_of_variation": np.sqrt(variance) / mean,
            "autoregression_1": coefficient,
            "autoregression_error": variance * (1 - coefficient**2),
            "max_cross_correlation": max_cross_correlation(unit_spectra(y)),
        }

    scores = zscore(x)
    columns: Columns = {}
    for band, (_, fir) in config["signals"].items():
        filtered = bandpass(scores, fir["low_hz"], fir["high_hz"])
        columns |= prefixed(f"{band}/", in_batches(filtered, 2, 1, compute))
    return columns


def shortest_paths(lengths: Array, without: int = -1) -> Array:
    """Nodes by nodes by windows."""
    paths = lengths.copy()
    for k in range(len(paths)):
        if k != without:
            np.minimum(paths, paths[:, k, None] + paths[k], out=paths)
    return paths


def graph_measures(pairs: Array, n: int) -> Columns:
    """For complete graphs whose shortest paths are unique."""
    rows, columns = np.triu_indices(n, 1)
    w = np.zeros((n, n, len(pairs)))
    w[rows, columns] = w[columns, rows] = pairs.T
    off_diagonal = 1 - np.eye(n)[..., None]
    roots = np.cbrt(w)
    d = shortest_paths(off_diagonal / (w + 1 - off_diagonal))
    root_lengths = off_diagonal / (roots + 1 - off_diagonal)
    local, between = [], []
    for u in range(n):
        closeness = off_diagonal / (shortest_paths(root_lengths, u) + 1 - off_diagonal)
        local.append(np.einsum("iw,jw,ijw->w", roots[u], roots[u], closeness))
        between.append((d[:, u, None] + d[u] <= d * (1 + 1e-13)).sum((0, 1)) - (2 * n - 1))
    eccentricity = d.max(0)
    return {
        "clustering": np.einsum("uiw,ujw,ijw->wu", roots, roots, roots) / (n - 1) / (n - 2),
        "local_efficiency": np.transpose(local) / (n - 1) / (n - 2),
        "betweenness": np.transpose(between),
        "eccentricity": eccentricity.T,
        "global_efficiency": (1 / d[rows, columns]).mean(0)[:, None],
        "diameter": eccentricity.max(0)[:, None],
        "radius": eccentricity.min(0)[:, None],
        "path_length": d[rows, columns].mean(0)[:, None],
    }


def subbands(w: Array, wavelet: str, levels: int) -> Columns:
    names = [f"a{levels}", *(f"d{level}" for level in range(levels, 0, -1))]
    return dict(zip(names, pywt.wavedec(w, wavelet, level=levels), strict=True))


def lstm(x: Array, config: Config) -> Columns:
    bands = next(feature["bands"] for feature in config["features"] if "bands" in feature)

    def compute(w: Array) -> Columns:
        y, columns = moments(w)
        spectra = unit_spectra(y)
        shares = abs(spectra[..., ::2]) ** 2 * (2 / w.shape[-1])
        energies = {name: np.vecdot(c, c) for name, c in subbands(w, "db4", 7).items()}
        return {
            **columns,
            **prefixed("relative_band_power_", band_sums(shares, w.shape[-1], bands)),
            **prefixed("wavelet_energy_", energies),
            "zero_crossings": np.count_nonzero(np.diff(w < 0), -1),
            "peak_to_peak": np.ptp(w, axis=-1),
            "area": abs(w).sum(-1) / RATE,
            "total_power": columns["variance"],
            "decorrelation_time": decorrelation_time(spectra, 0),
            "max_cross_correlation": max_cross_correlation(spectra),
        }

    columns = in_batches(x, 5, 5, compute)
    graphs = graph_measures(columns["max_cross_correlation"], len(x))
    return prefixed("raw/", columns | prefixed("max_cross_correlation_", graphs))


def common_measures(w: Array) -> tuple[Array, Columns]:
    y, columns = moments(w)
    energy = np.vecdot(w, w)
    return y, {
        **columns,
        "peak_to_peak": np.ptp(w, axis=-1),
        "energy": energy,
        "average_power": energy / w.shape[-1],
        "rms": np.sqrt(energy / w.shape[-1]),
        "line_length": abs(np.diff(w)).mean(-1),
        "hurst": hurst(w),
        "higuchi_fd": higuchi(w),
    }


def welch_measures(w: Array) -> Columns:
    f = np.arange(RATE // 2 + 1)
    taper = signal.get_window("hann", RATE)
    segments = sliding_window_view(w, RATE, -1)[..., :: RATE // 2, :]
    spectra = fft.rfft((segments - segments.mean(-1, keepdims=True)) * taper)
    density = one_sided((spectra.real**2 + spectra.imag**2).mean(-2) * (2 / RATE / (taper @ taper)))
    density[..., 0] /= 2
    p = density / density.sum(-1, keepdims=True)
    return {
        "psd_energy": np.vecdot(density, density),
        "mean_frequency": p @ f,
        "bandwidth": np.sqrt(p @ f**2 - (p @ f) ** 2),
        "spectral_edge": np.argmax(np.cumsum(p, -1) >= 0.5, -1),
        "spectral_entropy": entropy(density),
        "peak_frequency": density.argmax(-1),
    }


def mrmr_svm(x: Array, config: Config) -> Columns:
    def compute(w: Array) -> Columns:
        y, columns = common_measures(w)
        dx = np.diff(w)
        embedding = np.stack([w[..., :-2], w[..., 1:-1], w[..., 2:]], -2)
        for name, band in subbands(w, "db1", 3).items():
            measures = common_measures(band)[1] | {"mean_absolute_value": abs(band).mean(-1)}
            columns |= prefixed(f"{name}_", measures)
        return {
            **columns,
            **hjorth(dx, columns["variance"]),
            **template_entropies(w, columns["variance"]),
            **welch_measures(w),
            "coefficient_of_variation": np.sqrt(columns["variance"]) / columns["mean"],
            "nonlinear_energy": np.vecdot(w[..., 1:-1], w[..., 1:-1])
            - np.vecdot(w[..., :-2], w[..., 2:]),
            "svd_entropy": entropy(np.sqrt(np.linalg.eigvalsh(embedding @ embedding.mT))),
            "hjorth_activity": columns["variance"],
            "dfa": dfa(y),
            "zero_crossings": np.count_nonzero(np.diff(w < 0), -1),
            "local_extrema": np.count_nonzero(dx[..., 1:] * dx[..., :-1] < 0, -1),
        }

    sections = signal.butter(5, [0.5, 30], "bandpass", fs=RATE, output="sos")
    return prefixed("bandpass/", in_batches(signal.sosfiltfilt(sections, x), 5, 2.5, compute))


SETS = {
    "forest-2020": forest,
    "synchrony-2019": synchrony,
    "boosting-2022": boosting,
    "lstm-2018": lstm,
    "mrmr-svm-2021": mrmr_svm,
}
