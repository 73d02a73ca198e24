"""How kernels are compiled, and how they share their state.

Kernels share one named tuple of arrays. numba would pass it by value and count references to
each array at each call, which costs more than the rules themselves. So an entry point takes the
tuple once and hands on a pointer, and kernels neither allocate nor count references: Python owns
every buffer.
"""

import functools
import hashlib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.registry import CPUDispatcher
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_getattr_generic,
    models,
    register_model,
)

from networks.linking import EntryPointCompiler, KernelCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

_OWN_SOURCES = [Path(__file__), Path(__file__).with_name("linking.py")]
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
# Contiguous in either order, aligned and writeable.
_LAYOUT_FLAGS = 0x1 | 0x2 | 0x100 | 0x400


class _Kernel(CPUDispatcher):
    """Compiles once, whatever the widths, constants and defaults that its callers pass."""

    def get_call_template(self, args: Any, kws: Any) -> Any:
        _, folded = self._compiler.fold_argument_types(args, kws)
        return super().get_call_template(tuple(map(_widen, folded)), {})


def _widen(kind: Any) -> Any:
    kind = types.unliteral(numba.typeof(kind.value) if isinstance(kind, types.Omitted) else kind)
    is_key = kind == types.uint64
    if isinstance(kind, types.Integer | types.IntEnumMember) and not is_key:
        return types.int64
    return kind


def kernel(function: Function, *, always_inline: bool = False) -> Function:
    """A rule that other kernels call. Python cannot call it."""
    options = _OPTIONS | {"no_cpython_wrapper": True, "forceinline": always_inline}
    compiled: Any = numba.njit(pipeline_class=KernelCompiler, **options)(function)
    compiled.__class__ = _Kernel
    return compiled


def inlined(function: Function) -> Function:
    """A kernel so small, and so often called, that the call would cost as much as its work."""
    return kernel(function, always_inline=True)


def entry_point(*sources: Path) -> Callable[[Function], Function]:
    """A kernel that Python calls. It releases the GIL, and is cached on disk.

    numba's cache looks only at the function's own file, so the cache is named after all the
    `sources` (files or folders) that its callees come from.
    """

    def compile_lazily(function: Function) -> Function:
        function.__qualname__ += f"_{_digest([*_OWN_SOURCES, *sources])}"
        dispatcher = numba.njit(
            pipeline_class=EntryPointCompiler, cache=True, nogil=True, **_OPTIONS
        )(function)
        compiled: dict[Any, Any] = {}

        @functools.wraps(function)
        def call(*arguments: Any) -> Any:
            # numba works out the type of every record at every call, which takes milliseconds.
            layout = _layout(arguments)
            if layout not in compiled:
                compiled[layout] = dispatcher.compile(tuple(map(numba.typeof, arguments)))
            return compiled[layout](*arguments)

        return cast(Function, call)

    return compile_lazily


def _layout(value: Any) -> Any:
    """All that decides a value's type in numba."""
    if isinstance(value, np.ndarray):
        return value.dtype, value.ndim, value.flags.num & _LAYOUT_FLAGS
    if isinstance(value, tuple):
        return type(value), *map(_layout, value)
    return value.dtype if isinstance(value, np.generic) else type(value)


def _digest(sources: Iterable[Path]) -> str:
    digest = hashlib.sha256(f"bounds checked: {bool(numba.config.BOUNDSCHECK)}".encode())
    for source in sources:
        for path in sorted(source.glob("*.py")) if source.is_dir() else [source]:
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


class _Reference(types.Type):
    """A pointer to a named tuple, whose fields read like the tuple's."""

    def __init__(self, target: Any) -> None:
        self.target = target
        # numba builds symbol names from this, and the tuple's own name runs to kilobytes.
        super().__init__(f"Reference_{hashlib.sha256(target.name.encode()).hexdigest()[:16]}")

    def field_type(self, name: str) -> Any:
        kind = self.target[self.target.fields.index(name)]
        return _Reference(kind) if isinstance(kind, types.BaseNamedTuple) else kind


@register_model(_Reference)
class _ReferenceModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


@infer_getattr
class _ReferenceFields(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:
        return kind.field_type(name) if name in kind.target.fields else None


@lower_getattr_generic(_Reference)
def _read_field(context: Any, builder: Any, kind: _Reference, value: Any, name: str) -> Any:
    field = cgutils.gep_inbounds(builder, value, 0, kind.target.fields.index(name))
    return field if isinstance(kind.field_type(name), _Reference) else builder.load(field)


@intrinsic
def by_reference(typing_context: Any, state: Any) -> Any:
    """A pointer to `state`, good until the entry point that takes it returns."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return _Reference(state)(state), generate


@intrinsic
def prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    """Start to fetch `array[index]` from memory. This changes speed alone."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        to_read, keep_close, as_data = (cgutils.int32_t(flag) for flag in (0, 3, 1))
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, to_read, keep_close, as_data])
        return context.get_dummy_value()

    return types.void(array, types.int64), generate
