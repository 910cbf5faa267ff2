"""Random streams that derive from one recorded seed."""

import zlib

import numpy as np


def random_stream(seed: int, *labels: object) -> np.random.Generator:
    """Return the stream that `labels` name. It depends on nothing else: not on job order, not on the cores."""
    key = tuple(zlib.crc32(str(label).encode()) for label in labels)
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))
