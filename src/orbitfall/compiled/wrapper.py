"""Write the LLVM function through which Python calls a kernel.

numba's own wrapper would need numba in every process. This one uses only Python's stable C interface. It takes the
tuple of arguments, runs the kernel without the GIL, and returns the pair of an outcome and the kernel's result.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from orbitfall.compiled.loader import RAISED, RETURNED, WRONG_ARRAY

_CHAR, _INT, _POINTER, _SIZE = ir.IntType(8), ir.IntType(32), cgutils.voidptr_t, cgutils.intp_t
_SIZES = _SIZE.as_pointer()
# Python's Py_buffer, and the places of the fields that are read.
_BUFFER = ir.LiteralStructType(
    [_POINTER, _POINTER, _SIZE, _SIZE, _INT, _INT, _POINTER, _SIZES, _SIZES, _SIZES, _POINTER]
)
_DATA, _ITEM_SIZE, _DIMENSIONS, _FORMAT, _SHAPE, _STRIDES = 0, 3, 5, 6, 7, 8
_WRITABLE, _WITH_FORMAT, _CONTIGUOUS = 0x1, 0x4, 0x38  # flags of PyObject_GetBuffer


def _c_form(kind: Any) -> tuple[str, Any]:
    """Return the letter of a type in the formats of PyArg_ParseTuple, and the type that C holds it in."""
    if isinstance(kind, types.Boolean):
        return "p", types.int32
    if isinstance(kind, types.Integer):
        return "L", types.int64
    if isinstance(kind, types.Float):
        return "d", types.float64
    if isinstance(kind, types.Record) or (isinstance(kind, types.Array) and kind.layout == "C"):
        return "O", types.voidptr
    raise TypeError(f"a kernel cannot take or return {kind}")


def _leaves(kind: Any) -> Iterator[Any]:
    """Yield the types in a nest of tuples."""
    if isinstance(kind, types.BaseTuple):
        for part in kind:
            yield from _leaves(part)
    else:
        yield kind


def _format(kind: Any) -> str:
    return f"({''.join(map(_format, kind))})" if isinstance(kind, types.BaseTuple) else _c_form(kind)[0]


class _Writer:
    """Writes the instructions of one wrapper."""

    def __init__(self, context: Any, module: Any, symbol: str) -> None:
        function = ir.Function(module, ir.FunctionType(_POINTER, [_POINTER]), symbol)
        self.context, self.builder, self.given = context, ir.IRBuilder(function.append_basic_block()), function.args[0]

    def call(self, name: str, returns: Any, *fixed: Any, further: list[Any] | None = None) -> Any:
        """Call a function of Python's C interface. `further` holds the arguments of one that takes any number."""
        kind = ir.FunctionType(returns, [value.type for value in fixed], var_arg=further is not None)
        function = cgutils.get_or_insert_function(self.builder.module, kind, name)
        return self.builder.call(function, [*fixed, *(further or ())])

    def _text(self, text: str) -> Any:
        return self.context.insert_const_string(self.builder.module, text)

    def _give_up_if(self, has_failed: Any) -> None:
        """Pass on the exception that a call to Python has set."""
        with self.builder.if_then(has_failed, likely=False):
            self.builder.ret(_POINTER(None))

    def end(self, outcome: int, kind: Any = types.none, value: Any = None) -> None:
        """Return an outcome and a result."""
        if kind == types.none:
            form, parts = "z", [_POINTER(None)]  # a null string becomes None
        else:
            form, parts = _format(kind).replace("p", "N"), list(self._in_c(kind, value))
        self.builder.ret(self.call("Py_BuildValue", _POINTER, self._text(f"i{form}"), further=[_INT(outcome), *parts]))

    def _in_c(self, kind: Any, value: Any) -> Iterator[Any]:
        if isinstance(kind, types.BaseTuple):
            for place, part in enumerate(kind):
                yield from self._in_c(part, self.builder.extract_value(value, place))
        elif isinstance(kind, types.Boolean):
            yield self.call("PyBool_FromLong", _POINTER, self.context.cast(self.builder, value, kind, types.long_))
        elif isinstance(kind, types.Number):
            yield self.context.cast(self.builder, value, kind, _c_form(kind)[1])
        else:
            raise TypeError(f"a kernel cannot return {kind}")

    def arguments(self, kinds: tuple[Any, ...]) -> list[Any]:
        """Return the kernel's arguments, read from the tuple that Python gave."""
        c_types = (self.context.get_value_type(_c_form(leaf)[1]) for kind in kinds for leaf in _leaves(kind))
        slots = [cgutils.alloca_once(self.builder, c_type) for c_type in c_types]
        parsed = self.call(
            "PyArg_ParseTuple", _INT, self.given, self._text("".join(map(_format, kinds))), further=slots
        )
        self._give_up_if(cgutils.is_null(self.builder, parsed))
        values = map(self.builder.load, slots)
        return [self._in_numba(kind, values) for kind in kinds]

    def _in_numba(self, kind: Any, values: Iterator[Any]) -> Any:
        if isinstance(kind, types.BaseTuple):
            return self.context.make_tuple(self.builder, kind, [self._in_numba(part, values) for part in kind])
        if isinstance(kind, types.Array | types.Record):
            return self._from_buffer(kind, next(values))
        if isinstance(kind, types.Boolean):
            return cgutils.is_not_null(self.builder, next(values))
        return self.context.cast(self.builder, next(values), _c_form(kind)[1], kind)

    def _from_buffer(self, kind: Any, given: Any) -> Any:
        """Return an array or a record that shares the memory of a Python object, once its layout has been checked."""
        builder, is_array = self.builder, isinstance(kind, types.Array)
        if is_array:
            item = np.dtype(str(kind.dtype))
            size, dimensions, letter, is_written = item.itemsize, kind.ndim, item.char, kind.mutable
        else:
            size, dimensions, letter, is_written = kind.size, 0, "T", False  # NumPy calls every record read-only
        slot, flags = cgutils.alloca_once(builder, _BUFFER), _CONTIGUOUS | _WITH_FORMAT | is_written * _WRITABLE
        self._give_up_if(cgutils.is_not_null(builder, self.call("PyObject_GetBuffer", _INT, given, slot, _INT(flags))))
        field = cgutils.unpack_tuple(builder, builder.load(slot), len(_BUFFER))
        # The caller's tuple keeps the object alive, and NumPy keeps the memory, format and shape with the object.
        self.call("PyBuffer_Release", ir.VoidType(), slot)
        differs = builder.icmp_signed("!=", builder.load(field[_FORMAT]), _CHAR(ord(letter)))
        differs = builder.or_(differs, builder.icmp_signed("!=", field[_ITEM_SIZE], _SIZE(size)))
        differs = builder.or_(differs, builder.icmp_signed("!=", field[_DIMENSIONS], _INT(dimensions)))
        with builder.if_then(differs, likely=False):
            self.end(WRONG_ARRAY)
        if not is_array:
            return builder.bitcast(field[_DATA], self.context.get_value_type(kind))
        shape, strides = (
            [builder.load(builder.gep(field[sizes], [_SIZE(axis)])) for axis in range(dimensions)]
            for sizes in (_SHAPE, _STRIDES)
        )
        array = self.context.make_array(kind)(self.context, builder)
        data = builder.bitcast(field[_DATA], array.data.type)
        self.context.populate_array(array, data=data, shape=shape, strides=strides, itemsize=_SIZE(size), meminfo=None)
        return array._getvalue()


def around(compiled: Any, symbol: str) -> str:
    """Return an LLVM module with the wrapper, named `symbol`, of a function that numba has compiled."""
    context, signature = compiled.target_context, compiled.signature
    module = context.create_module(symbol)
    writer = _Writer(context, module, symbol)
    arguments = writer.arguments(signature.args)
    thread = writer.call("PyEval_SaveThread", _POINTER)
    status, result = context.call_internal_no_propagate(writer.builder, compiled.fndesc, signature, arguments)
    writer.call("PyEval_RestoreThread", ir.VoidType(), thread)
    with writer.builder.if_then(status.is_error, likely=False):
        writer.end(RAISED)
    writer.end(RETURNED, signature.return_type, result)
    return str(module)
