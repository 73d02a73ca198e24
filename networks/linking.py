"""Link all the kernels together once, in the entry point. This halves the time to compile.

Left to itself, numba copies every callee into each of its callers, and optimises and assembles the
copy again at each level of calls.
"""

from collections.abc import Iterator
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _KernelCode(JITCodeLibrary):
    """One kernel's code, which only refers to the kernels that it calls."""

    callees: tuple["_KernelCode", ...] = ()

    def add_linking_library(self, library: Any) -> None:
        if not isinstance(library, _KernelCode):
            super().add_linking_library(library)
        elif library not in self.callees:
            self.callees += (library,)

    def callees_deepest_first(self, seen: set["_KernelCode"]) -> Iterator["_KernelCode"]:
        for callee in self.callees:
            if callee not in seen:
                seen.add(callee)
                yield from callee.callees_deepest_first(seen)
                yield callee


class _EntryPointCode(_KernelCode):
    def finalize(self) -> None:
        # LLVM takes in a function only if something refers to it already, so callers go first.
        for callee in reversed(list(self.callees_deepest_first(set()))):
            JITCodeLibrary.add_linking_library(self, callee)
        super().finalize()


class KernelCompiler(Compiler):
    code_class = _KernelCode

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.code_class(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class EntryPointCompiler(KernelCompiler):
    code_class = _EntryPointCode
