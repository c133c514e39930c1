"""Each feature by NumPy, SciPy, antropy, nolds, PyWavelets or bctpy, one window at a time."""

from collections.abc import Callable
from itertools import combinations
from typing import Any

import antropy
import bct
import nolds
import numpy as np
import pywt
from peer_steps import Array, Spec, seconds
from scipy import linalg, signal, stats
from scipy.spatial.distance import squareform

BANDS = {"delta": (0.5, 4), "theta": (4, 8), "alpha": (8, 13), "beta": (13, 30), "gamma": (30, 45)}

# Takes samples, their rate and the feature's options, and gives one value or several.
Formula = Callable[[Array, float, Spec], Any]


def autocovariance(x: Array) -> Any:
    return np.correlate(x - x.mean(), x - x.mean(), "full")[len(x) - 1 :] / len(x)


def decorrelation_time(x: Array, rate: float, spec: Spec) -> Any:
    r = autocovariance(x)
    return np.argmax(r <= (0 if spec.get("level") == "zero" else r[0] / np.e)) / rate


def autoregression(x: Array, rate: float, spec: Spec) -> Any:
    r = autocovariance(x)[: spec.get("order", 2) + 1]
    coefficients = linalg.solve_toeplitz(r[:-1], r[1:])
    return [*coefficients, r[0] - coefficients @ r[1:]]


def lyapunov(x: Array, rate: float, spec: Spec) -> Any:
    return nolds.lyap_r(x, spec.get("dimension", 10), spec.get("delay", 1), 20, fit="poly")


def subbands(x: Array, spec: Spec) -> list[Array]:
    return list(pywt.wavedec(x, spec["wavelet"], "symmetric", spec["levels"]))[::-1]


def spectrum(x: Array, rate: float, spec: Spec) -> Any:
    if spec.get("method") == "welch":
        return signal.welch(x, rate, nperseg=int(seconds(spec.get("segment", "1s")) * rate))
    if spec.get("method") == "periodogram":
        return signal.periodogram(x, rate)
    return signal.periodogram(x, rate, "hann", detrend="linear")


def per_band(f: Array, values: Array, reduce: Callable[[Array], Any] = np.sum) -> Array:
    f = f.round(9)
    return np.array([reduce(values[(f >= low) & (f < high)]) for low, high in BANDS.values()])


def intensity(x: Array, rate: float, spec: Spec) -> Array:
    if spec.get("method") != "periodogram":
        taper = signal.get_window("hann", len(x))
        x = signal.detrend(x) * taper / np.sqrt(np.mean(taper**2))
    return per_band(np.fft.rfftfreq(len(x), 1 / rate), abs(np.fft.rfft(x)))


def spectral_slope(f: Array, p: Array) -> Any:
    inside = (f.round(9) >= 1) & (f.round(9) < 40)
    return np.polyfit(np.log(f[inside]), np.log(p[inside]), 1)[0]


def spectral_entropy(x: Array, rate: float, spec: Spec) -> Any:
    if "method" not in spec:
        return stats.entropy(spectrum(x, rate, spec)[1], base=2)
    method = "fft" if spec["method"] == "periodogram" else spec["method"]
    return antropy.spectral_entropy(x, rate, method, int(rate), spec.get("normalize", False))


def embedding(spec: Spec) -> Spec:
    return {key: spec[key] for key in ("order", "delay", "normalize") if key in spec}


