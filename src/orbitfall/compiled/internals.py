"""Every use of numba's private names. Each one only saves time, and is left out where numba no longer offers it."""

import contextlib
import functools
import operator
from collections.abc import Iterator
from types import CodeType
from typing import Any

import llvmlite.binding as llvm
import numba
from numba import types

# The newest numba in which the shortcuts here are known to be sound. Raise it when the tests pass with a newer one.
CHECKED_UP_TO = (0, 68)


@functools.cache
def _knows_option(name: str) -> bool:
    try:
        return hasattr(operator.attrgetter("core.cpu.CPUTargetOptions")(numba), name)
    except AttributeError:
        return False


def known_options(**options: bool) -> dict[str, bool]:
    """Return those of some undocumented options of `numba.njit` that the installed numba has."""
    return {name: value for name, value in options.items() if _knows_option(name)}


def is_checked_version() -> bool:
    return tuple(int(part) for part in numba.__version__.split(".")[:2] if part.isdigit()) <= CHECKED_UP_TO


@contextlib.contextmanager
def remembering_overloads() -> Iterator[None]:
    """Let numba work out only once which version of an operator or a library's function suits some types.

    It would otherwise try NumPy's rules and all others again for every `+` and `*`, in each of several passes.
    """
    if not is_checked_version():
        yield
        return
    resolve, known = types.Function.get_call_type, {}

    def remembering(function: Any, context: Any, kinds: Any, keywords: Any) -> Any:
        key = function, context, *kinds, *dict(keywords).items()
        if key not in known:
            known[key] = resolve(function, context, kinds, keywords)
        return known[key]

    types.Function.get_call_type = remembering
    try:
        yield
    finally:
        del types.Function.get_call_type  # which uncovers the method that it inherits


def ignoring_constants(dispatcher: Any) -> Any:
    """Have numba compile a helper once for all whole numbers, and not again for each constant that it is called with.

    LLVM puts in the constants anyway, when it inlines the helper.
    """
    if is_checked_version():
        template_for = dispatcher.get_call_template
        dispatcher.get_call_template = lambda kinds, named: template_for(tuple(map(types.unliteral, kinds)), named)
    return dispatcher


def short_pipeline() -> dict[str, Any]:
    """Return the option of `numba.njit` that stops it once a function is in LLVM's language.

    Left to itself, numba optimises every helper together with all that it calls, and makes machine code of it that
    nothing runs. That doubles the time to compile the kernels. A numba that is newer than `CHECKED_UP_TO` does so all
    the same, since a mistake here would crash and not raise.
    """
    if not is_checked_version() or not _knows_option("no_cpython_wrapper"):
        return {}
    return {"pipeline_class": _short_compiler()}


@functools.cache
def _short_compiler() -> type:
    from numba.core import codegen, compiler, datamodel, registry
    from numba.extending import models

    class Unlinked(codegen.JITCodeLibrary):
        """One function in LLVM's language, which is joined to those that it calls only when that is asked for."""

        @property
        def codegen(self) -> Any:
            return _WithoutMachineCode(self._codegen)

        def _optimize_functions(self, module: Any) -> None:
            module.data_layout = self._codegen._data_layout
            _tidy(module, self._codegen._tm)

        def finalize(self) -> None:
            self._finalized = True

        def get_pointer_to_function(self, name: str) -> int:
            return 0

        def get_llvm_str(self) -> str:
            ours: list[Unlinked] = [self]
            numbas: dict[Any, None] = {}  # in a fixed order, so that the machine code is the same every time
            for library in ours:  # which grows meanwhile
                for called in library._linking_libraries:
                    if not isinstance(called, Unlinked):
                        numbas[called] = None
                    elif called not in ours:
                        ours.append(called)
            module = self._final_module.clone()
            for part in [each._final_module for each in ours[1:]] + [each._get_module_for_linking() for each in numbas]:
                module.link_in(part, preserve=True)
            return str(module)

    class WholeTuples:
        """Has a named tuple passed as one value. numba would take it apart for each call, into up to 200 arguments."""

        @staticmethod
        def lookup(kind: Any) -> Any:
            model = datamodel.default_manager.lookup(kind)
            if isinstance(kind, types.BaseNamedTuple):
                return models.PrimitiveModel(datamodel.default_manager, kind, model.get_value_type())
            return model

    def packer(kinds: Any) -> Any:
        return datamodel.ArgPacker(WholeTuples, kinds)

    size_of = functools.cache(registry.cpu_target.target_context.get_abi_sizeof)  # it parses a module for each answer

    class ShortCompiler(compiler.Compiler):
        def define_pipelines(self) -> Any:
            self.state.targetctx = self.state.targetctx.subtarget(get_arg_packer=packer, get_abi_sizeof=size_of)
            self.state.library = Unlinked(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
            (pipeline,) = super().define_pipelines()
            # Compiled code allocates no arrays, so it has no array expressions to fuse.
            idle = {"nopython_rewrites", "with_lifting", "dump_parfor_diagnostics"}
            if not any(isinstance(value, CodeType) for value in self.state.func_id.code.co_consts):
                idle |= {"inline_closure_likes", "make_function_op_code_to_jit_function"}
            pipeline.passes = [each for each in pipeline.passes if each[0].name() not in idle]
            return [pipeline]

    return ShortCompiler


class _WithoutMachineCode:
    """numba's code generator, for a function that has no place in memory to write the address of its globals to."""

    def __init__(self, generator: Any) -> None:
        self._generator = generator

    def __getattr__(self, name: str) -> Any:
        return getattr(self._generator, name)

    def set_env(self, *_: Any) -> None:
        pass


def _tidy(module: Any, machine: Any) -> None:
    """Clear away the copying that numba writes, once, before a function is inlined in many places."""
    builder = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=1))
    passes = llvm.create_new_module_pass_manager()
    passes.add_sroa_pass()
    passes.add_simplify_cfg_pass()
    passes.add_instruction_combine_pass()
    passes.run(module, builder)
