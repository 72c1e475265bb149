"""Each instance gets random numbers of its own, which repeat with the seed."""

import itertools
import random

import numpy as np
import pandas as pd
import pytest

import packbench as pb

GENERATOR = np.random.default_rng(7)
LEGACY = np.random.RandomState(7)
MIXED = np.random.RandomState(np.random.Philox(7))
PLAIN = random.Random(7)
bound_draw = np.random.default_rng().random


class Noisy:
    def __init__(self):
        self.parts = {"rng": np.random.default_rng(7)}

    def __call__(self, item, bins):
        return self.parts["rng"].random(len(bins))


RANDOM = {
    "np.random": lambda item, bins: np.random.rand(len(bins)),
    "random": lambda item, bins: [random.random() for _ in bins],
    "Generator": lambda item, bins: GENERATOR.random(len(bins)),
    "RandomState": lambda item, bins: LEGACY.randn(len(bins)) + MIXED.randn(len(bins)),
    "Random": lambda item, bins: [PLAIN.gauss(0, 1) for _ in bins],
    "method": lambda item, bins: bound_draw(len(bins)),
    "attribute": Noisy(),
    "unseeded": lambda item, bins: np.random.default_rng().random(len(bins)),
}


@pytest.mark.parametrize("kind", RANDOM)
def test_a_sweep_repeats_with_its_seed_on_any_threads(kind, tmp_path):
    def bins(seed, threads):
        out = tmp_path / f"{seed}-{threads}"
        mine = pb.priority("mine", RANDOM[kind])
        # All instances are the same, so only the draws tell them apart.
        pb.sweep(
            "uniform:9:9", 41, 100, algo=mine, instances=40, seed=seed, threads=threads, per_instance=True, out=out
        )
        return pd.read_csv(out / "instances.csv").bins.tolist()

    first = bins(0, 1)
    assert first == bins(0, 3) != bins(1, 1) and len(set(first)) > 2


@pytest.mark.parametrize("kind", RANDOM)
def test_a_comparison_repeats_with_its_seed_on_any_workers(kind):
    def bins(seed, workers):
        sets = {"same": [([9] * 41, 100)] * 12}
        results = pb.compare(pb.priority("mine", RANDOM[kind]), sets, seed=seed, workers=workers)
        return [row["bins"] for row in results.instances]

    first = bins(0, 1)
    assert first == bins(0, 3) != bins(1, 1) and len(set(first)) > 2


def test_a_heuristics_draws_are_its_own_whatever_runs_beside_it():
    one, other = (pb.priority(name, RANDOM["Generator"]) for name in ("one", "other"))
    alone, both = (pb.sweep(n=40, capacity=100, algo=algo, instances=50) for algo in (one, [other, one]))
    assert alone.summary[0]["mean_bins"] == both.summary[1]["mean_bins"] and both.pairs[0]["ties"] < 50


def test_the_callers_draws_go_on_as_if_there_had_been_no_sweep():
    def draws(between):
        for source in (random, np.random, LEGACY, PLAIN):
            source.seed(1)
        GENERATOR.bit_generator.state = np.random.PCG64(1).state
        between()
        return [source.random() for source in (random, np.random, LEGACY, PLAIN, GENERATOR)]

    def sweep():
        own = [pb.priority(f"f{number}", function) for number, function in enumerate(RANDOM.values())]
        pb.sweep(n=9, capacity=100, algo=own, instances=3, threads=1)
        unseeded.add(np.random.default_rng().random())

    unseeded = set()
    assert draws(sweep) == draws(sweep) == draws(lambda: None) and len(unseeded) == 2


def test_a_sweep_refuses_a_function_that_does_not_repeat():
    calls = itertools.count()
    mine = pb.priority("mine", lambda item, bins: np.cos(bins * next(calls)))
    with pytest.raises(ValueError, match="packed one instance in two ways"):
        pb.sweep(n=200, capacity=100, algo=mine, instances=2)
