"""Gives the stand-ins the operators and methods of NumPy's arrays and numbers."""

import operator
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np
from numpy.typing import DTypeLike

from . import functions, indexing
from .elementwise import apply, cast
from .recording import Untraceable, same_for_all
from .values import BOOL, Array, Length, PerSize, Scalar, Traced

_ARITHMETIC: dict[str, np.ufunc] = {"add": np.add, "sub": np.subtract, "mul": np.multiply, "truediv": np.divide}
_ARITHMETIC |= {"pow": np.power, "floordiv": np.floor_divide, "mod": np.remainder}
_ARITHMETIC |= {"and": np.bitwise_and, "or": np.bitwise_or, "xor": np.bitwise_xor}
_OTHERS: dict[str, np.ufunc] = {"lt": np.less, "le": np.less_equal, "gt": np.greater, "ge": np.greater_equal}
_OTHERS |= {"eq": np.equal, "ne": np.not_equal, "neg": np.negative, "abs": np.absolute, "invert": np.invert}


def _define(owner: type, **methods: object) -> None:
    for name, method in methods.items():
        setattr(owner, name, method)


def _define_operator(name: str, ufunc: np.ufunc) -> None:
    operation = getattr(operator, f"__{name}__")
    setattr(Traced, f"__{name}__", lambda *operands: apply(ufunc, operands, operation))
    if name in _ARITHMETIC:
        setattr(Traced, f"__r{name}__", lambda self, other: apply(ufunc, (other, self), operation))
        setattr(Array, f"__i{name}__", lambda self, other: indexing.into(operation(self, other), (self,)))


def _declining(reason: str) -> Callable[..., NoReturn]:
    def method(*arguments: object, **keywords: object) -> NoReturn:
        raise Untraceable(reason)

    return method


def _ufunc(self: Traced, ufunc: np.ufunc, method: str, *operands: object, **keywords: Any) -> Any:
    if method != "__call__" or ufunc.signature is not None or ufunc.nout != 1:
        raise Untraceable(f"it calls np.{ufunc.__name__}" + ("" if method == "__call__" else f".{method}"))
    result = apply(ufunc, operands)
    return indexing.into(result, **keywords) if keywords else result


def _method(name: str) -> Callable[..., Any]:
    function = getattr(np, name)
    return lambda *arguments, **keywords: functions.call(function, arguments, keywords)


def _astype(self: Traced, dtype: DTypeLike, *, copy: bool = True) -> Any:
    return self if not copy and self.dtype == np.dtype(dtype) else cast(self, np.dtype(dtype))


for _name, _function in (_ARITHMETIC | _OTHERS).items():
    _define_operator(_name, _function)
_LOOPS = _declining("it loops over the bins in Python")
_CONVERTS = _declining("it needs a reduction as a plain number")
_define(
    Traced,
    __array_ufunc__=_ufunc,
    __array_function__=lambda self, function, types, arguments, keywords: functions.call(function, arguments, keywords),
    __array__=_declining("it needs the rooms as a real array"),
    __iter__=_LOOPS,
    __contains__=_LOOPS,
    __index__=_declining("it needs a plain int, as for a loop over the bins or a range of them"),
    __float__=_CONVERTS,
    __int__=_CONVERTS,
    __round__=_CONVERTS,
    __format__=_CONVERTS,
    __hash__=_CONVERTS,
    astype=_astype,
    **{name: _method(name) for name in functions.METHODS},
)
_define(
    Array,
    fill=lambda self, value: indexing.put(self, slice(None), value),
    __getitem__=indexing.get,
    __setitem__=indexing.put,
    __bool__=_declining("it takes the truth of an array"),
)
_define(Scalar, __bool__=lambda self: self.recording.branch(cast(self, BOOL).recorded()))
_define(PerSize, __bool__=lambda self: same_for_all(list(map(bool, self.values))))
_define(Length, __bool__=lambda self: self != 0)
