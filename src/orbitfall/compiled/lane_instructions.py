"""Teach numba the vector type of `lanes.py`, by the LLVM instructions for each of its operations.

The type is added through `numba.extending`, numba's public interface for extensions. Only the compiler imports this.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

from orbitfall.compiled.lanes import (
    WIDTH,
    binary_exponent,
    first,
    floor,
    gather,
    larger,
    least,
    load,
    load_one,
    power_of_two,
    smaller,
    spread,
    sqrt,
    store,
    total,
)

_VECTOR, _PLACES = ir.VectorType(ir.FloatType(), WIDTH), ir.VectorType(ir.IntType(32), WIDTH)
_FLAGS = ("reassoc", "contract", "nsz")
_FRACTION_BITS, _EXPONENT_BIAS = 23, 127  # of a single-precision number


class _LanesType(types.Type):
    pass


_LANES = _LanesType("lanes")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _as(context: Any, builder: Any, value: Any, kind: Any, wanted: Any) -> Any:
    if kind == wanted or wanted != _LANES:
        return context.cast(builder, value, kind, wanted)
    single = context.cast(builder, value, kind, types.float32)
    in_first = builder.insert_element(_VECTOR(ir.Undefined), single, ir.IntType(32)(0))
    return builder.shuffle_vector(in_first, in_first, _PLACES([0] * WIDTH))


def _by_lane(function: Any, count: int, emit: Callable[..., Any], of_numbers: bool = False) -> None:
    """Teach numba a function of `count` arguments that works lane by lane. `emit` writes its LLVM instructions.

    At least one argument must be lanes. With `of_numbers`, the function is also defined for plain numbers alone.
    """

    def result(*kinds: Any) -> Any:
        if all(kind == _LANES or isinstance(kind, types.Float | types.Integer) for kind in kinds):
            return _LANES if _LANES in kinds else types.float64 if of_numbers else None
        return None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(_as(context, builder, *pair, signature.return_type) for pair in pairs))

    type_callable(function)(lambda _: (lambda a: result(a)) if count == 1 else (lambda a, b: result(a, b)))
    for kinds in np.ndindex((2,) * count):
        if of_numbers or any(kinds):
            lower_builtin(function, *(_LanesType if kind else types.Number for kind in kinds))(lower)


def _intrinsic(name: str) -> Callable[..., Any]:
    def emit(builder: Any, value: Any) -> Any:
        full_name = f"llvm.{name}.{f'v{WIDTH}f32' if value.type == _VECTOR else 'f64'}"
        declared = builder.module.declare_intrinsic(full_name, fnty=ir.FunctionType(value.type, [value.type]))
        return builder.call(declared, [value])

    return emit


def _instruction(name: str) -> Callable[..., Any]:
    return lambda builder, *values: getattr(builder, name)(*values, flags=_FLAGS)


def _choice(comparison: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(comparison, a, b), a, b)


def _power_of_two(builder: Any, whole: Any) -> Any:
    biased = builder.add(builder.fptosi(whole, _PLACES), _PLACES([_EXPONENT_BIAS] * WIDTH))
    return builder.bitcast(builder.shl(biased, _PLACES([_FRACTION_BITS] * WIDTH)), _VECTOR)


def _binary_exponent(builder: Any, x: Any) -> Any:
    biased = builder.lshr(builder.bitcast(x, _PLACES), _PLACES([_FRACTION_BITS] * WIDTH))
    return builder.sitofp(builder.sub(biased, _PLACES([_EXPONENT_BIAS] * WIDTH)), _VECTOR)


def _folding(function: Any, join: Callable[..., Any]) -> None:
    """Teach numba a function that reduces lanes to one number, by joining one half to the other until one is left."""
    type_callable(function)(lambda _: lambda x: types.float64 if x == _LANES else None)

    @lower_builtin(function, _LanesType)
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        (x,) = values
        for half in (WIDTH >> shift for shift in range(1, WIDTH.bit_length())):
            x = join(builder, x, builder.shuffle_vector(x, x, _PLACES([k ^ half for k in range(WIDTH)])))
        return builder.fpext(builder.extract_element(x, ir.IntType(32)(0)), ir.DoubleType())


def _is_singles(array: Any) -> bool:
    return isinstance(array, types.Array) and array.dtype == types.float32 and array.layout == "C"


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.bitcast(builder.gep(data, [values[1]]), _VECTOR.as_pointer())


type_callable(load)(lambda _: lambda array, at: _LANES if _is_singles(array) else None)
type_callable(load_one)(lambda _: lambda array, at: types.float64 if _is_singles(array) else None)
type_callable(gather)(lambda _: lambda array, places, offset: _LANES if _is_singles(array) else None)
type_callable(spread)(lambda _: lambda number: _LANES)
type_callable(store)(lambda _: lambda array, at, x: types.none if _is_singles(array) else None)


@lower_builtin(load, types.Array, types.Integer)
def _load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load(_address(context, builder, signature, values), align=4)


@lower_builtin(load_one, types.Array, types.Integer)
def _load_one(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    address = builder.bitcast(_address(context, builder, signature, values), ir.FloatType().as_pointer())
    return builder.fpext(builder.load(address), ir.DoubleType())


@lower_builtin(gather, types.Array, _LanesType, types.Integer)
def _gather(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    start = builder.gep(context.make_array(signature.args[0])(context, builder, values[0]).data, [values[2]])
    places, found = builder.fptosi(values[1], _PLACES), _VECTOR(ir.Undefined)
    for lane in map(ir.IntType(32), range(WIDTH)):
        address = builder.gep(start, [builder.extract_element(places, lane)])
        found = builder.insert_element(found, builder.load(address), lane)
    return found


@lower_builtin(spread, types.Number)
def _spread(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return _as(context, builder, values[0], signature.args[0], _LANES)


@lower_builtin(store, types.Array, types.Integer, types.Any)
def _store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    x = _as(context, builder, values[2], signature.args[2], _LANES)
    builder.store(x, _address(context, builder, signature, values), align=4)
    return context.get_dummy_value()


for _operator, _name in (("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")):
    for _prefix in ("", "i"):
        _by_lane(getattr(operator, _prefix + _operator), 2, _instruction(_name))
_by_lane(operator.neg, 1, _instruction("fneg"))
_by_lane(abs, 1, _intrinsic("fabs"))
_by_lane(sqrt, 1, _intrinsic("sqrt"), of_numbers=True)
_by_lane(floor, 1, _intrinsic("floor"))
_by_lane(larger, 2, _choice(">"), of_numbers=True)
_by_lane(smaller, 2, _choice("<"), of_numbers=True)
_by_lane(power_of_two, 1, _power_of_two)
_by_lane(binary_exponent, 1, _binary_exponent)
_folding(first, lambda builder, kept, _: kept)
_folding(total, _instruction("fadd"))
_folding(least, _choice("<"))
