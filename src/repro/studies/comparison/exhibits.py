"""Each figure and table of the study, and what it is made from."""

from collections.abc import Callable, Sequence

import pandas as pd

from repro.pipeline.exhibits import CONFIG, Exhibit, Exhibits
from repro.reporting.claims import Claim, Tables
from repro.reporting.findings import Finding
from repro.site.config.loading import read_settings
from repro.site.config.settings import Backtest
from repro.studies.comparison import claims, contrasts, figures, scoring
from repro.studies.comparison.config import Config


def judge(config: Config, result: Tables) -> tuple[list[Claim], Sequence[Finding]]:
    """Return our own claims, each with its finding."""
    payoffs = claims.trial_claims(result("contrasts")) + claims.payoff_claims(result("seeds_summary"))
    return payoffs, claims.payoff_findings(payoffs)


def _scored(score: Callable[[pd.DataFrame, Backtest], pd.DataFrame], days: str, site: str) -> Exhibit:
    """Return a table that scores some days by the rules of the site under a config key."""
    return Exhibit(lambda rows, config: score(rows, read_settings(getattr(config, site)).backtest), days, CONFIG)


def _contrasts(development: pd.DataFrame, confirmation: pd.DataFrame, config: Config) -> pd.DataFrame:
    samples = {"development": contrasts.tuned(development), "confirmation": contrasts.tuned(confirmation)}
    return contrasts.contrasts(samples, read_settings(config.metered_site))


FIGURES = {
    "forecast": Exhibit(figures.first_day, CONFIG, shown="forecast"),
    "plan": Exhibit(figures.first_day, CONFIG, shown="plan"),
    "extra_costs": Exhibit(figures.one_seed, "summary", CONFIG),
    "frontiers": Exhibit(figures.trade_offs, "summary", CONFIG),
    "seeds": Exhibit(figures.seeds, "seeds_summary"),
    "headline": Exhibit(figures.headline, "contrasts"),
    "metered": Exhibit(figures.metered, "metered_summary"),
    "metered_variants": Exhibit(figures.metered_variants, "metered_summary"),
    "metered_days": Exhibit(figures.metered_days, "metered", CONFIG),
}
TABLES = {
    "contrasts": Exhibit(_contrasts, "development", "confirmation", CONFIG),
    "summary": _scored(claims.one_seed, "backtests", "site"),
    "seeds_summary": _scored(scoring.seeds_summary, "seeds", "site"),
    "metered_summary": _scored(scoring.metered_summary, "metered", "metered_site"),
    "metered_buildings": _scored(scoring.by_building, "metered", "metered_site"),
    "weather_worth": _scored(scoring.weather_worth, "metered", "metered_site"),
}
EXHIBITS = Exhibits(FIGURES, TABLES, judge)
