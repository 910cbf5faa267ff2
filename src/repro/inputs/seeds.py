"""Random streams that derive from one recorded seed."""

import zlib

import numpy as np


def random_stream(seed: int, *labels: object) -> np.random.Generator:
    """Return the generator for a seed and labels. It depends on neither the order of jobs nor the number of cores."""
    key = tuple(zlib.crc32(str(label).encode()) for label in labels)
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))
