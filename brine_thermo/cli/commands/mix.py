"""The command `mix`. It reads the target and the batch from its options, and prints `recipes.make`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import click

from ... import inputs, recipes
from ...brine import Brine, access
from ...concentration import bases, conversion, notation
from ...concentration.hydrometers import T_CALIBRATION
from ...errors import BrineError, prefix_errors
from ...recipes.assays import Assay, check_assay, grades_for
from ...solutes import registry, scaled
from ...solutes.names import Product, find_product, product_named
from ...units import quantities
from ...units.systems import Converter
from .. import brine_options, options
from ..options import quantity

#: The options for a refractometer's reading, and the scale of each.
_REFRACTOMETER_OPTIONS = {"brix": "brix", "refractive_index": "index"}


def _batch(text: str, _kind: str) -> tuple[str, float]:
    """Whether --batch is a "mass" or a "volume", and its value in SI."""
    kind = quantities.kind_among(text, "volume", "mass")
    return kind, inputs.positive_scalar(quantities.quantity(text, kind), "The batch")


def _assays(products: Sequence[Product], typed: Sequence[str]) -> dict[str, float | str]:
    """The `assay` argument of `recipes.make`, from the hydrates that were named and from --assay."""
    found: dict[str, float | str] = {each.solute.name: str(each) for each in products if each.waters}
    for word in typed:
        name, equals, amount = word.rpartition("=")
        if not equals and len(products) > 1:
            raise BrineError(
                f"--assay {amount} does not say which solute it is for. "
                f"Name the solute, as in --assay {products[-1].solute}={amount}."
            )
        product = next(
            (each for each in products if not equals or each.solute is product_named(name).solute), None
        )
        if product is None:
            raise BrineError(f"--assay names {name}, which is not one of the brine's solutes.")
        assay = notation.mass_fraction(amount)
        if product.waters:
            raise BrineError(
                f"--assay {amount} is ambiguous: it may be the fraction of {product} in the product, or the "
                f"fraction of anhydrous {product.solute}.",
                advice=f"Name the solute as {product.solute}. Then use --assay "
                f"{100 * assay * product.share:.3g}% for the first meaning, or {amount} for the second.",
            )
        found[product.solute.name] = check_assay(assay, "The assay")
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
        raise BrineError("The proportions mix parts and per cent. Write all of them in the same way.")
    return parts


def _default_method(template: Brine, property: str) -> str | None:
    """The name of the brine's default method for a property."""
    return next((method.name for method in template.methods(property)), None)


def _target(words: Sequence[str], freezing_point: float | None, base: Brine, assay: Assay) -> Brine | None:
    """The brine to make from `base`, or None if no concentration or freezing point was given."""
    with_amounts = any("=" in word for word in words)
    if freezing_point is None:
        return Brine(brine_options.composition(words)) if with_amounts or len(words) > 1 else None
    name, _, amount = words[0].partition("=")
    if len(words) == 1 and with_amounts:
        raise BrineError(
            f"Both {words[0]} and --freezing-point set the target concentration.",
            advice=f"Give only one of them. If the batch is at {amount} now, write {name} --from {amount}.",
        )
    shares = conversion.proportions(
        {str(x): part for x, part in _proportions(words).items()} if words[1:] else name
    )
    if any(base.composition.values()):  # the water in the products dilutes the bath's own solutes
        grades = grades_for(shares, assay)
        shares = scaled(shares, 1 / sum(x / grades[solute].assay for solute, x in shares.items()))
    return access.with_addition(base, shares, freezing_point)


def _current(
    product: Product, now: str | None, readings: dict[str, float], T: float, template: Brine
) -> Brine | None:
    """The brine in the batch now, or None if neither a reading nor --from was given."""
    if not options.given(now=now, **readings):
        return None
    if len(template.composition) > 1:
        raise BrineError(
            "A reading or --from can be used only for a brine of one solute, because one value "
            "cannot give the concentration of each solute in a mixture.",
            advice="Give each solute of the batch with --base, as in --base NaCl=10%+CaCl2=5%.",
        )
    scale, reading = options.exactly_one("the present concentration", **readings, **{"from": now})
    if scale == "from":
        return Brine(brine_options.composition([f"{product}={reading}"], announce=False))
    if scale in _REFRACTOMETER_OPTIONS:
        return recipes.from_refractometer(product.solute.name, reading, _REFRACTOMETER_OPTIONS[scale])
    return recipes.from_hydrometer(
        product.solute.name, reading, T, scale, _default_method(template, "density")
    )


