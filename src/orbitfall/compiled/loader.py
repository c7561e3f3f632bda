"""Load a kernel's machine code into this process. That needs LLVM's linker, from llvmlite, but not numba."""

import ctypes
import functools
import math
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import llvmlite.binding as llvm

Kernel = Callable[..., Any]
RETURNED, RAISED, WRONG_ARRAY = range(3)  # the outcomes that a kernel's wrapper reports
_Wrapper = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.py_object)


class ObjectCode(NamedTuple):
    """One kernel, compiled with its helpers and with the wrapper from `wrapper.py`."""

    symbol: str  # of the wrapper
    object_file: bytes
    imports: list[str]  # the functions of other libraries that it calls
    named_result: Any  # a result with zeros for numbers, if it holds named tuples, and otherwise None


@functools.cache
def processor() -> tuple[str, str]:
    """Return the name of this processor, and its features."""
    return llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()


def target_machine() -> Any:
    """Return a description of this computer for LLVM, with the choices that numba makes for its own code."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target, (name, features) = llvm.Target.from_triple(llvm.get_process_triple()), processor()
    relocation = {"x86": "static", "ppc": "pic"}.get(target.name[:3], "default")
    return target.create_target_machine(name, features, opt=3, reloc=relocation, codemodel="jitdefault", jit=True)


def _new_linker() -> Any:
    if sys.platform == "win32":  # a process can hold several C libraries there, and kernels are to use Python's
        library = ctypes.CDLL("ucrtbase")
        for name in (f"{function}{precision}" for function in dir(math) for precision in ("", "f")):  # exp and expf
            if not name.startswith("_") and hasattr(library, name):
                llvm.add_symbol(name, ctypes.cast(getattr(library, name), ctypes.c_void_p).value)
    empty = llvm.parse_assembly("")
    empty.triple = llvm.get_process_triple()
    return llvm.create_mcjit_compiler(empty, target_machine())


def _check_imports(code: ObjectCode) -> None:
    """Raise an error if a function that the code calls is missing, since LLVM would end the process for that."""
    if not all(map(llvm.address_of_symbol, code.imports)):
        import numba

        numba.njit(lambda: None)()  # brings in numba's own library, which a later numba may have kernels call
    if missing := [name for name in code.imports if not llvm.address_of_symbol(name)]:
        raise ImportError(f"no library has {', '.join(missing)}")


def _named_like(pattern: Any, value: Any) -> Any:
    if not isinstance(pattern, tuple):
        return value
    parts = map(_named_like, pattern, value)
    return pattern._make(parts) if hasattr(pattern, "_make") else tuple(parts)


def loaded(code: ObjectCode) -> Kernel:
    """Return a Python function that runs the code."""
    linker = _new_linker()
    _check_imports(code)
    linker.add_object_file(llvm.ObjectFileRef.from_data(code.object_file))
    linker.finalize_object()
    address = linker.get_function_address(code.symbol)
    if not address:
        raise ImportError(f"the object file has no {code.symbol}")
    linker.detach()  # its memory holds the code, so it must never be freed
    wrapper, pattern = _Wrapper(address), code.named_result

    def kernel(*arguments: Any) -> Any:
        outcome, result = wrapper(arguments)
        if outcome == WRONG_ARRAY:
            raise TypeError(f"{code.symbol} was compiled for arrays of another type or number of dimensions")
        if outcome == RAISED:
            raise RuntimeError(f"{code.symbol} raised an exception. Set NUMBA_DISABLE_JIT=1 to see which")
        return result if pattern is None else _named_like(pattern, result)

    return kernel
