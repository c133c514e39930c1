"""What is compared: every step and feature, and each option that changes a formula."""

from peer_features import OF_CHANNEL, OF_GRAPH, OF_SAMPLES, OF_SPECTRUM
from peer_steps import Spec

FILTERS: list[Spec] = [
    {"type": "fir", "low_hz": 1, "high_hz": 45},
    {"type": "fir", "low_hz": 8},
    {"type": "fir", "high_hz": 30},
    {"type": "butterworth", "low_hz": 0.5, "high_hz": 30, "order": 5},
    {"type": "butterworth", "low_hz": 1},
    {"type": "butterworth", "high_hz": 40, "order": 3},
    {"type": "notch", "frequency_hz": 60},
    {"type": "resample", "rate_hz": 100},
    {"type": "resample", "rate_hz": 640},
]

STEPS: list[Spec] = [
    *FILTERS,
    *({**step, "causal": True} for step in FILTERS),
    {"type": "derivative"},
    {"type": "zscore"},
    {"type": "zscore", "causal": True, "span": "2s"},
    {"type": "reference"},
    {"type": "reference", "montage": "bipolar"},
]

# These follow ALPHA, because the transform is accurate only from its low_hz on.
ALPHA: Spec = {"type": "butterworth", "low_hz": 8, "high_hz": 13}
ANALYTIC: list[Spec] = [
    {"type": "analytic", "low_hz": 2},
    {"type": "analytic", "low_hz": 2, "causal": True},
]

CHANNEL_FEATURES: list[Spec] = [
    *({"type": kind} for kind in (*OF_SAMPLES, *OF_SPECTRUM, *OF_CHANNEL) if "wavelet" not in kind),
    *({"type": kind, "method": "welch"} for kind in OF_SPECTRUM),
    *(
        {"type": kind, "method": "periodogram"}
        for kind in (*OF_SPECTRUM, "spectral_entropy", "band_intensity", "relative_intensity")
    ),
    {"type": "band_power", "log": True},
    {"type": "spectral_entropy", "method": "welch", "normalize": True},
    {"type": "decorrelation_time", "level": "zero"},
    {"type": "autoregression", "order": 5},
    {"type": "higuchi_fd", "k_max": 23},
    {"type": "hurst", "corrected": False},
    {"type": "lyapunov", "dimension": 4, "delay": 3},
    {"type": "approximate_entropy", "order": 3},
    {"type": "sample_entropy", "order": 3},
    {"type": "samples"},
    {"type": "svd_entropy", "order": 5, "delay": 2, "normalize": True},
    {"type": "permutation_entropy", "order": 5, "delay": 2, "normalize": True},
    *({"type": "wavelet_energy", "wavelet": f"db{n}", "levels": 3} for n in range(1, 9)),
    {"type": "line_length", "subbands": {"wavelet": "db1", "levels": 3}},
    {"type": "skewness", "subbands": {"wavelet": "db4", "levels": 2}},
    {"type": "maacd", "average": 3, "lookback": 4, "source": {"type": "rms"}},
]

NETWORK_FEATURES: list[Spec] = [
    {"type": "correlation"},
    {"type": "correlation_eigenvalues"},
    {"type": "max_cross_correlation"},
    {"type": "max_cross_correlation", "max_lag": "0.1s"},
    {"type": "coherence"},
    {"type": "strength", "source": {"type": "coherence"}},
    *({"type": kind, "source": {"type": "max_cross_correlation"}} for kind in OF_GRAPH),
    *({"type": kind, "source": {"type": "correlation"}, "threshold": 0.25} for kind in OF_GRAPH),
]

PHASE_FEATURES: list[Spec] = [
    {"type": "pli"},
    {"type": "wpli"},
    {"type": "wpli", "amplitudes": True},
    {"type": "plv"},
]