def _json_values(recipe: recipes.Recipe) -> dict[str, Any]:
    """The recipe under the keys of the command's JSON output. A top-up has no key "water"."""
    w = dict(recipe.brine.composition)
    values: dict[str, Any] = {"solute": " + ".join(w), "w": sum(w.values()), "mass_fractions": w}
    for name in ("volume_fractions", "freezing_point", "first_solid", "T_first_solid", "sg", "mass"):
        values[name] = getattr(recipe, name)
    if recipe.current is not None:
        values["w_now"] = sum(recipe.current.composition.values())
    if recipe.current is None or recipe.water:
        values |= {"water": recipe.water, "water_volume": recipe.water_volume}
    if recipe._is_by_volume:
        values |= {"w": None, "mass_fractions": {}, "product_volumes": recipe.product_volumes}
    return values | {
        "T_mixed": recipe.T_mixed,
        "products": recipe.products,
        "assays": recipe.assays,
        "product": sum(recipe.products.values()),
        "assay": next(iter(recipe.assays.values())) if len(w) == 1 else None,
    }


def _part(amount: str, text: str, T: float, methods: Sequence[str]) -> tuple[float, Brine | str, float]:
    """One part for `recipes.combine`, from the words of --blend, such as 850L and NaCl=23%@-5C."""
    with prefix_errors(f"In --blend {amount} {text}"):
        (kind, size), (name, at, own_T) = _batch(amount, ""), text.partition("@")
        T = quantities.quantity(own_T, "temperature") if at else T
        name = name.removesuffix("=100%")
        if "=" in name or registry.is_water(name):
            brine = Brine(brine_options.composition(name.split("+"), announce=False))
            brine = brine_options.using(brine, methods) if "=" in name else brine
            mass = size * float(brine.density(T)) if kind == "volume" else size
            return mass, brine if "=" in name else name, T
        if kind == "volume":
            product = find_product(name)
            if product is None or bases.basis_problem(product.solute, "volume"):
                raise BrineError(f"The volume of {name} does not give its mass. Give the mass, such as 25kg.")
            size *= bases.kilograms(product.solute, "volume", T)
        return size, name, T


