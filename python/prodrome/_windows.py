"""Raw windows, read from the epochs only when they are asked for."""

import os
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

Floats = NDArray[np.float32]


def _first_byte(path: str, channels: int) -> int:
    mapped = np.load(path, mmap_mode="r")
    if mapped.dtype != np.float32 or mapped.shape[1:] != (channels,) or np.isfortran(mapped):
        raise ValueError(f"{path}: it is not float32, samples by channels. Run epoch again.")
    return int(mapped.offset)


class Windows:
    """Like a read-only float32 array of windows by channels by samples, but on disk.

    An index, a slice, a list of indices or a mask reads those windows, and `np.asarray` reads all.
    It can be pickled, and read from several threads or processes, as a DataLoader's workers do.
    """

    ndim = 3
    dtype = np.dtype(np.float32)

    def __init__(
        self,
        files: Sequence[str],
        places: NDArray[Any],
        samples: int,
        channels: Sequence[str],
        sample_rate: float,
    ) -> None:
        """Each row of `places` has a window's position in `files`, and its first sample there."""
        self.channels = list(channels)
        self.sample_rate = float(sample_rate)
        self.shape = (len(places), len(channels), samples)
        self._files = [(path, _first_byte(path, len(channels))) for path in files]
        self._places = places.astype(np.int64).reshape(-1, 2)

    def __len__(self) -> int:
        return self.shape[0]

    def __repr__(self) -> str:
        return f"Windows(shape={self.shape}, sample_rate={self.sample_rate})"

    def __iter__(self) -> Iterator[Floats]:
        return (self[i] for i in range(len(self)))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.asarray(self[:], dtype=dtype)

    def __getitem__(self, index: Any) -> Floats:
        first, *rest = index if isinstance(index, tuple) else (index,)
        if first is Ellipsis or first is None:
            return np.asarray(self[:][index])
        # Through an array, so that a tensor of one index is not taken for a number.
        chosen = self._places[np.asarray(first) if hasattr(first, "__array__") else first]
        values = self._read(chosen.reshape(-1, 2)).reshape(*chosen.shape[:-1], *self.shape[1:])
        part: Floats = values[(*[slice(None)] * (chosen.ndim - 1), *rest)]
        return part

    def batches(self, size: int) -> Iterator[Floats]:
        """All windows in order, `size` at a time."""
        return (self[first : first + size] for first in range(0, len(self), size))

    def _read(self, places: NDArray[np.int64]) -> Floats:
        # Not through a memory map, whose pages would count as this process's memory.
        _, channels, samples = self.shape
        values = np.empty((len(places), channels, samples), np.float32)
        stored = np.empty((samples, channels), np.float32)
        for window, (file, first) in zip(values, places.tolist(), strict=True):
            path, start = self._files[file]
            descriptor = os.open(path, os.O_RDONLY)
            try:
                count = os.preadv(descriptor, [stored.data], start + first * stored.strides[0])
            finally:
                os.close(descriptor)
            if count != stored.nbytes:
                raise OSError(f"{path}: the file is cut off. Run epoch again.")
            window[...] = stored.T
        return values
