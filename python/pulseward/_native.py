"""The shared object. cffi releases the interpreter's lock for every call into it."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import cffi

from .errors import Error

_FOLDER = Path(__file__).parent

ffi: Any = cffi.FFI()
for _header in ("pulseward.h", "native.h"):
    ffi.cdef(re.sub(r"(?ms)^#ifdef __cplusplus.*?^#endif|^#.*?$", "",
                    (_FOLDER / _header).read_text(encoding="utf-8")))
lib: Any = ffi.dlopen(str(_FOLDER / "libpulseward-python.so"))


def c_text(text: str) -> Any:
    """The caller must keep the result for as long as C may read it."""
    if "\0" in text:
        raise Error(f"{text!r} has a null character")
    return ffi.new("char[]", text.encode(errors="surrogateescape"))


def c_curve(terms: Sequence[float] | None) -> Any:
    if terms is None:
        return ffi.NULL
    if len(terms) != 3:
        raise Error(f"an SpO2 curve is three numbers such as (110, -25, 0), not {terms!r}")
    return ffi.new("double[]", list(terms))


def call(function: Any, *arguments: Any, success: int = lib.PULSEWARD_OK) -> None:
    """Calls a function whose last parameter is a pulseward_error, and raises that."""
    error = ffi.new("pulseward_error *")
    if function(*arguments, error) != success:
        raise Error(ffi.string(error.message).decode(errors="replace"))
