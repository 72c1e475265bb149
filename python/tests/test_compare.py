"""Fixed sets: the rows, their statistics against SciPy's, and candidates that misbehave."""

import itertools
import math
import multiprocessing
import os
import random
import signal
import sys
from fractions import Fraction
from typing import ClassVar

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import packbench as pb
from learned import funsearch_weibull, plain_loop
from packbench import _launch


def generated(count, n=60, seed=0):
    return [(pb.generate("uniform:20:100", n, 150, seed, index), 150) for index in range(count)]


def from_source(name, body):
    scope = {"np": np, "os": os, "random": random, "signal": signal, "sys": sys, "seen": []}
    exec(f"def f(item, bins):\n    {body}", scope)  # noqa: S102
    return pb.priority(name, scope["f"])


def test_the_rows_are_what_packing_each_instance_gives():
    sets = {"short": generated(12), "long": generated(3, 700)}
    results = pb.compare(["bf", "ffd", "nf", pb.priority("mine", funsearch_weibull)], sets, k=[3, None], bound="l1")
    assert list(results.summary[0])[:9] == [
        "set",
        "k",
        "algo",
        "status",
        "instances",
        "mean_bins",
        "excess",
        "wins",
        "mean_rank",
    ]
    rows, summary = pd.DataFrame(results.instances), pd.DataFrame(results.summary).set_index(["set", "k", "algo"])
    assert len(rows) == 15 * 2 * 4 and (summary.status == "ok").all()
    for row in results.instances:
        sizes, k = sets[row["set"]][row["position"]][0], None if row["k"] == math.inf else row["k"]
        if row["algo"] == "mine":
            assert row["bins"] == len(set(plain_loop(funsearch_weibull, sizes, 150, k, all_bins=True)))
        else:
            assert row["bins"] == pb.pack(sizes, 150, row["algo"], k).bin_count
        assert row["lower_bound"] == max(math.ceil(Fraction(int(sizes.sum()), 150)), math.ceil(len(sizes) / row["k"]))
    for (name, k), group in rows.groupby(["set", "k"]):
        bins = group.pivot(index="position", columns="algo", values="bins")
        ranks, is_best = stats.rankdata(bins, axis=1), bins.eq(bins.min(axis=1), axis=0)
        for place, algo in enumerate(bins.columns):
            found = summary.loc[name, k, algo]
            assert found.mean_rank == pytest.approx(ranks[:, place].mean(), abs=1e-6)
            assert found.excess == pytest.approx(
                bins[algo].sum() / group[group.algo == algo].lower_bound.sum() - 1, abs=1e-9
            )
            assert (found.wins, found.sole_wins) == (is_best[algo].sum(), (ranks[:, place] == 1).sum())
            assert found.mean_bins == pytest.approx(bins[algo].mean(), abs=1e-6)


def scipys_p_value(differences):
    differences = differences[differences != 0]
    if len(differences) == 0:
        return 1.0
    if len(differences) > 50:
        return stats.wilcoxon(differences, method="asymptotic").pvalue
    if len(set(abs(differences))) == 1:
        return stats.binomtest(int((differences > 0).sum()), len(differences)).pvalue
    if len(differences) <= 12:
        ranks = stats.rankdata(abs(differences)) * np.sign(differences)
        return stats.permutation_test([ranks], np.sum, permutation_type="samples", n_resamples=np.inf).pvalue
    return (
        stats.wilcoxon(differences, method="exact").pvalue if len(set(abs(differences))) == len(differences) else None
    )