@click.command()
@click.argument("words", nargs=-1, metavar="SOLUTE[=AMOUNT]...")
@quantity("--freezing-point", kind="temperature", help="Target freezing point of the brine.")
@click.option("--sg", type=float, help="Hydrometer reading: specific gravity.")
@click.option("--baume", type=float, help="Hydrometer reading: degrees Baumé, US heavy scale.")
@click.option("--salometer", type=float, help="Hydrometer reading: degrees salometer.")
@click.option("--brix", type=float, help="Refractometer reading at 20 °C: degrees Brix.")
@click.option("--refractive-index", type=float, help="Refractometer reading at 20 °C: the index.")
@click.option(
    "--from", "now", metavar="AMOUNT", help="Present concentration of the batch, instead of a reading."
)
@click.option("--base", metavar="BRINE", help="The bath to add to, such as NaCl=10% or NaCl=10%+KCl=2%.")
@quantity(
    "-T",
    "--temperature",
    "T",
    kind="temperature",
    help="Temperature of the water, the products, the batch and the hydrometer sample [60F].",
)
@click.option(
    "--batch",
    type=options.Quantity("amount", _batch),
    help="Mass or volume of the batch [1000kg].",
)
@click.option(
    "--assay",
    multiple=True,
    metavar="[SOLUTE=]SHARE",
    help="Mass fraction of anhydrous solute in the product, such as 77% [100%].",
)
@click.option(
    "--blend",
    nargs=2,
    multiple=True,
    metavar="AMOUNT WHAT[@T]",
    help="Instead of a recipe, mix these parts: a brine, water, ice, a salt or a pure liquid. Repeatable.",
)
@brine_options.choice_options()
@options.report_option
@options.units_option
@options.json_option
def mix(
    words: tuple[str, ...],
    freezing_point: float | None,
    now: str | None,
    base: str | None,
    T: float | None,
    batch: tuple[str, float] | None,
    assay: tuple[str, ...],
    blend: tuple[tuple[str, str], ...],
    methods: tuple[str, ...],
    convert: Converter,
    as_json: bool,
    **readings: Any,
) -> None:
    """Calculate the recipe for a brine of a given concentration, freezing point or instrument reading.

    With a target and also a reading (or --from), this gives the product or water to add to an existing batch.
    With several solutes and --freezing-point, the amounts of the solutes are their proportions by mass.

    \b
    Example:
      brine-thermo mix NaCl=19% --batch 50kg
      brine-thermo mix CaCl2 --freezing-point -30C --assay 77% --batch 2m3
      brine-thermo mix CaCl2 --sg 1.22 -T -10C --freezing-point -35C --assay 77%
      brine-thermo mix propylene_glycol=35%vol --from 50%vol --batch 800L
      brine-thermo mix propylene_glycol --brix 26 --freezing-point -25C --method ashrae
      brine-thermo mix NaCl=2 CaCl2=3 --freezing-point -25C
      brine-thermo mix ethanol --base NaCl=10% --freezing-point -15C --batch 2m3
      brine-thermo mix --blend 850L NaCl=23.3% --blend 150L CaCl2=32% --blend 20kg ice@-5C
    """
    T = T_CALIBRATION if T is None else T
    if blend:
        if words:
            raise click.UsageError(f"{words[0]} has no amount. Write each part as in --blend 850L NaCl=23%.")
        others = dict(freezing_point=freezing_point, now=now, base=base, batch=batch, assay=assay, **readings)
        options.need("--blend", {}, others)
        options.show(recipes.combine([_part(*each, T, methods) for each in blend]), as_json, convert)
        return
    if not words:
        raise click.UsageError("Name the solutes of the brine to make, as in NaCl=20%, or use --blend.")
    products = sorted(
        (product_named(word.partition("=")[0]) for word in words), key=lambda each: each.solute.order
    )
    if len({product.solute for product in products}) < len(products):
        raise BrineError(f"A solute is given twice in {' '.join(words)!r:.100}. Name each solute once.")
    # The concentrations are not known yet, but a trace of each solute is enough to choose the methods.
    in_bath = brine_options.composition(base.split("+"), announce=False) if base else {}
    every = dict.fromkeys([*in_bath, *(each.solute for each in products)])
    template = brine_options.brine_of(dict.fromkeys(every, 1e-9 * (len(every) > 1)), methods)
    bath = access.with_composition(template, dict.fromkeys(every, 0.0) | dict(in_bath))
    target = _target(words, freezing_point, bath, _assays(products, assay))
    if base:
        options.need(
            "--base", {"a target concentration or --freezing-point": target}, {"now": now, **readings}
        )
    current = bath if base else _current(products[0], now, readings, T, template)
    if target is None:
        target, current = current, None  # a reading without a target describes the brine to make
    if target is None:
        raise BrineError(
            f"No target was given. Give a concentration, as in {words[0]}=20%, or --freezing-point, or a "
            "reading with --sg, --baume, --salometer, --brix or --refractive-index."
        )
    w = dict.fromkeys(access.composition(template), 0.0) | dict(access.composition(target))
    kind, amount = batch or ("mass", 1000.0)
    recipe = recipes.make(
        access.with_composition(template, w),
        mass=amount if kind == "mass" else None,
        volume=amount if kind == "volume" else None,
        assay=_assays(products, assay),
        current=None if current is None else access.with_composition(template, access.composition(current)),
        T=T,
    )
    options.show(recipe, as_json, convert, for_json=_json_values(recipe))
