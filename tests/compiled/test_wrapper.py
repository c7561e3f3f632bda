"""Values cross between Python and machine code unchanged, and what does not fit is refused before it is read."""

import sys
from typing import NamedTuple

import numpy as np
import pytest

from orbitfall.compiled import compiler, loader


class Part(NamedTuple):
    table: np.ndarray
    place: tuple[int, int]
    is_on: bool


class Found(NamedTuple):
    value: float
    more: tuple[int, bool]


def pick(part, gain, held, choices, choice):
    held.total += choices[choice]
    part.table[0, 0] = gain
    return Found(part.table[part.place], (part.place[0] - 2**40, not part.is_on))


def arguments(table=None, gain=1.5, choice=1):
    table = np.arange(6.0).reshape(2, 3) if table is None else table
    held = np.rec.fromrecords([(1.0,)], dtype=[("total", float)])[0]
    return Part(table, (1, 2), True), gain, held, (10.0, 20.0), choice


@pytest.fixture(scope="module")
def kernel():
    return loader.loaded(compiler.object_code(pick, arguments()))


def test_a_kernel_reads_and_writes_what_python_would(kernel):
    given = arguments(gain=7)  # an int serves as a float
    references = sys.getrefcount(given[0].table)
    found = kernel(*given)
    assert (type(found), found, type(found.more[1])) == (Found, (5.0, (1 - 2**40, False)), bool)
    assert (given[0].table[0, 0], given[2].total) == (7, 21)
    references_after = sys.getrefcount(given[0].table)
    assert references_after == references


def read_only():
    table = np.zeros((2, 3))
    table.flags.writeable = False
    return table


@pytest.mark.parametrize(
    "given",
    [
        arguments(np.zeros((2, 3), np.float32)),
        arguments(np.zeros((2, 3), np.int64)),
        arguments(np.zeros(6)),
        arguments(np.zeros((3, 2)).T),
        arguments(read_only()),
        arguments([[0.0] * 3] * 2),
        arguments(gain="1"),
        arguments(choice=1.0),
        arguments()[1:],
    ],
)
def test_arguments_of_other_types_are_refused(kernel, given):
    with pytest.raises((TypeError, ValueError)):
        kernel(*given)


def test_an_exception_in_a_kernel_is_not_taken_for_a_result(kernel):
    with pytest.raises(RuntimeError, match="raised an exception"):
        kernel(*arguments(choice=2))


def test_code_that_calls_a_missing_function_is_not_run():
    code = loader.ObjectCode("kernel", b"", ["no_such_function"], None)
    with pytest.raises(ImportError, match="no_such_function"):
        loader.loaded(code)
