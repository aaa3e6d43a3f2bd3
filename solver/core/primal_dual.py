"""Solve the relaxation over the known columns, by a first-order method.

    minimise   cost . x  +  penalty . excess
    such that  load_change[:, h] . x - excess[h] <= room[h]      for each row h
               the sum of a chain's x <= 1, and x >= 0

This is the primal-dual hybrid gradient method with diagonal step sizes, reflection and Halpern
averaging. The simplex method is many times slower on this degenerate programme, and exact
prices are not needed: any prices give a valid bound.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, diags_array

from airday.system.arrays import Floats, Ints
from airday.system.compiling import compiled


class Sparse(NamedTuple):
    """A sparse matrix, line by line. Unsigned indices spare numba a test for negative ones."""

    start: NDArray[np.uint32]
    index: NDArray[np.uint32]  # type: ignore[assignment]
    value: Floats


def plain_form(matrix: csr_array) -> Sparse:
    start, index = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32)
    return Sparse(start, index, matrix.data.astype(np.float64))


def shortest_form(load_change: csr_array) -> tuple[Sparse, bool]:
    """As they are, or as the steps between neighbouring rows if that is much shorter.

    An option enters overlapping rows in runs, and a run of any length is one step up and one down.
    """
    rows = load_change.shape[1]
    runs = np.count_nonzero(np.diff(load_change.indices) != 1)
    if 2 * runs + 2 * rows > 0.7 * load_change.nnz:
        return plain_form(load_change), False
    steps = diags_array([-1.0, 1.0], offsets=[0, 1], shape=(rows, rows + 1), format="csr")
    return plain_form(load_change @ steps), True


class Programme(NamedTuple):
    """A chain's columns lie together, from `group_start[g]` to `group_start[g + 1]`.

    Where the `load_change` is `in_steps`, it applies to the running sum of the prices.
    """

    cost: Floats
    load_change: Sparse
    in_steps: bool
    group_start: Ints
    room: Floats
    penalty: Floats
    share_step: Floats
    price_step: Floats


def step_sizes(load_change: csr_array, load_unit: Floats, balance: float) -> tuple[Floats, Floats]:
    """Steps that always converge. A higher `balance` moves prices faster and shares slower."""
    size = abs(load_change)
    share_step = 1 / (balance * np.maximum(size @ (1 / load_unit), 1))
    return share_step, balance / (load_unit * np.maximum(size.sum(axis=0), load_unit))


@compiled
def iterate(
    programme: Programme, share: Floats, price: Floats, steps: int
) -> tuple[Floats, Floats]:
    """Better shares and prices than those given."""
    start, index, value = programme.load_change
    x, y, next_x, next_y = share.copy(), price.copy(), share.copy(), price.copy()
    load, running = np.empty(len(y) + 1), np.zeros(len(y) + 1)
    seen = running if programme.in_steps else y
    for step in range(steps):
        pull = 1 / (step + 2)
        if programme.in_steps:
            total = 0.0
            for row in range(len(y)):
                total += y[row]
                running[row + 1] = total
        for column in range(len(x)):
            reduced_cost = programme.cost[column]
            for entry in range(start[column], start[column + 1]):
                reduced_cost += value[entry] * seen[index[entry]]
            next_x[column] = max(x[column] - programme.share_step[column] * reduced_cost, 0.0)
        _cap_shares(next_x, programme.share_step, programme.group_start)
        load[:] = 0.0
        for column in range(len(x)):
            reflected = 2 * next_x[column] - x[column]
            x[column] = reflected + pull * (share[column] - reflected)
            if reflected != 0:
                for entry in range(start[column], start[column + 1]):
                    load[index[entry]] += value[entry] * reflected
        if programme.in_steps:
            total = 0.0
            for row in range(len(y)):
                total -= load[row]
                load[row] = total
        for row in range(len(y)):
            raised = y[row] + programme.price_step[row] * (load[row] - programme.room[row])
            next_y[row] = min(max(raised, 0.0), programme.penalty[row])
            reflected = 2 * next_y[row] - y[row]
            y[row] = reflected + pull * (price[row] - reflected)
    return next_x, next_y


@compiled
def _cap_shares(share: Floats, step: Floats, group_start: Ints) -> None:
    """Lower each chain's shares, in proportion to their steps, until they sum to 1 at most."""
    for group in range(len(group_start) - 1):
        while True:
            total = steps = 0.0
            for column in range(group_start[group], group_start[group + 1]):
                total += share[column]
                steps += step[column] * (share[column] > 0)
            if total <= 1 + 1e-9:
                break
            for column in range(group_start[group], group_start[group + 1]):
                share[column] = max(share[column] - step[column] * (total - 1) / steps, 0.0)
