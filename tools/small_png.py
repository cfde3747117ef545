"""Write a picture as a PNG with a palette, which is a fraction of the size of a screenshot."""

from __future__ import annotations

import struct
import zlib

import numpy as np
from numpy.typing import NDArray

_COLOURS = 96
_ROUNDS = 6


def palette_png(pixels: NDArray[np.uint8]) -> bytes:
    """Return a PNG of an array of rows of RGBA pixels."""
    height, width, _ = pixels.shape
    packed = np.ascontiguousarray(pixels).view(np.uint32).ravel()
    distinct, indices, counts = np.unique(packed, return_inverse=True, return_counts=True)
    palette, nearest = _palette(distinct.view(np.uint8).reshape(-1, 4).astype(float), counts)
    rows = np.pad(nearest[indices].reshape(height, width), ((0, 0), (1, 0)))  # 0 is "no filter"
    chunks = {
        b"IHDR": struct.pack(">2I5B", width, height, 8, 3, 0, 0, 0),
        b"PLTE": palette[:, :3].tobytes(),
        b"tRNS": palette[:, 3].tobytes(),
        b"IDAT": zlib.compress(rows.astype(np.uint8).tobytes(), 9),
        b"IEND": b"",
    }
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        for kind, data in chunks.items()
    )


def _palette(
    colours: NDArray[np.float64], counts: NDArray[np.intp]
) -> tuple[NDArray[np.uint8], NDArray[np.intp]]:
    """Return a palette found by k-means, and the index in it that is nearest to each colour."""
    centres = colours[[counts.argmax()]]
    errors = np.full(len(colours), np.inf)
    while len(centres) < min(_COLOURS, len(colours)):
        errors = np.minimum(errors, ((colours - centres[-1]) ** 2).sum(axis=1))
        centres = np.vstack([centres, colours[(errors * np.sqrt(counts)).argmax()]])
    for _ in range(_ROUNDS):
        nearest = ((centres**2).sum(axis=1) - 2 * colours @ centres.T).argmin(axis=1)
        for index in np.unique(nearest):
            members = nearest == index
            centres[index] = np.average(colours[members], axis=0, weights=counts[members])
    return centres.round().astype(np.uint8), nearest
