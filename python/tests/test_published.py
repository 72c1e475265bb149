"""The bins that the learned heuristics are known to use."""

import doctest
import os
from pathlib import Path

import pytest

import packbench as pb
from learned import published

PUBLIC = os.environ.get("PACKBENCH_PUBLIC")
needs_public = pytest.mark.skipif(PUBLIC is None, reason="needs the public instances")


def total_bins(instances, algo):
    return sum(pb.pack(instance.sizes, instance.capacity, algo).bin_count for instance in instances)


def totals(instances):
    """First Fit, Best Fit, FunSearch OR and Weibull, EoH, and ab-FirstFit, ab-BestFit and ab-WorstFit."""
    return [total_bins(instances, algo) for algo in ["ff", "bf", *published(instances[0].capacity)]]


def test_a_generated_instance():
    state, sizes = 1, []
    for _ in range(1000):
        state = 48271 * state % (2**31 - 1)
        sizes.append(20 + state % 81)
    assert totals([pb.Instance("", 150, sizes, None)]) == [427, 425, 417, 441, 437, 415, 416, 445]


@needs_public
def test_the_or_library():
    sets = [pb.read(Path(PUBLIC, f"orlib/binpack{number}.txt")) for number in (1, 2, 3, 4)]
    assert [total_bins(instances, published(150)[0]) for instances in sets] == [1033, 2116, 4149, 8209]
    assert totals(sets[2]) == [4255, 4240, 4149, 4538, 4345, 4145, 4157, 4367]


@needs_public
def test_funsearchs_weibull_files():
    instances = [pb.read(path)[0] for path in Path(PUBLIC, "weibull5k").glob("*.txt")]
    assert totals(instances) == [10359, 10335, 10240, 10007, 10007, 10155, 10151, 10007]


@pytest.mark.parametrize("function", [pb, pb.scored, pb.priority, pb.pack, pb.solve, pb.generate, pb.sweep, pb.hunt, pb.compare])
def test_a_docstrings_example(function):
    example = doctest.DocTestParser().get_doctest(function.__doc__, {}, function.__name__, None, None)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert failed == 0 and attempted > 0
