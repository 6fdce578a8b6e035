"""The command `mix`: makes a brine, or corrects one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import click

from ... import inputs, recipes, solutes
from ...brine import Brine, access, margins
from ...concentration import bases, notation
from ...concentration.hydrometers import T_CALIBRATION
from ...errors import BrineError, NotMeasuredError, warn
from ...output.summary import Entry, summary
from ...solutes import Solute
from ...solutes.names import Product, product_named
from ...units import quantities
from ...units.systems import Converter
from .. import brine_options, options
from ..options import or_none, quantity

_BY_MASS, _BY_VOLUME = "% by mass", "% by volume"


def _batch(text: str, _kind: str) -> tuple[str, float]:
    kind = quantities.kind_among(text, "volume", "mass")
    return kind, inputs.positive_scalar(quantities.quantity(text, kind), "The batch")


def _assays(products: Sequence[Product], typed: Sequence[str]) -> dict[Solute, float]:
    """The mass fraction of each anhydrous solute in what is weighed out."""
    found = {product.solute: product.share for product in products}
    for word in typed:
        name, equals, amount = word.rpartition("=")
        if not equals and len(products) > 1:
            raise BrineError(
                f"Say which solute has that assay, as in --assay {products[-1].solute}={amount}."
            )
        product = next(
            (each for each in products if not equals or each.solute is product_named(name).solute), None
        )
        if product is None:
            raise BrineError(f"--assay names {name}, which is not in the brine.")
        assay = notation.mass_fraction(amount)
        if product.waters:
            raise BrineError(
                f"An assay of {amount} may be the share of {product} in the product, or that of "
                f"{product.solute}.",
                advice=f"Name {product.solute}, with --assay {100 * assay * product.share:.3g}% for the "
                f"first or {amount} for the second.",
            )
        found[product.solute] = inputs.positive_scalar(
            inputs.fraction(assay, "The assay", up_to_one=True), "The assay"
        )
    return found


def _proportions(words: Sequence[str]) -> dict[Product, float]:
    """Parts by mass of each product, from words such as NaCl=2."""
    parts = {}
    for name, _, amount in (word.partition("=") for word in words):
        number, unit = quantities.split(amount) if amount else (0.0, "?")
        if unit and notation.unit_of(unit) != notation.PER_CENT:
            raise BrineError(f"With --freezing-point, give each solute its parts by mass, as in {name}=2.")
        parts[product_named(name)] = number
    if len({bool(quantities.split(word.partition("=")[2])[1]) for word in words}) > 1:
        raise BrineError("Write all the proportions as parts, or all as per cent.")
    return parts


def _method(like: Brine, property: str) -> str | None:
    return next((method.name for method in like.methods(property)), None)


def _target(words: Sequence[str], freezing_point: float | None, like: Brine) -> Brine | None:
    """The brine to be reached, if the user has said."""
    with_amounts = any("=" in word for word in words)
    if freezing_point is None:
        return Brine(brine_options.composition(words)) if with_amounts or len(words) > 1 else None
    if len(words) > 1:
        parts = {str(product): part for product, part in _proportions(words).items()}
        return Brine.from_freezing_point(parts, freezing_point, _method(like, "freezing_point"))
    name, _, amount = words[0].partition("=")
    if with_amounts:
        raise BrineError(
            f"Both {words[0]} and --freezing-point say what to make.",
            advice=f"Leave one out; or, if the batch is at {amount} now, write {name} --from {amount}.",
        )
    return Brine.from_freezing_point(name, freezing_point, _method(like, "freezing_point"))


def _present(
    product: Product, now: str | None, readings: dict[str, float], T: float, like: Brine
) -> Brine | None:
    """The batch as it is, if the user has said."""
    if not options.given(now=now, **readings):
        return None
    if len(like.composition) > 1:
        raise BrineError(
            "A reading, or --from, is for a brine of one solute: it cannot tell those of a mixture apart."
        )
    scale, reading = options.exactly_one("the present strength", **readings, **{"from": now})
    if scale == "from":
        return Brine(brine_options.composition([f"{product}={reading}"], announce=False))
    return recipes.from_hydrometer(product.solute.name, reading, T, scale, _method(like, "density"))


def _first_solid(brine: Brine, T: float) -> dict[str, Any]:
    try:
        T_solid, solid = margins.first_solid(brine)
    except NotMeasuredError:
        return {"first_solid": None, "T_first_solid": None}
    if T_solid == float("inf"):
        brine.crystallization()  # raises, and says why
    if T_solid > T:
        warn(f"{brine} is not all liquid at {T:.2f} K: {solid} comes out below {T_solid:.2f} K.")
    return {"first_solid": solid or None, "T_first_solid": T_solid if solid else None}


def _by_volume(brine: Brine) -> dict[str, float]:
    """The share by volume of each liquid solute."""
    rho = or_none(lambda: brine.density(bases.T_VOLUME))
    liquids = {
        solute: w
        for solute, w in access.composition(brine).items()
        if not bases.basis_problem(solute, "volume")
    }
    return {solute.name: w * rho / bases.kilograms(solute, "volume") for solute, w in liquids.items() if rho}


def _recipe(mass: float, target: Brine, present: Brine | None, assays: dict[Solute, float]) -> dict[str, Any]:
    """The water and each product: all of a new batch, or what a present one needs added."""
    w = access.composition(target)
    if present is None:
        products = {solute.name: mass * w[solute] / assays[solute] for solute in w}
        if sum(products.values()) > mass:
            weakest = min(assays.values())
            raise BrineError(f"A product of assay {100 * weakest:.3g} % is too weak to make {target}.")
        return {"water": mass - sum(products.values()), "products": products}
    ((solute, goal),), w_now = w.items(), sum(present.composition.values())
    if goal < w_now:
        return {"w_now": w_now, "water": recipes.dilute(mass, w_now, goal), "products": {solute.name: 0.0}}
    return {"w_now": w_now, "products": {solute.name: recipes.top_up(mass, w_now, goal, assays[solute])}}


def _entries(values: dict[str, Any], products: Sequence[Product]) -> list[Entry]:
    def row(label: str, key: str, unit: str = "") -> Entry:
        return Entry(label, "none in range") if values[key] is None else Entry(label, values[key], unit)

    mixed, correcting = len(products) > 1, "w_now" in values
    rows = [row("solute", "solute"), row("concentration", "w", _BY_MASS)]
    rows += [Entry(f"  {name}", w, _BY_MASS) for name, w in values["mass_fractions"].items() if mixed]
    rows += [
        Entry(f"  {name}" if mixed else "  at 20 °C", x, _BY_VOLUME)
        for name, x in values["volume_fractions"].items()
    ]
    if values["freezing_point"] is not None or values["first_solid"] in (None, "ice"):
        rows.append(row("freezing point", "freezing_point", "K"))
    rows.append(row("first solid on cooling", "first_solid"))
    rows += [row("  which forms at", "T_first_solid", "K")] if values["first_solid"] else []
    rows.append(row("specific gravity at 60 °F", "sg"))
    rows += [row("concentration now", "w_now", _BY_MASS)] if correcting else []
    rows.append(row("batch", "mass", "kg"))
    rows += [row("  water to add" if correcting else "  water", "water", "kg")] if "water" in values else []
    for product in () if correcting and "water" in values else products:
        name = product.solute.name
        mass, assay = values["products"][name], values["assays"][name]
        rows.append(Entry(f"  {product if mixed or product.waters else 'product'} to add", mass, "kg"))
        if name in values["volume_fractions"] and assay == 1:
            rows.append(Entry("  which fills", mass / bases.kilograms(product.solute, "volume"), "L"))
        rows.append(Entry("  of assay", assay, "%"))
    return rows


@click.command()
@click.argument("words", nargs=-1, required=True, metavar="SOLUTE[=AMOUNT]...")
@quantity("--freezing-point", kind="temperature", help="The freezing point to reach.")
@click.option("--sg", type=float, help="Hydrometer reading: specific gravity.")
@click.option("--baume", type=float, help="Hydrometer reading: degrees Baumé, US heavy scale.")
@click.option("--salometer", type=float, help="Hydrometer reading: degrees salometer.")
@click.option("--from", "now", metavar="AMOUNT", help="The batch's present strength, in place of a reading.")
@quantity(
    "-T",
    "--temperature",
    "T",
    kind="temperature",
    help="Of the sample, and of a batch given by volume [60F].",
)
@click.option(
    "--batch", type=options.Quantity("amount", _batch), default="1000kg", help="Mass or volume [1000kg]."
)
@click.option(
    "--assay",
    multiple=True,
    metavar="[SOLUTE=]SHARE",
    help="Anhydrous solute in the product, such as 77% [100%].",
)
@brine_options.choice_options
@options.units_option
@options.json_option
def mix(
    words: tuple[str, ...],
    freezing_point: float | None,
    now: str | None,
    T: float | None,
    batch: tuple[str, float],
    assay: tuple[str, ...],
    methods: tuple[str, ...],
    convert: Converter,
    as_json: bool,
    **readings: Any,
) -> None:
    """The recipe for a brine of a given strength, freezing point or hydrometer reading.

    With a reading (or --from) and a target, it gives the product or the water to add to a batch.
    With several solutes and --freezing-point, their amounts are proportions by mass.

    \b
    Example:
      brine-thermo mix NaCl=19% --batch 50kg
      brine-thermo mix CaCl2 --freezing-point -30C --assay 77% --batch 2m3
      brine-thermo mix CaCl2 --sg 1.22 -T -10C --freezing-point -35C --assay 77%
      brine-thermo mix propylene_glycol=35%vol --from 50%vol --batch 800L
      brine-thermo mix NaCl=2 CaCl2=3 --freezing-point -25C
    """
    T = T_CALIBRATION if T is None else T
    products = sorted(
        (product_named(word.partition("=")[0]) for word in words), key=lambda each: each.solute.order
    )
    if len({product.solute for product in products}) < len(products):
        raise BrineError("A solute is given twice.")
    # A trace of each solute is enough to choose the methods.
    like = brine_options.brine_of({each.solute: 1e-9 * (len(products) > 1) for each in products}, methods)
    goal, present = _target(words, freezing_point, like), _present(products[0], now, readings, T, like)
    if goal is None:
        goal, present = present, None
    if goal is None:
        raise BrineError(
            f"Give a strength, as in {words[0]}=20%, or --freezing-point, or a reading with --sg, "
            "--baume or --salometer."
        )
    w = dict.fromkeys(access.composition(like), 0.0) | dict(access.composition(goal))
    target, assays, (kind, amount) = access.with_composition(like, w), _assays(products, assay), batch
    solid = _first_solid(target, T)
    measured = access.with_composition(like, access.composition(present or target))
    mass = amount * measured.density(T) if kind == "volume" else amount
    values: dict[str, Any] = {
        "solute": " + ".join(target.composition),
        "w": sum(w.values()),
        "mass_fractions": solutes.by_name(w),
        "volume_fractions": _by_volume(target),
        "freezing_point": or_none(target.freezing_point),
        **solid,
        "sg": or_none(lambda: recipes.hydrometer(target)),
        "mass": mass,
        **_recipe(mass, target, present, assays),
        "assays": solutes.by_name(assays),
    }
    values["product"] = sum(values["products"].values())
    values["assay"] = assays[products[0].solute] if len(products) == 1 else None
    notes = [each.solute.data["on_dissolving"] for each in products if "on_dissolving" in each.solute.data]
    options.show(
        values,
        as_json,
        convert,
        lambda convert: "\n".join(
            [summary(_entries(values, products), convert), *(notes if values["product"] else ())]
        ),
    )
