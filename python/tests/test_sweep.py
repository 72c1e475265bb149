import inspect
import io
import math
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import packbench as pb
from learned import funsearch_or, funsearch_weibull


def command(*words):
    program = Path(sys.executable).with_name("packbench")
    return subprocess.run([program, *map(str, words)], check=True, capture_output=True, text=True).stdout


def test_every_flag_is_a_keyword():
    flags = set(re.findall(r"^ +--([a-z-]+)", command("sweep", "--help"), re.MULTILINE))
    keywords = {keyword.replace("_", "-") for keyword in inspect.signature(pb.sweep).parameters}
    assert keywords - {"progress"} == flags


def test_it_gives_the_commands_rows_and_files(tmp_path):
    keywords = {
        "dist": ["uniform", "triplets"],
        "n": range(10, 31, 20),
        "capacity": 150,
        "k": [3, None],
        "seed": "1..2",
    }
    results = pb.sweep(**keywords, algo=["bf", "mm"], instances=1e3, per_instance=True, out=tmp_path / "ours")
    flags = "--dist uniform,triplets --n 10,30 --capacity 150 --k 3,inf --seed 1,2 --algo bf,mm --instances 1000"
    command("sweep", *flags.split(), "--per-instance", "--out", tmp_path / "theirs")
    for name in ["summary.csv", "pairs.csv", "instances.csv"]:
        assert (tmp_path / "ours" / name).read_bytes() == (tmp_path / "theirs" / name).read_bytes()
    for rows, name in [(results.summary, "summary.csv"), (results.pairs, "pairs.csv")]:
        expected = pd.read_csv(tmp_path / "theirs" / name).dropna(axis=1, how="all")
        pd.testing.assert_frame_equal(pd.DataFrame(rows).dropna(axis=1, how="all"), expected, rtol=1e-13, atol=0)
    assert results.summary[2]["k"] == math.inf and results.summary[0]["measure"] is None


def test_generate_gives_a_sweeps_instance():
    mine = pb.scored("mine", funsearch_or)
    [row] = pb.sweep("weibull:45:3", 500, 100, algo=mine, instances=300, bound="l1", seed=4).summary
    sizes = pb.generate("weibull:45:3", n=500, capacity=100, seed=4, index=row["worst_index"])
    assert pb.pack(sizes, 100, mine).bin_count / math.ceil(sizes.sum() / 100) == pytest.approx(row["ratio_max"])
    printed = command("generate", "--dist=weibull:45:3", "--n=500", "--capacity=100", "--seed=4")
    assert np.array_equal(np.loadtxt(io.StringIO(printed))[2:], pb.generate("weibull:45:3", 500, 100, 4))


def test_scores_that_are_best_fit_tie_with_it_on_every_instance():
    tightest = pb.scored("tightest", lambda size, rooms: size - rooms)
    results = pb.sweep(n=[30, 2000], capacity=150, k=[3, None], algo=["bf", tightest, tightest], instances=200)
    assert [pair["ties"] for pair in results.pairs] == [200] * 4


@pytest.mark.parametrize(("make", "capacity"), [(pb.scored, 150), (pb.scored, 10**6), (pb.priority, 150)])
def test_an_edited_function_does_not_resume(tmp_path, make, capacity):
    def run(function):
        return pb.sweep(n=20, capacity=capacity, algo=make("mine", function), instances=9, out=tmp_path)

    first, again = run(lambda size, rooms: -rooms), run(lambda size, rooms: -rooms)
    assert again.summary == first.summary and "finished already" in again.notes[0]
    if make is pb.scored and capacity == 150:
        # A table shows that other code chooses alike.
        assert run(lambda size, rooms: size - rooms).summary == first.summary
    with pytest.raises(ValueError, match="another version of mine"):
        run(lambda size, rooms: rooms)


def test_one_changed_score_is_another_table(tmp_path):
    pb.sweep(capacity=150, algo=pb.scored("mine", lambda size, rooms: -rooms), instances=9, out=tmp_path)
    edited = pb.scored("mine", lambda size, rooms: -rooms + 2 * ((size == 140) & (rooms == 149)))
    with pytest.raises(ValueError, match="another version of mine"):
        pb.sweep(capacity=150, algo=edited, instances=9, out=tmp_path)


def test_the_threads_change_nothing_for_a_function_that_is_called_for_each_item():
    mine = pb.priority("mine", funsearch_weibull)
    one, three = (pb.sweep(n=40, capacity=100, algo=mine, instances=100, threads=threads) for threads in (1, 3))
    assert one.summary == three.summary


def test_a_dry_run_gives_the_cells():
    results = pb.sweep(n=[10, 20], algo="mm", instances=5, dry_run=True)
    assert [row["n"] for row in results.summary] == [10, 20] and "core-seconds" in results.notes[0]


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"n": 0}, "n must be positive"),
        ({"n": []}, "n is an empty list"),
        ({"dist": "normal"}, "write it as normal:MEAN:SD"),
        ({"instances": 1.5}, "not a whole number"),
        ({"instances": 5, "items": 5}, "cannot be used with"),
        ({"algo": funsearch_or}, "`scored` or `priority`"),
        ({"per_instance": True}, "need a folder"),
        ({"algo": pb.scored("mine", lambda size, rooms: np.nan), "capacity": 9}, "scored NaN for size"),
    ],
)
def test_bad_keywords_name_their_cause(keywords, words):
    with pytest.raises(ValueError, match=words):
        pb.sweep(**keywords)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"n": "ten"}, "^n: "),
        ({"checkpoint_every": -1}, "^checkpoint_every: "),
        ({"bound": "l3"}, "^bound: "),
        ({"force": True}, "`force` .* `out`"),
        ({"dist": "correlated:20:99:10"}, "dimensions=2"),
    ],
)
def test_errors_speak_of_keywords_and_not_of_flags(keywords, words):
    with pytest.raises(ValueError, match=words) as caught:
        pb.sweep(**keywords)
    assert "--" not in str(caught.value)


def test_limit_gives_the_commands_rows():
    rows = pb.limit("uniform:20:100", capacity=150, k=[3, None], algo=["ffd", "nf"])
    assert [(row["k"], row["exact"]) for row in rows] == [
        (3, Fraction(71, 162)),
        (3, None),
        (math.inf, Fraction(11767, 29160)),
        (math.inf, None),
    ]
    assert rows[3]["bins_per_item"] == 0.527002252
    with pytest.raises(ValueError, match="bf has no exact limit"):
        pb.limit(algo="bf")
    with pytest.raises(ValueError, match="own has no exact limit"):
        pb.limit(algo=pb.priority("own", lambda item, bins: -bins))
