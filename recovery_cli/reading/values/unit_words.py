"""Every spelling of a unit, with the one word that stands for it."""

import re


def _spellings(**words: str) -> dict[str, str]:
    return {spelling: word for word, spellings in words.items() for spelling in spellings.split()}


TIME_WORDS = _spellings(
    year="y yr yrs year years annum",
    quarter="qtr qtrs quarter quarters",
    month="mo mos mth mths month months",
    week="w wk wks week weeks",
    day="d day days workday workdays",
    shift="shift shifts",
    hour="h hr hrs hour hours",
    minute="mn min mins minute minutes",
    second="s sec secs second seconds",
)
PERIOD_WORDS = _spellings(
    year="yearly annual annually pa",
    quarter="quarterly",
    month="monthly",
    week="weekly",
    day="daily",
    hour="hourly uph pph",
)
PIECE_WORDS = _spellings(pieces="pc pcs pce piece pieces stk stück szt")
COUNT_WORDS = PIECE_WORDS | _spellings(unit="unit units u item items part parts ea each no nos qty")
_PACK_WORDS = _spellings(
    cases="case cases cs",
    bottles="bottle bottles btl btls",
    cartons="carton cartons ctn ctns",
    boxes="box boxes bx",
    packs="pack packs pk pkt packet packets",
    pairs="pair pairs",
    batches="batches",
    loaves="loaf loaves",
    pouches="pouch pouches",
) | {
    spelling: f"{pack}s"
    for pack in re.findall(
        r"\w+",
        "shot bag sack can tin jar tub tube drum barrel keg pail crate tray roll reel coil sheet bundle bale "
        "set kit vial blister sachet tablet cup bar panel board stroke",
    )
    for spelling in (pack, f"{pack}s")
}
PACKS = frozenset({*_PACK_WORDS.values(), "dozen", "pallets"})
"""Only a unit-of-measure column may say `dozen`. After a number it could as well mean times 12."""
GOODS_WORDS = _PACK_WORDS | _spellings(
    kg="kg kgs kilo kilos kilogram kilograms",
    g="g gram grams",
    t="t tonne tonnes",
    tons="ton tons",
    lb="lb lbs",
    litres="l ltr litre litres liter liters",
    ml="ml millilitre millilitres",
    oz="oz ounce ounces",
    hl="hl hectolitre hectolitres",
    gal="gal gallon gallons",
    metres="metre metres meter meters",
)
# Tons and gallons are left out, because their size depends on the country.
SIZES = (
    {"g": 0.001, "kg": 1.0, "t": 1000.0, "lb": 0.45359237, "oz": 0.45359237 / 16},
    {"ml": 0.001, "litres": 1.0, "hl": 100.0},
)
ERP_CODES = _spellings(
    pieces="st ea each c62 h87",
    kg="kgm",
    t="to tne mt",
    metres="m mtr",
    cartons="car",
    dozen="dz doz dozens",
    pallets="pal pallet",
)
MANY = {"dozen": 12.0, "hundred": 100.0, "thousand": 1000.0}
MULTIPLIERS = frozenset({"k", "thousand", "mio", "million", "millions", "bn", "billion", "lakh", "crore"})
BATCH_WORDS = _spellings(setup="setup setups changeover lot batch run")
SPACE_WORDS = _spellings(m2="m2 sqm", m3="m3 cbm", ft2="ft2 sqft", ft3="ft3 cuft", pallets="pallet pallets")
CURRENCY_WORDS = _spellings(
    money="usd eur gbp chf jpy cny rmb inr krw cad aud nzd sek nok dkk pln czk huf ron brl mxn zar sgd "
    "hkd twd thb try aed sar ils idr myr php vnd pkr ngn egp clp cop ars rub uah "
    "bgn rsd isk bdt lkr npr kes mad qar kwd pen kzt "
    "bam mkd gel uzs azn amd byn mdl omr bhd jod tnd dzd ghs tzs ugx etb xof xaf uyu crc dop gtq bob pyg "
    "kr zł kč fr sfr r rs rm rp lei ft tl tk ksh din лв грн руб 元 円"
)
SYMBOLS = {"usd": "$", "us$": "$", "eur": "€", "gbp": "£", "jpy": "¥", "inr": "₹", "rs": "₹"}
SYMBOLS |= {"ft": "HUF", "kč": "CZK", "zł": "PLN"}
CURRENCY_NAMES = _spellings(usd="dollar dollars", eur="euro euros", inr="rupee rupees", huf="forint")
