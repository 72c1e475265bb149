"""Gives each instance random numbers of its own, which repeat with the seed."""

import random
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any, TypeAlias

import numpy as np

Source: TypeAlias = random.Random | np.random.RandomState | np.random.BitGenerator

# What the functions of `random` and of `np.random` draw from.
_SHARED: list[Source] = [vars(random)["_inst"], vars(np.random.mtrand)["_rand"]]
# NumPy takes a seed from its `randbits` where none is given.
_BIT_GENERATOR = vars(np.random.bit_generator)
_TRUE_RANDBITS = _BIT_GENERATOR["randbits"]
# For each source that was seeded, by its id, what gives it its earlier state.
_undoing: ContextVar[dict[int, Callable[[], object]] | None] = ContextVar("undoing", default=None)


def source_in(value: object) -> Source | None:
    """What must be seeded for `value` to repeat, if it is a generator that can."""
    if isinstance(value, np.random.Generator):
        return value.bit_generator
    return value if isinstance(value, Source) and not isinstance(value, random.SystemRandom) else None


def seed_all(sources: Sequence[Source], *key: int | str) -> None:
    """Seeds those, the shared ones, and the generators that NumPy makes without a seed from now on."""
    seeds = random.Random(ascii(key))
    undoing = _undoing.get()
    for source in (*_SHARED, *sources):
        if undoing is not None and id(source) not in undoing:
            undoing[id(source)] = _restorer(source)
        _seed(source, seeds)
    _BIT_GENERATOR["randbits"] = seeds.getrandbits


@contextmanager
def restoring_chance() -> Iterator[None]:
    """Undoes all seeding within, so that the caller's own draws go on as if there had been none."""
    undoing: dict[int, Callable[[], object]] = {}
    token = _undoing.set(undoing)
    try:
        yield
    finally:
        _undoing.reset(token)
        if undoing:
            _BIT_GENERATOR["randbits"] = _TRUE_RANDBITS
        # Two sources may share their state, and then the one that was saved first is right.
        for restore in reversed(undoing.values()):
            restore()


def _seed(source: Source, seeds: random.Random) -> None:
    if isinstance(source, random.Random):
        source.seed(seeds.getrandbits(128))
        return
    words = [seeds.getrandbits(32) for _ in range(4)]
    if isinstance(source, np.random.BitGenerator):
        source.state = type(source)(words).state
    elif isinstance(source._bit_generator, np.random.MT19937):
        source.seed(words)
    else:
        fresh: Any = type(source._bit_generator)(words).state
        source.set_state(fresh)


def _restorer(source: Source) -> Callable[[], object]:
    if isinstance(source, random.Random):
        return partial(source.setstate, source.getstate())
    if isinstance(source, np.random.RandomState):
        return partial(source.set_state, source.get_state(legacy=False))
    return partial(setattr, source, "state", source.state)
