"""The words that may make up a unit. Other words are refused, even if pint knows them."""

from __future__ import annotations

#: Each unit as pint writes it, and its spellings in lower case. A spelling of 3 letters or more
#: may also have a plural s.
_SPELLINGS = {
    # Length
    "meter": "m meter metre", "km": "km kilometer kilometre", "dm": "dm decimeter decimetre",
    "cm": "cm centimeter centimetre", "mm": "mm millimeter millimetre",
    "um": "um μm micron micrometer micrometre", "nanometer": "nm", "inch": "in inch inches",
    "foot": "ft foot feet", "yard": "yd yard", "mile": "mi mile", "thou": "mil thou",
    # Time
    "second": "s sec second", "minute": "min minute", "hour": "h hr hrs hour", "day": "d day",
    "week": "wk week", "year": "yr year",
    # Mass
    "kg": "kg kgs kilo kilogram kilogramme", "gram": "g gr gm gram gramme", "mg": "mg milligram",
    "tonne": "t mt te tonne metric_ton", "pound": "lb lbs lbm pound", "ounce": "oz ounce",
    "short_ton": "shortton short_ton us_ton", "long_ton": "longton long_ton uk_ton",
    # Volume. The gallon is the US one.
    "liter": "l ltr lit liter litre", "ml": "ml cc milliliter millilitre", "cl": "cl", "dl": "dl",
    "hl": "hl hectoliter hectolitre", "meter**3": "cbm cum kl kiloliter kilolitre cubic_meter",
    "foot**3": "cuft cu_ft cubic_foot cubic_feet", "gallon": "gal gallon usgal", "quart": "qt quart",
    "imperial_gallon": "impgal ukgal imperial_gallon",
    # Flow and speed
    "gallon/minute": "gpm usgpm", "gallon/hour": "gph", "imperial_gallon/minute": "igpm",
    "liter/second": "lps", "liter/minute": "lpm", "liter/hour": "lph",
    "foot**3/minute": "cfm", "foot**3/second": "cfs",
    "meter**3/hour": "cmh", "tonne/hour": "mtph", "foot/second": "fps", "foot/minute": "fpm",
    "meter/second": "mps", "km/hour": "kph", "mile/hour": "mph", "knot": "knot",
    # Energy and power
    "joule": "j joule", "kJ": "kj kilojoule", "MJ": "mj", "cal": "cal calorie", "kcal": "kcal kilocalorie",
    "Wh": "wh", "kWh": "kwh", "Btu": "btu", "kBtu": "kbtu", "MBtu": "mmbtu", "Btu/hour": "btuh",
    "kBtu/hour": "mbh", "watt": "w watt", "kW": "kw kilowatt", "MW": "mw megawatt", "hp": "hp horsepower",
    "refrigeration_ton": "tr rt refrigeration_ton ton_of_refrigeration",
    # Force and pressure. A head in mwc or ftwc is a column of water, not of the brine.
    "newton": "n newton", "mN": "mn", "lbf": "lbf", "kgf": "kgf", "Pa": "pa pascal", "uPa": "upa μpa",
    "hPa": "hpa", "kPa": "kpa kilopascal", "MPa": "mpa megapascal", "bar": "bar bara",
    "mbar": "mbar millibar", "dbar": "dbar decibar", "atm": "atm atmosphere",
    "psi": "psi psia psid", "torr": "torr",
    "mmHg": "mmhg", "inHg": "inhg",
    "meter*kgf/liter": "mwc mws mwg mce", "mm*kgf/liter": "mmwc mmws mmwg", "cm*kgf/liter": "cmwc",
    "foot*kgf/liter": "ftwc ftwg", "inch*kgf/liter": "inwc inwg",
    # Viscosity
    "Pa*s": "pas", "mPa*s": "mpas", "uPa*s": "upas μpas", "poise": "p poise", "cP": "cp cps centipoise",
    "millipoise": "mp millipoise", "stokes": "st stoke", "cSt": "cst centistoke",
    # Temperature difference
    "kelvin": "k c degc degk kelvin celsius delta_degc", "degR": "f r degf degr fahrenheit delta_degf",
    # Products of units that are written without a space
    "meter*kelvin": "mk mc", "kg*kelvin": "kgk kgc", "gram*kelvin": "gk gc", "pound*degR": "lbr lbmf",
    "meter*hour*kelvin": "mhc mhk hmc hmk", "hour*kelvin": "hc hk", "hour*foot": "hft hrft fth fthr",
    "hour*foot*degR": "hftf hrftf fthf fthrf", "hour*degR": "hf hrf", "foot*degR": "ftf", "cm*kelvin": "cmk",
    "meter*second": "ms", "newton*second": "ns", "mN*second": "mns",
}  # fmt: skip
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}

