"""A digest of a function and of all that it can reach, by which a change to `build` is noticed."""

import functools
import hashlib
import io
import logging
import os
import re
import site
import sys
import sysconfig
import types
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

INSTALLED = tuple(
    os.path.join(folder, "")
    for folder in [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
)
# Code that uses these can reach what it does not name.
INDIRECT = {"eval", "exec", "globals", "import_module", "__import__"}
CLOCKS = {"now", "today", "utcnow"}
# Python's audit events for data that comes from another program.
ELSEWHERE = {"socket.connect", "socket.sendto", "sqlite3.connect", "subprocess.Popen", "os.system"}
CLASS_MACHINERY = {"__dict__", "__weakref__", "_abc_impl", "__annotations__", "__dataclass_fields__", "__slotnames__"}


def file_state(path: str) -> str:
    try:
        state = os.stat(path)
    except (OSError, ValueError):
        return ""
    return f"{state.st_size} {state.st_mtime_ns} {state.st_ctime_ns}"


def _is_installed(module: str | None) -> bool:
    package = sys.modules.get((module or "").partition(".")[0])
    if package is None or package.__name__ == "__main__":
        return False
    place = getattr(package, "__file__", None) or next(iter(getattr(package, "__path__", ())), None)
    return package.__name__ in sys.stdlib_module_names if place is None else place.startswith(INSTALLED)


def _names(code: types.CodeType) -> set[str]:
    inner = (_names(each) for each in code.co_consts if isinstance(each, types.CodeType))
    return set(code.co_names).union(*inner)


def _function_parts(function: types.FunctionType) -> list[Any]:
    cells = [cell.cell_contents for cell in function.__closure__ or ()]
    if _is_installed(function.__globals__.get("__name__")):
        return [sys.modules[function.__globals__["__name__"]], function.__qualname__, cells]
    names = _names(function.__code__)
    if names & (INDIRECT | CLOCKS):
        raise TypeError("it reaches what it does not name")
    scope = {name: function.__globals__[name] for name in sorted(names) if name in function.__globals__}
    imported = [
        module
        for name, module in sorted(sys.modules.copy().items())
        if name.rpartition(".")[2] in names or name in names
        if not _is_installed(name)
    ]
    environment = sorted(os.environ.items()) if names & {"environ", "getenv"} else None
    defaults = [function.__defaults__, function.__kwdefaults__]
    return [function.__code__, defaults, vars(function), cells, scope, imported, environment]


def _parts(value: Any) -> list[Any]:
    """What a value consists of. It raises if that cannot be known."""
    if isinstance(value, types.FunctionType):
        return _function_parts(value)
    if isinstance(value, types.CodeType):
        return [value.co_code, value.co_consts, value.co_names, value.co_varnames, value.co_freevars]
    if isinstance(value, types.MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, types.ModuleType):
        if _is_installed(value.__name__):
            return [value.__name__, file_state(getattr(value, "__file__", None) or "")]
        return [{name: each for name, each in vars(value).items() if not name.startswith("__")}]
    if isinstance(value, type):
        if _is_installed(value.__module__):
            return [value.__module__, value.__qualname__]
        return [value.__bases__, {name: each for name, each in vars(value).items() if name not in CLASS_MACHINERY}]
    if isinstance(value, weakref.ref):
        return [value()]
    if isinstance(value, property):
        return [value.fget]
    if isinstance(value, (staticmethod, classmethod)):
        return [value.__func__]
    if isinstance(value, logging.Logger) or (isinstance(value, io.IOBase) and not value.readable()):
        return []
    if hasattr(type(value), "cache_info"):
        if value.cache_info().currsize > 0:
            raise TypeError("what it has cached cannot be read")
        return [value.__wrapped__]
    if type(value) in (list, tuple):
        return list(value)
    if type(value) in (dict, types.MappingProxyType):
        return [each for pair in value.items() for each in pair]
    if type(value) in (set, frozenset):
        return sorted(_digest(each) for each in value)
    if type(value) is pd.DataFrame:
        return [value.columns, value.index, value.attrs, *(column.array for _, column in value.items())]
    if type(value) is pd.Series:
        return [value.name, value.index, value.attrs, value.array]
    if isinstance(value, (pd.Index, pd.api.extensions.ExtensionArray)):
        return [list(getattr(value, "names", ())), str(value.dtype), np.asarray(value)]
    if type(value) is np.ndarray:
        return [str(value.dtype), value.shape, value.tolist() if value.dtype.hasobject else value.tobytes()]
    if isinstance(value, os.PathLike):
        return [os.fspath(value)]
    if isinstance(value, re.Pattern):
        return [value.pattern, value.flags]
    if isinstance(value, np.ufunc):
        return [value.__name__]
    pickled = value.__reduce_ex__(4)
    return [pickled] if isinstance(pickled, str) else [list(p) if isinstance(p, Iterator) else p for p in pickled]


def _digest(root: Any) -> str:
    digest = hashlib.sha256()
    # Each value is held, so that no other takes its id.
    seen: dict[int, tuple[int, Any]] = {}
    stack = [root]
    while stack:
        value = stack.pop()
        if type(value) is bytes:
            digest.update(b"%d:%b" % (len(value), value))
        elif value is None or type(value) in (bool, int, float, complex, str):
            # A library that is not written in Python may read the file that a text names.
            state = file_state(value) if type(value) is str and "." in value and os.path.isfile(value) else ""
            digest.update(f"{value!a} {state};".encode())
        elif id(value) in seen and type(value) is not tuple:
            digest.update(b"@%d;" % seen[id(value)][0])
        else:
            if type(value) is not tuple:
                seen[id(value)] = (len(seen), value)
            parts = _parts(value)
            digest.update(f"{type(value).__qualname__}({len(parts)})".encode())
            stack += parts
    return digest.hexdigest()


def fingerprint(*values: Any) -> str | None:
    """None if some part cannot be read, such as an open connection."""
    package = [file_state(str(path)) for path in sorted(Path(__file__).parent.glob("*.py"))]
    try:
        return _digest([sys.version, os.getcwd(), package, *values])
    except Exception:
        # Users' objects raise what they like when they refuse to be pickled.
        return None


@dataclass
class Sources:
    """What was read from outside Python: the state of each file and folder, and whether there was anything else."""

    files: dict[str, str] = field(default_factory=dict)
    elsewhere: bool = False

    def add(self, name: str) -> None:
        path = os.path.abspath(name)
        if not path.startswith((*INSTALLED, "/proc/", "/sys/", "/dev/")):
            self.files.setdefault(path, file_state(path))


_watching: ContextVar[Sources | None] = ContextVar("watching", default=None)


def _audit(event: str, arguments: tuple[Any, ...]) -> None:
    sources = _watching.get()
    if sources is None:
        return
    sources.elsewhere |= event in ELSEWHERE
    reads = event in ("os.listdir", "os.scandir") or (event == "open" and not arguments[2] & os.O_WRONLY)
    if reads and isinstance(arguments[0], (str, bytes, os.PathLike)):
        sources.add(os.fsdecode(arguments[0]))


@functools.cache
def _listen() -> None:
    sys.addaudithook(_audit)


@contextmanager
def watching(sources: Sources) -> Iterator[None]:
    _listen()
    modules = set(sys.modules)
    token = _watching.set(sources)
    try:
        yield
    finally:
        _watching.reset(token)
        for name in sys.modules.keys() - modules:
            if file := getattr(sys.modules[name], "__file__", None):
                sources.add(file)
