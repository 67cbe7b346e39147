"""What ``--a`` and ``--b`` say: a field, a number, or a product of them."""

from collections.abc import Iterable
from fractions import Fraction

from ndg.errors import InputError
from ndg.formats.options import Options, as_fraction, factors_of
from ndg.formats.tables import headers
from ndg.formats.tables.draft import Table

Product = tuple[str | Fraction, ...]
"""The factors of a cost: names of columns, and numbers."""


def given_costs(table: Table, options: Options) -> dict[str, Product]:
    """The product for each of ``"a"`` and ``"b"`` that has an option."""
    return {role: _product(table, role, getattr(options, role)) for role in "ba" if getattr(options, role) is not None}


def columns_in(products: Iterable[Product]) -> list[str]:
    return [factor for product in products for factor in product if isinstance(factor, str)]


def _product(table: Table, role: str, wanted: object) -> Product:
    factors: list[str | Fraction] = []
    for part in [wanted] if wanted in list(table.columns) else factors_of(wanted):
        found = headers.named(table.columns, part) if isinstance(part, str) else []
        number = as_fraction(part)
        if found and (number is None or part in found):
            factors.append(headers.only(found, table, "edge", role))
        elif number is None:
            raise headers.no_field(table, "edge", role, part)
        elif number < 0:
            raise InputError(f"--{role} {wanted}: out of range. Give a field or a number of 0 or more.")
        else:
            factors.append(number)
    return tuple(factors)