OF_SAMPLES: dict[str, Callable[[Array], Any]] = {
    "mean": np.mean,
    "minimum": np.min,
    "maximum": np.max,
    "variance": np.var,
    "standard_deviation": np.std,
    "skewness": stats.skew,
    "kurtosis": lambda x: stats.kurtosis(x, fisher=False),
    "peak_to_peak": np.ptp,
    "coefficient_of_variation": stats.variation,
    "interquartile_range": stats.iqr,
    "mean_absolute_deviation": lambda x: abs(x - x.mean()).mean(),
    "mean_absolute_value": lambda x: abs(x).mean(),
    "energy": lambda x: x @ x,
    "average_power": lambda x: np.mean(x**2),
    "rms": lambda x: np.sqrt(np.mean(x**2)),
    "nonlinear_energy": lambda x: np.sum(x[1:-1] ** 2 - x[:-2] * x[2:]),
    "line_length": lambda x: abs(np.diff(x)).mean(),
    "zero_crossings": antropy.num_zerocross,
    "local_extrema": lambda x: len(signal.argrelmax(x)[0]) + len(signal.argrelmin(x)[0]),
    "hjorth_activity": np.var,
    "hjorth_mobility": lambda x: antropy.hjorth_params(x)[0],
    "hjorth_complexity": lambda x: antropy.hjorth_params(x)[1],
    "petrosian_fd": antropy.petrosian_fd,
    "katz_fd": antropy.katz_fd,
    "dfa": antropy.detrended_fluctuation,
}

OF_SPECTRUM: dict[str, Callable[[Array, Array], Any]] = {
    "total_power": lambda f, p: p.sum() * f[1],
    "band_power": lambda f, p: per_band(f, p) * f[1],
    "relative_band_power": lambda f, p: per_band(f, p) / p.sum(),
    "psd_energy": lambda f, p: p @ p,
    "mean_frequency": lambda f, p: np.average(f, weights=p),
    "bandwidth": lambda f, p: np.sqrt(np.cov(f, aweights=p, ddof=0)),
    "spectral_edge": lambda f, p: f[np.searchsorted(np.cumsum(p), p.sum() / 2)],
    "peak_frequency": lambda f, p: f[np.argmax(p)],
    "spectral_slope": spectral_slope,
}

OF_CHANNEL: dict[str, Formula] = {
    "area": lambda x, rate, _: abs(x).sum() / rate,
    "decorrelation_time": decorrelation_time,
    "autoregression": autoregression,
    "higuchi_fd": lambda x, _, spec: antropy.higuchi_fd(x, spec.get("k_max", 10)),
    "hurst": lambda x, _, s: nolds.hurst_rs(x, fit="poly", corrected=s.get("corrected", True)),
    "lyapunov": lyapunov,
    "approximate_entropy": lambda x, _, spec: antropy.app_entropy(x, **embedding(spec)),
    "sample_entropy": lambda x, _, spec: antropy.sample_entropy(x, **embedding(spec)),
    "svd_entropy": lambda x, _, spec: antropy.svd_entropy(x, **embedding(spec)),
    "permutation_entropy": lambda x, _, spec: antropy.perm_entropy(x, **embedding(spec)),
    "spectral_entropy": spectral_entropy,
    "samples": lambda x, *_: x,
    "band_intensity": intensity,
    "relative_intensity": lambda *arguments: intensity(*arguments) / intensity(*arguments).sum(),
    "wavelet_energy": lambda x, _, spec: [band @ band for band in subbands(x, spec)],
}


def max_cross_correlation(pair: Array, rate: float, spec: Spec) -> Any:
    a, b = stats.zscore(pair, axis=1)
    lags = signal.correlation_lags(len(a), len(b))
    within = abs(lags) <= seconds(spec.get("max_lag", "1e9s")) * rate
    return abs(signal.correlate(a, b)[within]).max() / len(a)


def phase_difference(pair: Array) -> Any:
    return np.angle(pair[0]) - np.angle(pair[1])


def wpli(pair: Array, rate: float, spec: Spec) -> Any:
    sines = np.sin(phase_difference(pair)) * (abs(pair).prod(0) if spec.get("amplitudes") else 1)
    return abs(sines.mean()) / abs(sines).mean()


def coherence(pair: Array, rate: float, spec: Spec) -> Any:
    f, values = signal.coherence(*pair, rate, nperseg=int(rate))
    return per_band(f, values, np.mean)


