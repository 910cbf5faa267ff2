"""The public holidays of a site's region."""

import holidays


def public_holidays(region: str, years: range = range(0)) -> holidays.HolidayBase:
    """Return the holidays of a country or a part of one, by its ISO 3166 code, or raise `ValueError`."""
    country, _, part = region.upper().partition("-")
    known = holidays.list_supported_countries()
    if country not in known:
        raise ValueError("should be a country's ISO 3166 code, such as DE, or that of a part of one, such as GB-ENG")
    if part and part not in known[country]:
        raise ValueError(f"{country} has no part {part}; its parts are: {', '.join(known[country]) or 'none'}")
    return holidays.country_holidays(country, subdiv=part or None, years=years)
