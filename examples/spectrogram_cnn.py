#!/usr/bin/env python3
"""A PyTorch network on the spectrograms of raw windows, in the manner of Truong et al. (2018).

The windows, spectrograms, layers and alarm rule follow that paper. The training schedule does not,
and the labels, the balancing and the prospective test are those of the preset `baseline`.
"""

import argparse

import numpy as np
import prodrome
import torch
from numpy.typing import NDArray
from torch import nn

CONFIG = {
    "extends": "baseline",
    "windows": {"length": "30s"},
    "alarms": {"type": "k_of_n", "k": 8, "n": 10},
}


def spectrograms(windows: NDArray[np.float32], rate_hz: float, mains_hz: float) -> torch.Tensor:
    """Log magnitudes as windows by channels by frames by frequencies."""
    frame = round(rate_hz)
    frames = torch.from_numpy(windows).unfold(-1, frame, frame // 2)
    magnitudes = torch.fft.rfft(frames * torch.hann_window(frame)).abs()
    hertz = torch.fft.rfftfreq(frame, 1 / rate_hz)
    harmonic = mains_hz * torch.round(hertz / mains_hz).clamp(min=1)
    return torch.log10(magnitudes[..., (hertz > 0) & ((hertz - harmonic).abs() > 3.5)] + 1e-6)


def make_network(example: torch.Tensor) -> nn.Sequential:
    def block(inputs: int, filters: int, size: int, stride: int) -> list[nn.Module]:
        convolution = nn.Conv2d(inputs, filters, size, stride)
        return [nn.BatchNorm2d(inputs), convolution, nn.ReLU(), nn.MaxPool2d(2)]

    blocks = nn.Sequential(
        *block(example.shape[1], 16, 5, 2), *block(16, 32, 3, 1), *block(32, 64, 3, 1), nn.Flatten()
    )
    width = blocks.eval()(example).shape[1]
    return nn.Sequential(
        blocks,
        nn.Dropout(0.5),
        nn.Linear(width, 256),
        nn.Sigmoid(),
        nn.Dropout(0.5),
        nn.Linear(256, 2),
    )


class SpectrogramCnn:
    """It reads a batch of windows at a time, so its memory does not grow with the hours."""

    def __init__(self, epochs: int = 20, batch_size: int = 16, mains_hz: float = 60) -> None:
        self.epochs = epochs
        self.batch_size = batch_size
        self.mains_hz = mains_hz

    def _inputs(self, x: prodrome.Windows, rows: torch.Tensor) -> torch.Tensor:
        return spectrograms(x[rows], x.sample_rate, self.mains_hz)

    def fit(
        self,
        x: prodrome.Windows,
        y: NDArray[np.int64],
        sample_weight: NDArray[np.float32] | None = None,
    ) -> None:
        device = "cuda" if torch.cuda.is_available() else "cpu"
        network = make_network(self._inputs(x, torch.arange(1))).to(device).train()
        optimiser = torch.optim.Adam(network.parameters())
        labels = torch.from_numpy(y)
        weights = torch.ones(len(y)) if sample_weight is None else torch.from_numpy(sample_weight)
        for _ in range(self.epochs):
            for rows in torch.randperm(len(x)).split(self.batch_size):
                logits = network(self._inputs(x, rows).to(device)).cpu()
                losses = nn.functional.cross_entropy(logits, labels[rows], reduction="none")
                optimiser.zero_grad()
                (losses * weights[rows]).mean().backward()
                optimiser.step()
        # Without eval(), batch norm would mix the test windows, and Prodrome would flag that.
        self.network = network.cpu().eval()

    def predict_proba(self, x: prodrome.Windows) -> NDArray[np.float32]:
        device = "cuda" if torch.cuda.is_available() else "cpu"
        network = self.network.to(device)
        with torch.no_grad():
            batches = torch.arange(len(x)).split(self.batch_size)
            logits = torch.cat([network(self._inputs(x, rows).to(device)) for rows in batches])
        return np.asarray(logits.softmax(dim=1).cpu().numpy())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", required=True, help="a dataset, or its epochs")
    parser.add_argument("--out", required=True)
    parser.add_argument("--epochs", type=int, default=20, help="passes over the training windows")
    parser.add_argument("--mains", type=float, default=60, help="the mains frequency in Hz")
    args = parser.parse_args()

    settings = {
        "model.input": "raw",
        "model.options": {"epochs": args.epochs, "mains_hz": args.mains},
        "model.processes": 1 if torch.cuda.is_available() else None,
    }
    model = f"{__file__}:SpectrogramCnn"
    print(prodrome.run(CONFIG, args.data, args.out, model=model, settings=settings))


if __name__ == "__main__":
    main()
