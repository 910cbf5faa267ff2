"""Make the garbage collector run less often, as in the pipeline's jobs. Building a model leaves almost no garbage."""

import gc


def pytest_collection_finish():
    gc.freeze()
    gc.set_threshold(100_000)
