"""Each signal step by MNE, SciPy or NumPy, in double precision. Signals are channels by samples."""

from fractions import Fraction
from typing import Any

import mne
import numpy as np
import numpy.typing as npt
from scipy import signal

Array = npt.NDArray[Any]
Spec = dict[str, Any]


def seconds(duration: str) -> float:
    return float(duration.removesuffix("s"))


def fir(x: Array, rate: float, spec: Spec) -> Any:
    edges = spec.get("low_hz"), spec.get("high_hz")
    if not spec.get("causal"):
        return mne.filter.filter_data(x, rate, *edges, verbose="error")
    taps = mne.filter.create_filter(None, rate, *edges, verbose="error")
    return signal.lfilter(taps, 1, x, zi=signal.lfilter_zi(taps, 1) * x[:, :1])[0]


def sections(x: Array, sos: Array, spec: Spec) -> Any:
    if not spec.get("causal"):
        return signal.sosfiltfilt(sos, x)
    return signal.sosfilt(sos, x, zi=signal.sosfilt_zi(sos)[:, None] * x[None, :, :1])[0]


def butterworth(x: Array, rate: float, spec: Spec) -> Any:
    low, high = spec.get("low_hz"), spec.get("high_hz")
    kind = "bandpass" if low and high else "highpass" if low else "lowpass"
    edges = [low, high] if low and high else low or high
    return sections(
        x, signal.butter(spec.get("order", 4), edges, kind, fs=rate, output="sos"), spec
    )


def notch(x: Array, rate: float, spec: Spec) -> Any:
    return sections(x, signal.tf2sos(*signal.iirnotch(spec["frequency_hz"], 30, rate)), spec)


def resample(x: Array, rate: float, spec: Spec) -> Any:
    up, down = Fraction(spec["rate_hz"] / rate).limit_denominator(5000).as_integer_ratio()
    centred = signal.resample_poly(x, up, down, axis=1)
    if not spec.get("causal"):
        return centred
    taps = up * signal.firwin(20 * max(up, down) + 1, 1 / max(up, down), window=("kaiser", 5))
    return signal.upfirdn(taps, x, up, down)[:, : centred.shape[1]]


def derivative(x: Array, rate: float, spec: Spec) -> Any:
    return np.diff(x, prepend=x[:, :1])


def analytic(x: Array, rate: float, spec: Spec) -> Any:
    """SciPy's transform is circular, so the ends are faded out; compare away from them."""
    faded = x * signal.windows.tukey(x.shape[1], 2 * rate / x.shape[1])
    parts = np.vstack([x, signal.hilbert(faded).imag])
    delay = int(np.ceil(3.6 * rate / spec["low_hz"])) // 2
    return np.roll(parts, delay if spec.get("causal") else 0, axis=1)


def zscore(x: Array, rate: float, spec: Spec) -> Any:
    if not spec.get("causal"):
        return (x - x.mean(1, keepdims=True)) / x.std(1, keepdims=True)
    span = round(seconds(spec["span"]) * rate)
    count = np.minimum(np.arange(x.shape[1]) + 1, span)
    y = (x - x[:, :1]).astype(np.longdouble)

    def running_mean(values: Array) -> Any:
        sums = np.pad(values, [(0, 0), (span, 0)]).cumsum(1)
        return (sums[:, span:] - sums[:, :-span]) / count

    deviation = np.sqrt(running_mean(y**2) - running_mean(y) ** 2)
    return ((y - running_mean(y)) / np.where(deviation > 0, deviation, 1)).astype(float)


def reference(x: Array, rate: float, spec: Spec) -> Any:
    return x[:-1] - x[1:] if spec.get("montage") == "bipolar" else x - x.mean(0)


STEPS = {
    step.__name__: step
    for step in (fir, butterworth, notch, resample, derivative, analytic, zscore, reference)
}


def run_step(x: Array, rate: float, spec: Spec) -> Array:
    return np.asarray(STEPS[spec["type"]](x.astype(float), rate, spec))
