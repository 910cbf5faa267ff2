import pint
import pytest

from repro import InputError
from repro.reader.units.conversion import (
    MultiplierError,
    is_unit,
    plain_unit_in,
    to_kw,
    to_plain_number,
    to_price_per_kwh,
    unit_in,
)


@pytest.mark.parametrize(
    ("header", "kw"),
    [
        ("load_kw", 1),
        ("LOAD (MW)", 1000),
        ("Energy [kWh]", 4),
        ("Gas mmBTU", 4 * 293.071),
        ("MMBtu/h", 293.071),
        ("ghi_w_per_m2", 0.001),
        ("Verbrauch/kWh", 4),
        ("Load / kW", 1),
        ("P/kW", 1),
        ("p_kw", 1),
        ("kWh/30min", 2),
        ("Yield kWh/kWp", 4),
        ("Building 100 kWh", 4),
        ("all_kwh", 4),
        *((f"Energy ({unit})", 4) for unit in ("kW·h", "kW-hr", "kW h", "kWhr")),
        ("Power (kW) of 5 MW plant", 1),
        ("Energy (Wh) Phase W", 0.004),
        ("PV (100 kW)", 1),
        *((f"Use ({unit})", 4) for unit in ("k Wh", "k-Wh", "K W h", "net kWh", "kWh/hh")),
        ("Load (K W)", 1),
        ("Use [M Wh]", 4000),
        ("Heat (MM Btu)", 4 * 293.071),
        ("Heat (k Btu)", 4 * 0.293071),
        ("Thousand Oaks (kW)", 1),
        ("Phase M kW", 1),
    ],
)
def test_units_become_kw_at_15_minutes(header, kw):
    assert to_kw(unit_in(header), 0.25) == pytest.approx(kw, rel=1e-5)


def test_metric_prefixes_agree_with_pint():
    registry = pint.UnitRegistry()
    for unit in ("W", "kW", "MW", "GW"):
        assert to_kw(unit, 1) == registry.Quantity(1.0, unit).to("kW").magnitude
        assert to_kw(f"{unit}h", 1) == registry.Quantity(1.0, f"{unit}h").to("kWh").magnitude


WHOLE = ["$/kWh", "/kWh", "Price (/kWh)", "Price /kWh", "Tarif [Fr./kWh]", "kr/kWh", "cena (zł/kWh)", "HUF/kWh"]
WHOLE += ["R$/kWh", "C$/kWh", "GBP/kWh", "Preis in €/kWh", "Zone 1 EUR/kWh", "CT $/kWh", "(2020 USD/kWh)", "usd_kwh"]
CENTS = ["ct/kWh", "c€/kWh", "Tarif (Rp./kWh)", "öre/kWh", "Pris [øre/kWh]", "€ct/kWh", "ct./kWh", "GBp/kWh", "p/kWh"]
CENTS += ["Euro cent/kWh", "(cent EUR/kWh)", "c €/kWh", "cents per kWh", "Eurocent/kWh", "snt/kWh", "price_ct_kwh"]
CENTS += ["Price in cents (per kWh)", "Price in cents (/kWh)"]


@pytest.mark.parametrize(
    ("header", "factor"),
    [
        *((header, 1) for header in WHOLE),
        *((header, 0.01) for header in CENTS),
        *((header, 0.001) for header in ["lbmp_usd_per_mwh", "Price [EUR/MWh]", "/MWh", "Price (incl. VAT, €/MWh)"]),
    ],
)
def test_prices_become_currency_per_kwh(header, factor):
    assert to_price_per_kwh(unit_in(header)) == pytest.approx(factor)


@pytest.mark.parametrize(
    "header",
    [
        *["Rp/kWh", "(xyz/kWh)", "xy./kWh", "mills/kWh", "k€/MWh", "m$/kWh", "(1000 EUR/MWh)", "0.01 €/kWh"],
        *["€/100 kWh", "EUR/kWh x100", "EUR/MWh/h", "EUR/kW", "kW", "gCO2/kWh", "Tarif foo /kWh", "(k EUR/MWh)"],
        *["Price in mills (per kWh)", "Price in cents (EUR/kWh)"],
    ],
)
def test_a_price_that_is_not_fully_understood_is_not_guessed(header):
    with pytest.raises(InputError):
        to_price_per_kwh(unit_in(header))


MULTIPLIED = ["M Btu", "million Btu", "1000s of Btu", "1,000 kWh", "Tsd. kWh", "Mio. kWh", "万 kW", "万kW", "10^3 kWh"]
MULTIPLIED += ["kWh, thousands", "kWh in Mio.", "J/cm2", "Btu/min", "kWh/m3"]
MULTIPLIED += ["in 1000 kWh", "in 100 kW", "in 1.000 kWh", "MM kWh", "10**3 kWh", "kWh, x40", "kWh/2"]


@pytest.mark.parametrize(
    "header",
    [
        *["kW/h", "kWh/day", "USD/MWh", "kWh x 1000", "(thousand kWh)", "kWh (000s)", "Use (0.1 kWh)", "Heat MM Btu"],
        *["Use in thousands (kWh)", "Use (kWh) (millions)", "Use k Wh"],
    ],
)
def test_a_power_that_is_not_fully_understood_is_refused(header):
    with pytest.raises(InputError):
        to_kw(unit_in(header) or "none", 1)


@pytest.mark.parametrize("unit", MULTIPLIED)
@pytest.mark.parametrize("form", ["Use ({})", "Use {}"])
def test_a_multiplier_is_refused_as_such(form, unit):
    with pytest.raises(MultiplierError):
        to_kw(unit_in(form.format(unit)), 1)


def test_ordinary_words_are_not_units():
    assert unit_in("W wing power") is None
    assert [is_unit(text) for text in ("[kWh]", "c€/kWh", "Load kW", "kVA")] == [True, True, False, False]


@pytest.mark.parametrize(
    ("header", "factor"), [("Start (c€/start)", 0.01), ("Fee [Rp./h]", 0.01), ("Share (%)", 0.01), ("[EUR/MW]", 1e-3)]
)
def test_other_costs_follow_the_same_rules(header, factor):
    assert to_plain_number(plain_unit_in(header)) == pytest.approx(factor)
