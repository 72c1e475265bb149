import re
from fractions import Fraction

import numpy as np
import pytest

import packbench as pb
from learned import eoh, funsearch_weibull, plain_loop


@pytest.mark.parametrize("seed", range(60))
def test_scored_gives_the_bins_of_a_plain_loop_on_a_random_table(seed):
    rng = np.random.default_rng(seed)
    capacity, k = [1, 7, 63, 64, 150, 4096, 4097, 10**9][seed % 8], [None, 2, 3][seed % 3]
    # Few distinct scores make many ties.
    table = rng.choice([*rng.normal(size=rng.choice([1, 3, 500])), -np.inf, np.inf, 0.0, -0.0], size=(151, 151))
    sizes = rng.integers(0, capacity // rng.choice([1, 3]) + 1, size=300)

    def score(size, rooms):
        return table[size % 151, rooms % 151]

    found = pb.pack(sizes, capacity, pb.scored("table", score), k)
    assert found.assignment.tolist() == plain_loop(score, sizes, capacity, k)
    order = np.argsort(-sizes, kind="stable")
    found = pb.pack(sizes, capacity, pb.scored("table", score, pre_sorted=True), k)
    assert found.assignment[order].tolist() == plain_loop(score, sizes[order], capacity, k)


@pytest.mark.parametrize("k", [None, 3])
@pytest.mark.parametrize("function", [funsearch_weibull, lambda size, bins: np.cos(size + np.arange(len(bins)) ** 2)])
def test_priority_gives_the_bins_of_funsearchs_loop(function, k):
    sizes = pb.generate("weibull:45:3", 400, 100)
    found = pb.pack(sizes, 100, pb.priority("mine", function), k)
    assert found.assignment.tolist() == plain_loop(function, sizes, 100, k, all_bins=True)
    assert found.bin_count == len(set(found.assignment.tolist()))


@pytest.mark.parametrize("capacity", [100, 2**62])
def test_large_integer_scores_keep_their_order(capacity):
    sizes = [capacity - 9, capacity - 8, capacity - 7, 7]
    found = pb.pack(sizes, capacity, pb.scored("tightest", lambda size, rooms: 2**62 - rooms))
    assert found.assignment.tolist() == [0, 1, 2, 2]


@pytest.mark.parametrize(
    "function",
    [
        funsearch_weibull,
        lambda size, rooms: rooms - rooms.mean(),
        lambda size, rooms: rooms / rooms.min(),
        lambda size, rooms: rooms < 0.5 * rooms.mean(),
        lambda size, rooms: (rooms == rooms.max()) & (np.arange(len(rooms)) != rooms.argmax()),
        lambda size, rooms: 10 * np.bincount(rooms)[rooms] * (rooms < rooms.max()) - rooms,
        lambda size, rooms: size - rooms if len(rooms) < 200 else rooms - size,
        lambda size, rooms: -np.arange(len(rooms)),
        lambda size, rooms: rooms - np.sort(rooms)[1],
        lambda size, rooms: np.random.default_rng().random(len(rooms)),
    ],
)
def test_scored_refuses_a_function_of_the_other_bins(function):
    with pytest.raises(ValueError, match="priority"):
        pb.scored("mine", function)


@pytest.mark.parametrize("capacity", [1000, 10**6])
def test_it_probes_again_at_the_real_capacity(capacity):
    sly = pb.scored("sly", lambda size, rooms: rooms - (rooms.mean() if size > 100 else 0))
    with pytest.raises(ValueError, match="priority"):
        pb.pack([capacity - 200, capacity - 210, capacity - 220, 101], capacity, sly)


@pytest.mark.parametrize("is_traced", [True, False])
def test_a_dependence_that_no_probe_shows_is_found_on_real_candidates(is_traced):
    def late(size, rooms):
        count = len(rooms) if is_traced else len(list(rooms))
        return size - rooms if count < 400 else rooms - size

    with pytest.raises(ValueError, match="priority"):
        pb.pack([60] * 1000 + [30, 20, 10] * 500, 100, pb.scored("late", late))


RNG = np.random.default_rng(0)
INNER, OUTER = RNG.normal(size=(2, 16)).astype("f4"), RNG.normal(size=16).astype("f4")


def network(size, rooms):
    return np.tanh((np.c_[np.full(len(rooms), size), rooms] / 100).astype("f4") @ INNER) @ OUTER


def only_if_any(size, rooms):
    scores = -1.0 * rooms
    if np.any(rooms - size < 3):
        scores[rooms - size < 3] = 5
    return scores


@pytest.mark.parametrize(
    "function",
    [
        network,
        only_if_any,
        lambda size, rooms: np.where(rooms == rooms.max(), -0.7, -(rooms - size) / rooms.max() * 4),
        lambda size, rooms: np.ma.masked_inside(size - rooms, -20, -4),
        lambda size, rooms: [Fraction(size, int(room)) % Fraction(1, 3) for room in rooms],
    ],
)
@pytest.mark.parametrize("capacity", [100, 5000])
def test_scored_accepts_what_depends_on_the_room_alone(function, capacity):
    sizes = pb.generate("weibull:45%:3", 400, capacity)
    found = pb.pack(sizes, capacity, pb.scored("mine", function))
    assert found.assignment.tolist() == plain_loop(function, sizes.tolist(), capacity)


def test_a_table_is_kept_for_the_next_call():
    calls = []

    def counted(size, rooms):
        calls.append(size)
        return size - rooms

    mine, sizes = pb.scored("mine", counted), pb.generate("uniform:20:100", 500, 150)
    pb.pack(sizes, 150, mine)
    at_first = len(calls)
    for _ in range(20):
        pb.pack(sizes, 150, mine)
    assert len(calls) < 2 * at_first and "audited" in mine.reason


@pytest.mark.parametrize("make", [pb.scored, pb.priority])
def test_decimals_are_refused_unless_the_function_is_scale_invariant(make):
    for algo in ("ab-bf", "funsearch-or", "funsearch-weibull", make("mine", eoh)):
        with pytest.raises(ValueError, match="whole sizes only"):
            pb.pack([20.01, 70], 150, algo)
        assert pb.pack([20.0, 70], 150, algo).bin_count == pb.pack([20, 70], 150, algo).bin_count
    sizes = pb.generate("uniform", 200, 1000) / 100
    tightest = make("tightest", lambda size, rooms: size - rooms, scale_invariant=True)
    assert pb.pack(sizes, 10, tightest).bins() == pb.pack(sizes, 10, "bf").bins()
    rows = pb.compare(["bf", tightest, make("mine", eoh)], {"own": [(sizes, 10)]}).summary
    assert rows[0]["mean_bins"] == rows[1]["mean_bins"] and "whole sizes only" in rows[2]["cause"]


@pytest.mark.parametrize("capacity", [10, 10_000])
def test_nan_is_an_error_for_scored_where_it_is_met(capacity):
    mine = pb.scored("mine", lambda size, rooms: np.where(rooms == 4, np.nan, 1.0))
    assert pb.pack([capacity - 5, 3], capacity, mine).bin_count == 1
    with pytest.raises(ValueError, match="mine scored NaN for size 3 and room 4"):
        pb.pack([capacity - 4, 3], capacity, mine)


def test_a_function_need_not_suit_sizes_that_never_come():
    partial = pb.scored("partial", lambda size, rooms: eoh(size, rooms) * (1 / size) * {5: 1, 6: 2}[size])
    assert pb.sweep("uniform:5:6", 10, 20, algo=partial, instances=5).summary[0]["instances"] == 5


class Boom(Exception):
    pass


@pytest.mark.parametrize("make", [pb.scored, pb.priority])
@pytest.mark.parametrize(
    "use",
    [
        lambda mine: pb.pack([3], 10, mine),
        lambda mine: pb.sweep(capacity=10, algo=["bf", mine], instances=1000),
        lambda mine: pb.hunt(mine, capacity=10, iterations=100),
    ],
)
def test_an_exception_reaches_the_caller_as_it_was(make, use):
    boom = Boom("no")

    def explode(size, rooms):
        raise boom

    with pytest.raises(Boom) as caught:
        use(make("mine", explode))
    assert caught.value is boom and caught.traceback[-1].name == "explode"


def test_a_checkpoint_knows_a_table_by_its_scores_and_any_other_function_by_its_code(tmp_path):
    def wary(size, rooms):
        return np.where((rooms - size > 5) & (rooms - size < 24), -1000, size - rooms)

    own = [pb.scored("a", wary), pb.priority("c", lambda size, rooms: -abs(rooms - size - rooms.mean()))]
    pb.sweep("uniform:20:100", 50, [150, 5000], algo=own, instances=3, out=tmp_path)
    table, *others = re.findall(r'"((?:table|code):.*)"', (tmp_path / "manifest.json").read_text())
    assert table == "table:online:ebac2c4859056ea6"
    assert others == [f"code:{heuristic._digest()}" for heuristic in (own[1], *own)]


def test_a_wrong_name_or_answer_is_named():
    for name, words in [("ffd", "already registered"), ("=x", "cannot name")]:
        with pytest.raises(ValueError, match=words):
            pb.scored(name, eoh)
    for answer, words in [([1, 2], "a score for each of"), (None, "real numbers"), ("best", "real numbers")]:
        with pytest.raises(ValueError, match=words):
            pb.pack([3], 10, pb.scored("mine", lambda size, rooms, answer=answer: answer))
    with pytest.raises(ValueError, match="below 2\\*\\*63"):
        pb.pack([3], 2**63, pb.scored("mine", eoh))


def test_a_hunt_is_certified_and_repeatable():
    tightest = pb.scored("tightest", lambda size, rooms: size - rooms)
    worst = pb.hunt(tightest, capacity=150, iterations=20_000)
    assert np.bincount(worst.planted.assignment, worst.sizes).max() <= worst.capacity == 150
    assert pb.pack(worst.sizes, 150, "bf").bin_count == worst.bins > 1.3 * worst.planted_bins
    assert np.array_equal(pb.hunt("bf", capacity=150, iterations=20_000, threads=1).sizes, worst.sizes)
