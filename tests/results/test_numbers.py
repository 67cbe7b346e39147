import math

import pytest

import ndg
from ndg.results.labels import cost_formula
from ndg.results.numbers import amount, column, factor_column, interval


@pytest.mark.parametrize(
    ("values", "cells"),
    [
        ([61, 147], ["61", "147"]),
        ([8, 1 / 3, None], ["8.000000", "0.333333", "-"]),
        ([1305.65, 1346.9], ["1305.65", "1346.90"]),
        ([3176298.25, 1300], ["3,176,298", "1,300"]),
        ([1e6, 1e-9, 0, math.inf], ["1,000,000.000", "1.0e-09", "0.000", "∞"]),
        ([2e20, 1e19], ["2.000000e+20", "1.000000e+19"]),
    ],
)
def test_a_column_has_one_precision(values, cells):
    assert column(values) == cells


def test_a_factor_near_one_is_told_from_one():
    assert factor_column([1, 1.00000002]) == ["1.00000000", "1.00000002"]


def test_thousands_are_separated_and_bounds_stay_true():
    assert (amount(1346.89), amount(31763145.5, 7), amount(1e20)) == ("1346.89", "31,763,146", "1e+20")
    assert interval(12345678.9, 23456789.1) == "12,345,678 to 23,456,790"


def test_a_proven_ratio_is_a_number_and_an_interval_is_not():
    proven, unproven = ndg.Ratio(1.0316, 1.0316), ndg.Ratio(1.0199, 1.0301)
    assert (float(proven), round(proven, 2), f"{proven:.1%}", f"{proven:7.3f}") == (1.0316, 1.03, "103.2%", "  1.032")
    assert (f"{unproven:.2f}", f"{ndg.Ratio(1, math.inf):.1f}") == ("1.01 to 1.04", "1.0 to inf")
    assert f"{proven}" == "Ratio(lower=1.0316, upper=1.0316)"
    with pytest.raises(ndg.InputError, match="not proven"):
        float(unproven)


@pytest.mark.parametrize(
    ("cost", "formula"),
    [
        ({"b": 0}, "0"),
        ({"b": 1 / 7, "a": 2 / 3}, "(2/3)x + 1/7"),
        ({"b": 3, "a": 2}, "2x + 3"),
        ({"b": 0, "a": 1, "terms": [(4, 0.5), (0.15, 5), (1, 2.5)]}, "0.15x⁵ + x^2.5 + x + 4√x"),
        ({"b": 1, "points": [(3, 0), (4, 6)]}, "1 + line (3, 0) (4, 6)"),
    ],
)
def test_a_cost_function_in_words(cost, formula):
    assert cost_formula(ndg.Game([ndg.Edge("s", "t", **cost)], [("s", "t")]), 0) == formula