def test_the_pairs_agree_with_scipy():
    algorithms = ["bf", "ff", "ffd", "bfd", "mm", "nfd", "ss", "wf"]
    sets = {str(count): generated(count, seed=count) for count in (1, 5, 12, 45, 300)}
    # Lengths that differ much give differences without ties, for which SciPy has the exact distribution.
    sets["untied"] = [generated(1, int(40 * 1.4**step), step)[0] for step in range(18)]
    results = pb.compare(algorithms, sets)
    rows, pairs, checked = pd.DataFrame(results.instances), pd.DataFrame(results.pairs), 0
    for name, group in pairs.groupby("set"):
        assert list(zip(group.algo, group.versus, strict=True)) == list(itertools.combinations(algorithms, 2))
        bins = rows[rows.set == name].pivot(index="position", columns="algo", values="bins")
        for pair in group.itertuples():
            differences = (bins[pair.algo] - bins[pair.versus]).to_numpy()
            assert [pair.wins, pair.ties, pair.losses] == [(np.sign(differences) == sign).sum() for sign in (-1, 0, 1)]
            assert pair.mean_difference == pytest.approx(differences.mean(), abs=1e-6)
            if (expected := scipys_p_value(differences)) is not None:
                assert pair.p_value == pytest.approx(max(expected, 1e-30), rel=1e-5, abs=0)
                checked += 1
        rising = group.sort_values("p_value")
        holm = np.minimum(np.maximum.accumulate(rising.p_value * np.arange(len(group), 0, -1)), 1)
        is_printed = rising.p_value > 1e-30
        assert rising.p_holm[is_printed].tolist() == pytest.approx(holm[is_printed].tolist(), rel=2e-5, abs=0)
    assert checked > 120


@pytest.mark.parametrize("can_fork", sorted({_launch.CAN_FORK, False}))
def test_a_candidate_that_raises_hangs_or_dies_costs_only_itself(can_fork, monkeypatch):
    monkeypatch.setattr(_launch, "CAN_FORK", can_fork)
    candidates = {
        from_source("raises", "return -bins if len(bins) < 70 else {}[item]"): ("error", "instance 2: KeyError"),
        from_source("hangs", "while len(bins) > 70: pass\n    return -bins"): ("timeout", "more than 3 s"),
        from_source("dies", "return -bins if len(bins) < 70 else os._exit(7)"): (
            "error",
            "instance 2: its process ended with status 7",
        ),
        from_source("exits", "return -bins if len(bins) < 70 else sys.exit(3)"): ("error", "SystemExit: 3"),
        from_source("wrong", "return -bins if len(bins) < 70 else None"): ("error", "real numbers"),
        from_source("fine", "return -bins"): ("ok", None),
    }
    results = pb.compare(
        ["bf", *candidates], {"easy": generated(2), "hard": generated(2) + generated(2, 80)}, timeout=3
    )
    rows = {(row["set"], row["algo"]): row for row in results.summary}
    for candidate, (status, words) in candidates.items():
        easy, hard = rows["easy", candidate.name], rows["hard", candidate.name]
        assert (easy["status"], easy["mean_bins"], easy["mean_rank"]) == ("ok", rows["easy", "bf"]["mean_bins"], 4)
        assert hard["status"] == status and (words is None or words in hard["cause"] and hard["excess"] is None)
    assert rows["hard", "bf"]["mean_rank"] == 1.5 and "hangs: timeout" in str(results)
    assert [(row["algo"], row["versus"]) for row in results.pairs if row["set"] == "hard"] == [("bf", "fine")]
    assert multiprocessing.active_children() == []


class Counting:
    seen: ClassVar = []

    def __call__(self, item, bins):
        self.seen.append(item)
        return -abs(bins - item - len(self.seen) % 41)


def test_chance_and_state_repeat_on_any_number_of_workers():
    candidates = [
        from_source("numpy", "return np.random.random(len(bins)) - bins / 50"),
        from_source("python", "return -abs(bins - item - random.randrange(30))"),
        from_source("state", "seen.append(item)\n    return -abs(bins - item - len(seen) % 41)"),
        pb.priority("class", Counting()),
    ]
    sets, before = {"same": generated(1, 200) * 8}, np.random.get_state()[1].tobytes()
    runs = [
        pb.compare(candidates, sets, workers=workers, seed=seed).instances for workers, seed in ((1, 0), (4, 0), (4, 1))
    ]
    assert runs[0] == runs[1] != runs[2] and before == np.random.get_state()[1].tobytes()
    distinct = pd.DataFrame(runs[0]).groupby("algo").bins.nunique()
    assert distinct["numpy"] > 1 and distinct["python"] > 1 and distinct["state"] == distinct["class"] == 1


