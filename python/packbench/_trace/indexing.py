"""Reads and writes parts of an array: by a mask, a slice or one place.

A part is the whole array with a selection. So `x[1:]` is `x` rolled left by one, without its last place.
"""

from typing import Any

import numpy as np

from . import reductions
from .elementwise import apply, cast, where
from .recording import Untraceable
from .values import BOOL, INT, Array, PerSize, PlaceWithin, Scalar, Traced, require_same

_ALL = slice(None)
_FARTHEST_NEIGHBOUR = 8


def get(array: Array, key: object) -> Traced:
    if isinstance(key, tuple) and len(key) == 1:
        (key,) = key
    if isinstance(key, Array):
        return array.within(_selected(array, key))
    if isinstance(key, slice):
        if key == _ALL:
            return array
        start, selection = _window(array, key)
        part = roll(array, -start).within(selection)
        part.source = (array, key)
        array.slices += (part,)
        return part
    if isinstance(key, tuple):
        if key == (_ALL, None):
            return as_column(array)
        raise Untraceable("it indexes the bins in two dimensions")
    return reductions.reduce("max", array.within(_at(array, key)))


def put(array: Array, key: object, value: Any) -> None:
    if isinstance(key, tuple) and len(key) == 1:
        (key,) = key
    if isinstance(key, Array):
        selection = _selected(array, key)
    elif not isinstance(key, slice):
        selection = _at(array, key)
    elif key == _ALL:
        selection = array.selection
    else:
        start, selection = _window(array, key)
        if isinstance(value, Array):
            require_same(value.selection, selection)
            value = roll(value.within(None), start).within(roll(selection, start))
        selection = roll(selection, start)

    if isinstance(value, Array):
        require_same(value.selection, selection)
        value = value.within(None)
    if not isinstance(value, Traced):
        # NumPy converts it, or refuses to, as it would for the real array.
        converted = np.zeros(2, array.dtype)
        converted[np.array([True, False])] = value
        value = converted[0]
    elif isinstance(value, PerSize):
        if not np.can_cast(value.dtype, array.dtype):
            raise Untraceable("it rounds what it computes from the item")
    elif value.dtype != array.dtype:
        value = cast(value, array.dtype)
    if selection is not None and selection.table is not None and not selection.table.any():
        return
    if selection is not None or not isinstance(value, Array):
        value = where(True if selection is None else selection, value, array.within(None))
    if value.ndim != array.ndim:
        raise Untraceable("it writes an array into one of another shape")
    _overwrite(array, value)


def into(result: Any, out: tuple[object, ...] = (), where: object = _ALL, **others: object) -> Array:
    """Does what a ufunc's keywords ask for with its result."""
    if others or len(out) != 1 or not isinstance(out[0], Array):
        raise Untraceable("it gives a NumPy function an unusual keyword")
    target = out[0]
    if result.dtype != target.dtype and not np.can_cast(result.dtype, target.dtype, "same_kind"):
        raise TypeError(f"cannot cast {result.dtype} to {target.dtype}")
    put(target, where, get(result, where) if isinstance(result, Array) else result)
    return target


def _overwrite(array: Array, new: Array) -> None:
    for part in array.slices:
        part.table = part.node = None
    if array.source is not None:
        if array.table is None and array.node is None:
            raise Untraceable("it writes to a slice of an array that it has changed since")
        source, key = array.source
        put(source, key, new.within(array.selection))
        source.slices += (array,)
    array.table, array.node, array.slices, array.is_index = new.table, new.node, (), False


def _selected(array: Array, key: Array) -> Array | None:
    """The selection of `array[key]`."""
    if key.is_index and array.selection is None and array.ndim == 1:
        return key.selection
    if key.dtype != BOOL or key.ndim != 1 or array.ndim != 1:
        raise Untraceable("it indexes the bins by an array of places")
    require_same(array.selection, key.selection)
    mask = key.within(None)
    if array.selection is not None:
        mask = apply(np.logical_and, (array.selection, mask))
    return None if mask.table is not None and mask.table.all() else mask


def _window(array: Array, key: slice) -> tuple[int, Array]:
    """A slice's start, and the mask of as many first places as it has."""
    start, stop = key.start or 0, key.stop
    is_near = type(start) is int and 0 <= start <= _FARTHEST_NEIGHBOUR
    if not is_near or key.step is not None or not (stop is None or type(stop) is int):
        raise Untraceable("it takes a slice with a step, or one that does not start near the first bin")
    _require_whole(array)
    places, length = Array.of_places(array.recording), array.size
    if stop is None or stop < 0:
        return start, apply(np.less, (places, length + ((stop or 0) - start)))
    return start, apply(np.less, (places, apply(np.minimum, (length, stop)) - start))


def _at(array: Array, place: Any) -> Array:
    """The mask of one place."""
    is_whole = type(place) is int or isinstance(place, Scalar | np.integer) and place.dtype == INT
    if not is_whole or array.ndim != 1:
        raise Untraceable("it indexes the bins by something else than a mask, a slice or a place")
    if isinstance(place, PlaceWithin):
        require_same(place.within, array.selection)
        place = place.among_all
    elif array.selection is not None and type(place) is int and place in (0, -1):
        places = Array.of_places(array.recording).within(array.selection)
        place = reductions.minimum(places) if place == 0 else reductions.maximum(places)
    else:
        _require_whole(array)
        place = place if place >= 0 else array.size + place
        if not place >= 0 or not array.size > place:
            raise IndexError("the place is out of bounds")
    mask: Array = apply(np.equal, (Array.of_places(array.recording), place))
    return mask


def roll(array: Array, shift: int) -> Array:
    _require_whole(array)
    if type(shift) is not int or abs(shift) > _FARTHEST_NEIGHBOUR:
        raise Untraceable(f"it looks at bins that are more than {_FARTHEST_NEIGHBOUR} places away")
    node = array.recorded()
    for _ in range(abs(shift)):
        node = array.recording.add("previous" if shift > 0 else "next", node)
    return Array(array.recording, None, node, array.dtype, None)


def as_column(array: Array) -> Array:
    if array.table is None or array.ndim != 1:
        raise Untraceable("it makes a matrix of what depends on the other bins")
    # It would share its memory with the array.
    column = Array.of_table(array.recording, array.table[..., None], array.selection)
    column.source = (array, slice(None, None, -1))
    array.slices += (column,)
    return column


def _require_whole(array: Array) -> None:
    if array.selection is not None or array.ndim != 1:
        raise Untraceable("it uses places within a part of the bins")