#: Words whose meaning depends on the kind of quantity.
_BY_KIND = {
    "viscosity": {"mpa": "mPa"},
    "thermal_conductivity": {"mw": "mW"},
    "film coefficient": {"mw": "mW"},
    "heat_capacity": {"lbf": "pound*degR", "mj": "mJ"},
    "entropy": {"lbf": "pound*degR"},
    "time": {"ms": "millisecond"},
    "power": {"ton": "refrigeration_ton", "tons": "refrigeration_ton"},
}
#: Words in which letter case tells milli from mega. They take precedence over the tables above.
_BY_CASE = {"Mg": "tonne", "mW": "mW", "MW": "MW", "mJ": "mJ", "MJ": "MJ"}

_TON = "a tonne of 1000 kg (write t) or a short ton of 2000 lb (write shortton)"
#: Words that have two meanings in the trade, in any letter case.
_AMBIGUOUS = {
    "ton": _TON,
    "tons": _TON,
    "tph": "tonnes an hour (write t/h) or short tons an hour (write shortton/h)",
    "mbtu": "a thousand Btu (write kBtu) or a million (write MMBtu)",
    "mbtuh": "a thousand Btu an hour (write kBtu/h) or a million (write MMBtu/h)",
    "psig": "a pressure above the atmosphere's (add 14.7, and write psia) or a difference (write psi)",
    "barg": "a pressure above the atmosphere's (add 1.013, and write bara) or a difference (write bar)",
}
_NORMAL = "a normal cubic metre of gas, which does not apply to a liquid (write m3), or a nanometre"
#: Words that have two meanings in this exact spelling, for one kind of quantity.
_AMBIGUOUS_AS_TYPED = {
    **{(word, kind): _NORMAL for word in ("Nm", "NM", "nm") for kind in ("volume", "volume flow")},
    ("mW", "power"): "milliwatts (write them in W) or megawatts (write MW)",
    ("mPa", "pressure"): "millipascals (write them in Pa) or megapascals (write MPa)",
    ("mPa", "pressure gradient"): "millipascals (write them in Pa) or megapascals (write MPa)",
    ("ML", "volume"): "millilitres (write mL) or megalitres (write them in m3)",
    ("ML", "volume flow"): "millilitres (write mL) or megalitres (write them in m3)",
}


def meaning(word: str, kind: str) -> str | None:
    """The unit that a word stands for in a quantity of this kind, as pint writes it; or None."""
    lower = word.lower()
    singular = lower.removesuffix("s") if len(lower) > 3 else lower
    return (
        _BY_CASE.get(word) or _BY_KIND.get(kind, {}).get(lower) or _UNITS.get(lower) or _UNITS.get(singular)
    )


def ambiguity(word: str, kind: str) -> str:
    """The two things that a word may mean, or '' if it has only one meaning."""
    if word.lower() in _BY_KIND.get(kind, {}):
        return ""
    return _AMBIGUOUS_AS_TYPED.get((word, kind)) or _AMBIGUOUS.get(word.lower(), "")
