"""After the first wait for the compiler, no command waits again."""

import importlib

import pytest
from conftest import command

from orbitfall.common.files import PACKAGE
from orbitfall.compiled import jit, machine_code
from orbitfall.propagation import kernels

CASE = ["--perigee=220", "--inclination=51.6", "--mass=4", "--area=0.03", "--epoch=2020-01-01"]
TETRAHEDRON = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"


def test_every_kernel_of_the_package_is_compiled_in_the_first_wait():
    paths = (path for path in PACKAGE.rglob("*.py") if b"orbitfall.compiled" in path.read_bytes())
    users = [".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts) for path in paths]
    values = [value for name in users for value in vars(importlib.import_module(name)).values()]
    entries = [value.__wrapped__ for value in values if _is_entry(value)]
    store = machine_code.Store(machine_code.KERNEL_MODULES)
    kernels.ensure_compiled()
    store.fill()
    assert {f"{each.__module__}.{each.__qualname__}" for each in entries} == set(store._codes)


def _is_entry(value):
    code = getattr(value, "__code__", None)
    return code is not None and code.co_filename == jit.__file__ and hasattr(value, "__wrapped__")


@pytest.mark.parametrize(
    "arguments",
    [
        ["lifetime", *CASE, "--method=direct"],
        ["assess", *CASE, "--samples=20", "--manoeuvrable", "--mission-years=1"],
        ["area", "body.obj m", "--attitude=ram +x"],
    ],
    ids=lambda arguments: arguments[0],
)
def test_a_later_command_neither_speaks_of_the_compiler_nor_imports_it(arguments, write, tmp_path):
    kernels.ensure_compiled()
    write("body.obj", TETRAHEDRON)
    messages = command(*arguments, cwd=tmp_path, PYTHONPROFILEIMPORTTIME="1").stderr
    imported = {line.rpartition("|")[2].strip() for line in messages.splitlines()}
    assert "llvmlite.binding" in imported
    assert "numba" not in imported
    assert "Compil" not in messages
