"""Basis reduction, which turns a long thin integer program into a round one.

A. K. Lenstra, H. W. Lenstra and L. Lovász. Factoring polynomials with rational coefficients. Math. Annalen 261, 1982.
"""

import numpy as np

from ndg_solvers.arrays import Floats

LOVASZ = 0.9
MOST_STEPS = 5000
"""A basis that is only partly reduced is still a basis."""


def reduced_basis(metric: Floats) -> Floats:
    """A basis of the integer points, as columns z for which the vectors ``metric @ z`` are short and nearly orthogonal.

    `metric` is (rows, variables), of full column rank.
    """
    size = metric.shape[1]
    basis = np.eye(size)
    triangle = np.linalg.qr(metric).R
    column = 1
    for _ in range(MOST_STEPS):
        if column >= size:
            break
        for earlier in reversed(range(column)):
            multiple = np.round(triangle[earlier, column] / triangle[earlier, earlier])
            if multiple:
                triangle[:, column] -= multiple * triangle[:, earlier]
                basis[:, column] -= multiple * basis[:, earlier]
        both = [column - 1, column]
        if np.sum(triangle[both, column] ** 2) >= LOVASZ * triangle[column - 1, column - 1] ** 2:
            column += 1
            continue
        basis[:, both] = basis[:, both[::-1]]
        triangle[:, both] = triangle[:, both[::-1]]
        triangle[both, column - 1 :] = np.linalg.qr(triangle[both, column - 1 :]).R
        column = max(column - 1, 1)
    return basis