def test_an_order_that_is_no_order_of_arrival_is_shuffled_unless_it_is_kept():
    [(sizes, _)] = generated(1, 400)
    sets = {"sets": [(np.sort(sizes)[::-1], 150), (sizes, 150)]}
    algorithms = ["ffd", "ff", pb.priority("first", lambda item, bins: 0 * bins)]
    ffd = pb.pack(sizes, 150, "ffd").bin_count
    for keep_order in (False, True):
        rows = pd.DataFrame(pb.compare(algorithms, sets, keep_order=keep_order).instances)
        bins = rows.pivot(index="position", columns="algo", values="bins")
        assert bins["ff"].tolist() == bins["first"].tolist() and bins["ff"][1] == pb.pack(sizes, 150, "ff").bin_count
        assert (bins["ff"][0] == ffd) == keep_order and bins["ffd"][0] == ffd


def test_it_runs_within_a_pools_worker():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        results = pool.apply(pb.compare, (pb.priority("mine", funsearch_weibull), {"own": generated(2)}))
    assert results.summary[0]["status"] == "ok"


def test_vectors_files_and_the_exact_bound(tmp_path):
    (tmp_path / "one.txt").write_text("6\n10\n5\n4\n4\n3\n2\n2\n")
    jobs = pb.generate("uniform", 40, 100, dimensions=3)
    mine = pb.priority("mine", lambda item, bins: -bins)
    results = pb.compare(["ffd", "dot", mine], {"jobs": [(jobs, [100] * 3)], "read": pb.read(tmp_path / "one.txt")})
    assert [row["status"] for row in results.summary] == ["ok", "ok", "error", "ok", "ok", "ok"]
    assert "several dimensions" in results.summary[2]["cause"] and mine.method == "calls"
    assert [row["bins"] for row in results.instances[:2]] == [
        pb.pack(jobs, [100] * 3, a).bin_count for a in ("ffd", "dot")
    ]
    assert [row["bound"] for row in results.summary] == ["estimate"] * 3 + ["exact"] * 3
    by_dimension = max(pb.solve(sizes, 100).lower_bound for sizes in jobs.T)
    assert by_dimension - 1 <= results.instances[0]["lower_bound"] <= results.instances[0]["best_bins"]

    results = pb.compare(
        "ffd", {"folder": tmp_path, "thirds": [([4, 4, 4, 4, 4], 10)]}, bound="exact", out=tmp_path / "out"
    )
    assert [(row["bins"], row["lower_bound"], row["best_bins"]) for row in results.instances] == [(3, 2, 2), (3, 3, 3)]
    assert pd.read_csv(tmp_path / "out/summary.csv").excess.tolist() == [0.5, 0.0]


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"sets": generated(1)}, "a dict of each set"),
        ({"sets": {}}, "at least one set"),
        ({"sets": {"a": []}}, "'a' has no instances"),
        ({"sets": {"a": [[1, 2, 3]]}}, "set 'a', instance 0: an instance is a pair"),
        ({"sets": {"a": [([1], 9), ([10], 9)]}}, "set 'a', instance 1"),
        ({"sets": {"a": "absent"}}, "absent"),
        ({"sets": {"a": [([[1, 1]], [2, 2])]}, "bound": "lp"}, "several dimensions"),
        ({"algo": ["bf", funsearch_weibull]}, "`priority` returns"),
        ({"algo": "best"}, "unknown algorithm"),
        ({"bound": "grid"}, "needs a distribution"),
        ({"timeout": 0}, "timeout must be positive"),
        ({"workers": 0}, "workers"),
        ({"force": True}, "needs `out`"),
    ],
)
def test_bad_input_is_named(keywords, words):
    with pytest.raises(ValueError, match=words):
        pb.compare(**{"algo": "bf", "sets": {"a": generated(1)}} | keywords)
