"""Sparse LU without pivoting, with every operation listed once for a fixed pattern.

The matrices have a few hundred rows and are factored up to a million times. A general library
spends longer on a call than these loops spend on the arithmetic. Pivoting is not needed, since
the matrices are diagonally dominant or positive definite.
"""

from typing import NamedTuple

import numpy as np

from chlorfem.arrays import Floats, Ints
from chlorfem.transport.compiled.jit import allocating_entry, kernel


class Pattern(NamedTuple):
    """The entries below the diagonal, fill included, by column. Those above mirror them."""

    start: Ints  # (rows + 1,)
    row: Ints
    target: Ints  # for each pair of entries in a column, the entry that their product updates
    chain: bool  # whether each row is joined to the next alone, as in a slab


class Matrix(NamedTuple):
    diagonal: Floats
    lower: Floats
    upper: Floats


def empty_matrix(pattern: Pattern) -> Matrix:
    entries = len(pattern.row)
    return Matrix(np.zeros(len(pattern.start) - 1), np.zeros(entries), np.zeros(entries))


def low_fill_ranks(size: int, pairs: Ints) -> Ints:
    """The place of each node in a minimum-degree order of elimination, from SuperLU."""
    from scipy.sparse import coo_array, eye_array
    from scipy.sparse.linalg import splu

    links = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(size, size))
    dominant = (2 * len(pairs) + 1) * eye_array(size) - links - links.T
    factors = splu(dominant.tocsc(), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
    return np.asarray(factors.perm_c, np.int64)


def analyse(size: int, pairs: Ints) -> tuple[Pattern, Ints]:
    """The pattern that joins `pairs` of rows, and the entry of each pair."""
    low, high = pairs.min(axis=1).astype(np.int64), pairs.max(axis=1).astype(np.int64)
    below: list[set[int]] = [set() for _ in range(size)]
    for column, row in zip(low.tolist(), high.tolist(), strict=True):
        below[column].add(row)
    columns = []
    for rows in below:
        ordered = sorted(rows)
        if ordered:
            below[ordered[0]].update(ordered[1:])
        columns.append(ordered)
    counts = np.array([len(rows) for rows in columns])
    start = np.concatenate([[0], np.cumsum(counts)]).astype(np.uint32)
    filled = np.array([row for rows in columns for row in rows], np.uint32)
    keys = np.repeat(np.arange(size), counts) * size + filled
    targets = _targets(start, filled, int((counts * (counts - 1) // 2).sum()))
    chain = np.array_equal(keys, np.arange(size - 1) * (size + 1) + 1)
    return Pattern(start, filled, targets, chain), np.searchsorted(keys, low * size + high)


@allocating_entry
def _targets(start: Ints, row: Ints, count: int) -> Ints:
    target = np.empty(count, np.uint32)
    done = 0
    for column in range(len(start) - 1):
        for b in range(start[column], start[column + 1]):
            place = np.int64(start[row[b]])
            for a in range(b + 1, start[column + 1]):
                while row[place] != row[a]:
                    place += 1
                target[done] = place
                done += 1
    return target


@kernel
def clear(matrix: Matrix) -> None:
    for entry in range(len(matrix.lower)):
        matrix.lower[entry] = 0.0
        matrix.upper[entry] = 0.0


@kernel
def factor(pattern: Pattern, matrix: Matrix, symmetric: bool) -> None:
    """Overwrite a matrix with its factors. A symmetric one needs only its lower half filled."""
    start, row, target, chain = pattern
    diagonal, lower, upper = matrix
    if chain:
        _factor_chain(matrix, symmetric)
        return
    one, done = np.uint64(1), np.uint64(0)
    for column in range(len(diagonal)):
        first, last = np.uint64(start[column]), np.uint64(start[column + 1])
        inverse = 1 / diagonal[column]
        diagonal[column] = inverse
        for a in range(first, last):
            if symmetric:
                upper[a] = lower[a]
            lower[a] *= inverse
            diagonal[row[a]] -= lower[a] * upper[a]
        for b in range(first, last):
            left, above = lower[b], upper[b]
            if symmetric:
                for a in range(b + one, last):
                    lower[target[done]] -= lower[a] * above
                    done += one
            else:
                for a in range(b + one, last):
                    lower[target[done]] -= lower[a] * above
                    upper[target[done]] -= left * upper[a]
                    done += one


@kernel
def solve(pattern: Pattern, factors: Matrix, values: Floats) -> None:
    """Overwrite a right-hand side with the solution."""
    start, row, _, chain = pattern
    diagonal, lower, upper = factors
    if chain:
        _solve_chain(factors, values)
        return
    for column in range(len(diagonal)):
        value = values[column]
        for a in range(start[column], start[column + 1]):
            values[row[a]] -= lower[a] * value
    for column in range(len(diagonal) - 1, -1, -1):
        value = values[column]
        for a in range(start[column], start[column + 1]):
            value -= upper[a] * values[row[a]]
        values[column] = value * diagonal[column]


@kernel
def _factor_chain(matrix: Matrix, symmetric: bool) -> None:
    """Each row waits for the last. Here and below, it need not also wait for memory."""
    diagonal, lower, upper = matrix
    inverse = diagonal[0] = 1 / diagonal[0]
    for a in range(len(lower)):
        above = lower[a] if symmetric else upper[a]
        product = lower[a] * above
        lower[a] *= inverse
        upper[a] = above * inverse
        inverse = diagonal[a + 1] = 1 / (diagonal[a + 1] - product * inverse)


@kernel
def _solve_chain(factors: Matrix, values: Floats) -> None:
    diagonal, lower, upper = factors
    value = values[0]
    for a in range(len(lower)):
        values[a] = value * diagonal[a]
        value = values[a + 1] - lower[a] * value
    value = values[len(lower)] = value * diagonal[len(lower)]
    for a in range(len(lower) - 1, -1, -1):
        value = values[a] = values[a] - upper[a] * value
