"""Find the units in which a model is well scaled, whatever units it was written in.

This is the least-squares scaling of Curtis and Reid (1972), made robust to outliers, and tied to the model's sizes: its
uncertain values, right-hand sides and bounds. A size that zero would meet, such as a capacity or a big M, may be far
larger than any solution, so it hardly counts unless it is too small.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import cg

from repro.solver.program import Indices, Program, Vector

NOISE = 1e-14
"""A coefficient below this is taken for the rounding error of a zero."""
SIZE, LEEWAY, OUTLIER = 5, 5, 3
"""Powers of 2: the size that values should have, how far from it they may stay, and the misfit of an outlier."""
ROUNDS = 8


def natural_units(sizes: Program, uncertain: Indices) -> tuple[Vector, Vector]:
    """Return a factor for each row, and the unit of each column. All are powers of 2, and an integer's is 1.

    `sizes` has absolute coefficients, and the largest size of each uncertain quantity as its bounds.
    """
    rows, entries, count = sizes.rows, sizes.rows.matrix.tocoo(), len(sizes.rows)
    is_data = np.isin(np.arange(sizes.width), uncertain)
    is_free = ~is_data & ~sizes.integer
    row, column, value = (each[entries.data > NOISE] for each in (entries.row, entries.col, entries.data))
    pairs = is_free[column]
    unit = sparse.eye_array(count + sizes.width, format="csr")
    of_row, of_column = unit[:count], unit[count:]
    free = np.flatnonzero(is_free)
    anchors = [  # each has its unknown, its size, and whether a solution must reach it
        (of_row[row[~pairs]], (value * np.where(is_data, sizes.upper, 1)[column])[~pairs], is_data[column[~pairs]]),
        (of_row, rows.lower, rows.lower > 0),
        (of_row, rows.upper, rows.upper < 0),
        (-of_column[free], sizes.lower[free], sizes.lower[free] > 0),
        (-of_column[free], sizes.upper[free], sizes.upper[free] < 0),
    ]
    unknowns, amounts, must = zip(*anchors, strict=True)
    size = np.abs(np.concatenate(amounts))
    kept = np.flatnonzero((size > NOISE) & np.isfinite(size))
    system = sparse.vstack([of_row[row[pairs]] + of_column[column[pairs]], sparse.vstack(unknowns, "csr")[kept]], "csr")
    wanted = np.append(-np.log2(value[pairs]), SIZE - np.log2(size[kept]))
    powers = _fit(system, wanted, int(pairs.sum()), np.concatenate(must)[kept])
    of_rows, of_columns = powers[:count], powers[count:]
    has_size = is_data & (sizes.upper > 0)
    of_columns[has_size] = np.log2(sizes.upper[has_size]) - SIZE
    largest = np.full(count, -np.inf)
    np.maximum.at(largest, row[pairs], np.log2(value[pairs]) + of_columns[column[pairs]])
    return _factors(np.minimum(of_rows, LEEWAY - largest)), _factors(of_columns)


def _fit(system: sparse.csr_array, wanted: Vector, coefficients: int, must: Vector) -> Vector:
    """Return the powers of 2 by reweighted least squares. The equations of coefficients precede those of sizes."""
    powers, is_limit = np.zeros(system.shape[1]), np.append(np.zeros(coefficients, dtype=bool), must == 0)
    trust = np.where(np.arange(len(wanted)) < coefficients, 1, 0.4)
    faint = 0.1 * min(max(must.sum(), 1) / max(is_limit.sum(), 1), 1)
    weights = trust * np.where(is_limit, faint, 1)
    for _ in range(ROUNDS):
        normal, before = system.T @ (system * weights[:, None]), powers
        diagonal = sparse.diags_array(1 / normal.diagonal().clip(min=1e-9))
        powers = cg(normal, system.T @ (weights * wanted), powers, rtol=0, atol=faint / 100, maxiter=500, M=diagonal)[0]
        if np.abs(powers - before).max(initial=0) < 0.1:
            break
        misfit = system @ powers - wanted
        weights = trust * np.where(is_limit & (misfit > 0), faint, 1) * OUTLIER / np.abs(misfit).clip(min=OUTLIER)
    return np.asarray(powers)


def _factors(powers: Vector) -> Vector:
    """Leave what is near enough as it is, so that a model in ordinary units is solved as it was written."""
    return np.asarray(2.0 ** (powers - powers.clip(-LEEWAY, LEEWAY)).round())