OF_PAIR: dict[str, Formula] = {
    "correlation": lambda pair, *_: np.corrcoef(pair)[0, 1],
    "max_cross_correlation": max_cross_correlation,
    "pli": lambda pair, *_: abs(np.sign(np.sin(phase_difference(pair))).mean()),
    "wpli": wpli,
    "plv": lambda pair, *_: abs(np.exp(1j * phase_difference(pair)).mean()),
    "coherence": coherence,
}


def paths(w: Array) -> tuple[float, Array]:
    """The characteristic path length and the eccentricities, over the pairs that have a path."""
    distances = bct.distance_wei(bct.invert(w))[0]
    farthest = np.where(np.isfinite(distances), distances, 0).max(1)
    return (bct.charpath(distances, include_infinite=False)[0] if w.any() else 0), farthest


OF_GRAPH: dict[str, Callable[[Array], Any]] = {
    "degree": bct.degrees_und,
    "strength": bct.strengths_und,
    "clustering": bct.clustering_coef_wu,
    "local_efficiency": lambda w: bct.efficiency_wei(w, local=True),
    "betweenness": lambda w: bct.betweenness_wei(bct.invert(w)),
    "eccentricity": lambda w: paths(w)[1],
    "global_efficiency": bct.efficiency_wei,
    "path_length": lambda w: paths(w)[0],
    "diameter": lambda w: paths(w)[1].max(),
    "radius": lambda w: min(paths(w)[1][w.any(1)], default=0),
}


def of_channel(x: Array, rate: float, spec: Spec) -> Array:
    if "subbands" in spec:
        plain = {key: value for key, value in spec.items() if key != "subbands"}
        return np.hstack([of_channel(band, rate, plain) for band in subbands(x, spec["subbands"])])
    if spec["type"] in OF_SAMPLES:
        values = OF_SAMPLES[spec["type"]](x)
    elif spec["type"] in OF_SPECTRUM:
        values = OF_SPECTRUM[spec["type"]](*spectrum(x, rate, spec))
    else:
        values = OF_CHANNEL[spec["type"]](x, rate, spec)
    return np.atleast_1d(np.log10(values) if spec.get("log") else values)


def of_window(window: Array, rate: float, spec: Spec) -> Array:
    """Labels, such as bands, by places, such as channels."""
    kind = spec["type"]
    if kind in OF_GRAPH:
        weights = abs(of_window(window, rate, spec["source"]))
        weights[weights <= spec.get("threshold", 0)] = 0
        return np.array([np.atleast_1d(OF_GRAPH[kind](squareform(w))) for w in weights])
    if kind in OF_PAIR:
        pairs = combinations(window, 2)
        return np.array([np.atleast_1d(OF_PAIR[kind](np.array(p), rate, spec)) for p in pairs]).T
    if kind == "correlation_eigenvalues":
        return np.linalg.eigvalsh(np.corrcoef(window))[None, ::-1]
    return np.array([of_channel(np.ascontiguousarray(x), rate, spec) for x in window]).T


def run_feature(windows: Array, rate: float, spec: Spec) -> Array:
    """From windows by channels by samples, to windows by labels by places."""
    if spec["type"] != "maacd":
        return np.array([of_window(window, rate, spec) for window in windows])
    source = run_feature(windows, rate, spec["source"])
    weight = 2 / (spec["average"] + 1)
    trend = signal.lfilter([weight], [1, weight - 1], source - source[0], axis=0)
    lows = [trend[max(i - spec["lookback"], 0) : i + 1].min(0) for i in range(len(trend))]
    return np.asarray(trend - lows)


def cut(x: Array, rate: float, length_s: float, step_s: float) -> Array:
    starts = np.arange(int((x.shape[1] / rate - length_s) / step_s + 1e-9) + 1) * step_s * rate
    return np.array([x[:, t : t + int(length_s * rate)] for t in (starts + 1e-6).astype(int)])
