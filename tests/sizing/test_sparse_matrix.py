"""The sparse products that need no SciPy, held to dense ones."""

import numpy as np
import pytest
from scipy import sparse

from recovery_cli.sizing.formulate import formulate
from recovery_cli.sizing.sparse_matrix import SparseMatrix
from tests.plants import random_plant


@pytest.mark.parametrize("entries", [0, 5, 60])
def test_it_holds_what_scipy_would(entries):
    rng = np.random.default_rng(entries)
    value, row, column = rng.integers(-1, 3, entries) * 1.0, *rng.integers(0, [[7], [5]], (2, entries))
    expected = sparse.csc_array((value, (row, column)), shape=(7, 5))
    expected.eliminate_zeros()
    x, y = rng.normal(size=5), rng.normal(size=7)

    matrix = SparseMatrix.of(value, row, column, (7, 5))

    for name in ("data", "indices", "indptr", "nnz"):
        assert np.array_equal(getattr(matrix, name), getattr(expected, name))
    assert matrix.times(x) == pytest.approx(expected @ x)
    assert matrix.transposed_times(y) == pytest.approx(y @ expected)


@pytest.mark.parametrize("plans", [0, 3, 3000])
def test_constraints_take_a_population_of_any_size(plans):
    constraints = formulate(random_plant(1, (2, 1), 4)).constraints
    dense, rng = constraints.matrix.toarray(), np.random.default_rng(0)
    points, prices = rng.random((plans, dense.shape[1])), rng.random(len(dense))

    assert constraints.usage(points) == pytest.approx(points @ dense.T)
    assert constraints.paid(prices) == pytest.approx(prices @ dense)
