"""Table 2."""

import pandas as pd

from repro.studies.kl_chp.config import SUFFIXES, Config


def table_2(config: Config, thresholds: pd.DataFrame) -> pd.DataFrame:
    """Return each hour's means, deviations and our thresholds, with the paper's in columns of their own."""
    table = config.read_demand().join([thresholds.set_index("hour"), config.read_paper_thresholds()], how="left")
    names = ["{}_mean_{}", "{}_deviation_{}", "{}_threshold_{}", "paper_{}_threshold_{}"]
    return table[[name.format(kind, unit) for kind, unit in SUFFIXES.items() for name in names]].reset_index()
