"""Brings Python's values into the forms that Rust takes. No float is ever rounded on the way."""

import math
import numbers
import os
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Number: TypeAlias = int | float | Fraction | Decimal | np.integer[Any] | np.floating[Any]
Sizes: TypeAlias = Iterable[Number] | NDArray[Any]
Limit: TypeAlias = int | float | None


def plain(value: object) -> object:
    """What an array without dimensions holds, and NumPy's booleans as Python's."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    return bool(value) if isinstance(value, np.bool_) else value


def number_text(value: object, what: str) -> str:
    """A number as Rust reads it. A float prints as its shortest decimal."""
    value = plain(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise ValueError(f"{what} must be a number, not {value!r}")
    # The shortest decimal of 8192 in float16 is 8190.
    if isinstance(value, np.float16) and value.is_integer():
        return str(int(value))
    return str(value)


def whole_number(value: object, what: str, least: int, most: int) -> int:
    """Takes `1e6` for a million too."""
    text = number_text(value, what)
    try:
        number = Fraction(text)
    except ValueError:  # It is infinite or NaN.
        number = None
    if number is None or number.denominator != 1 or not least <= number <= most:
        raise ValueError(f"{what} must be a whole number from {least} to {most}, not {value!r}")
    return int(number)


def seconds_in(value: object, what: str) -> float:
    value = plain(value)
    number_text(value, what)
    if not isinstance(value, numbers.Real | Decimal) or not float(value) > 0:
        raise ValueError(f"{what} must be positive, not {value!r}")
    return float(value)


def limit_text(k: object) -> str:
    """`None` and infinity are no limit on the items in a bin."""
    if isinstance(k, str):
        return k
    return "inf" if k is None or k == math.inf else str(whole_number(k, "k", 1, 2**32 - 2))


def as_texts(keywords: dict[str, object]) -> list[tuple[str, str | None]]:
    """Each keyword with its value's text. `None` and `False` leave one out, and `True` has no text."""
    texts: list[tuple[str, str | None]] = []
    for keyword, value in zip(keywords, map(plain, keywords.values())):
        if keyword == "header" and isinstance(value, bool):
            texts.append((keyword, "on" if value else "off"))
        elif value is True:
            texts.append((keyword, None))
        elif value is not None and value is not False:
            texts.append((keyword, ",".join(_word(part, keyword) for part in as_list(value, keyword))))
    return texts


def as_list(value: object, what: str) -> list[object]:
    value = plain(value)
    if isinstance(value, str) or not isinstance(value, Iterable):
        return [value]
    listed = list(value)
    if not listed:
        raise ValueError(f"{what} is an empty list")
    return listed


def _word(value: object, what: str) -> str:
    return str(os.fspath(value)) if isinstance(value, str | os.PathLike) else number_text(value, what)
