from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import packbench as pb

JOBS = [[96, 128], [64, 512], [32, 640], [64, 256]]


@pytest.mark.parametrize("form", [list, np.array, np.asfortranarray, pd.DataFrame, lambda rows: np.array(rows, "f4")])
def test_rows_may_come_in_any_form(form):
    assert pb.pack(form(JOBS), [128, 768], "dot").bins() == [[1, 3], [0, 2]]


def test_each_dimension_has_its_own_exact_units():
    assert pb.pack([[0.1, Fraction(1, 3)], [0.2, Fraction(2, 3)]], (0.3, 1)).bin_count == 1
    assert pb.pack(pd.DataFrame({"share": [0.5, 0.5], "bytes": [2**60 + 1, 2**60]}), [1, 2**61]).bin_count == 2


def test_random_floats_give_a_valid_packing():
    sizes = np.random.default_rng(1).random((300, 4)) / 2
    packing = pb.pack(sizes, np.ones(4), "mmw", k=3)
    assert sorted(item for items in packing.bins() for item in items) == list(range(300))
    assert all(len(items) <= 3 and (sizes[items].sum(axis=0) <= 1).all() for items in packing.bins())


def test_one_column_is_one_dimension():
    sizes = pb.generate(n=200, capacity=1000)
    expected = pb.pack(sizes, 1000, "mm").assignment.tolist()
    assert pb.pack(sizes[:, None], [1000], "mm").assignment.tolist() == expected
    assert pb.pack(sizes, 1000, "mmd").assignment.tolist() == expected


def test_generate_gives_the_instances_of_a_sweep():
    sizes = pb.generate("uniform:1:50%", n=80, capacity=100, dimensions=3)
    rows = pb.sweep("uniform:1:50%", 80, 100, algo="nfd", instances=1, dimensions=3, measure=["sum", "max"]).summary
    bins = [pb.pack(sizes, [100] * 3, "nfd", measure=measure).bin_count for measure in ["sum", "max"]]
    assert sizes.shape == (80, 3)
    assert [(row["dimensions"], row["measure"], row["mean_bins"]) for row in rows] == [(3, "sum", bins[0]), (3, "max", bins[1])]


def test_read_gives_a_column_for_each_dimension(tmp_path):
    pd.DataFrame(JOBS, columns=["cpu", "memory"]).to_csv(tmp_path / "jobs.csv", index=False)
    [jobs] = pb.read(tmp_path / "jobs.csv", [128, 768], column=["cpu", "memory"])
    assert (jobs.capacity, jobs.sizes.tolist()) == ((128, 768), JOBS)
    assert pb.pack(jobs.sizes, jobs.capacity).bin_count == 2


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((JOBS, [128, 600]), "in dimension 2, at index 2"),
        (([[1, -1]], [5, 5]), "in dimension 2, at index 0, size '-1' is negative"),
        (([[1, 2], [3]], [5, 5]), "item 1 has 1 sizes"),
        ((np.ones((2, 3)), [5, 5]), r"n × 2, not \(2, 3\)"),
        ((np.ones((2, 65)), [5] * 65), "from 1 to 64"),
        ((JOBS, [128, 768], "ss"), "no meaning in several dimensions"),
        ((JOBS, [128, 768], pb.scored("mine", lambda size, rooms: -rooms)), "no meaning in several dimensions"),
    ],
)
def test_bad_input_names_its_cause(arguments, words):
    with pytest.raises(ValueError, match=words):
        pb.pack(*arguments)


def test_solve_refuses_several_dimensions():
    with pytest.raises(ValueError, match="one dimension only"):
        pb.solve(JOBS, [128, 768])
