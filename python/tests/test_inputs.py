"""Tables and other containers are read as they are meant, or refused."""

import collections
import math
import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import packbench as pb

JOBS = {"cpu": [4, 4, 4], "mem": [1, 1, 1]}
TABLES = [
    pd.DataFrame(JOBS),
    pl.DataFrame(JOBS),
    pa.table(JOBS),
    pd.DataFrame(JOBS).to_records(index=False),
    pd.DataFrame(JOBS).to_dict("records"),
    list(pd.DataFrame(JOBS).itertuples(index=False)),
    [pd.Series({"cpu": 4, "mem": 1}), pd.Series({"mem": 1, "cpu": 4}), pd.Series({"mem": 1, "cpu": 4})],
]


@pytest.mark.parametrize("jobs", TABLES)
def test_named_capacities_go_to_the_columns_of_their_names(jobs):
    named = [pd.Series({"mem": 64, "cpu": 8}), {"mem": 64, "cpu": 8}, collections.namedtuple("Node", "mem cpu")(64, 8)]
    for capacity in [*named, pd.Series([8, 64]), [8, 64]]:
        assert pb.pack(jobs, capacity).bin_count == 2
    with pytest.raises(ValueError, match=r"capacities are for \['ram', 'cpu'\], but the sizes have the columns"):
        pb.pack(jobs, {"ram": 64, "cpu": 8})


def test_capacities_for_columns_without_names():
    assert pb.pack([[4, 1]] * 3, pd.Series({1: 64, 0: 8})).bin_count == 2
    with pytest.raises(ValueError, match="no named columns"):
        pb.pack([[4, 1]] * 3, {"mem": 64, "cpu": 8})
    with pytest.warns(pb.Note, match="left out"):
        assert pb.pack([[4, 0]] * 3, [8, 0]).bin_count == 2
    with pytest.raises(ValueError, match="must be positive"):
        pb.pack([[4, 1]], [8, 0])


def test_read_takes_named_capacities_and_pandas_way_to_say_header(tmp_path):
    (tmp_path / "jobs.csv").write_text("cpu,mem\n4,1\n")
    for column in (None, ["mem", "cpu"], ["cpu", "mem"]):
        [jobs] = pb.read(tmp_path / "jobs.csv", pd.Series({"mem": 64, "cpu": 8}), column=column)
        assert dict(zip(jobs.capacity, jobs.sizes[0])) == {8: 4, 64: 1}
    pd.Series([12, 30]).to_csv(tmp_path / "series.csv", index=False)
    assert pb.read(tmp_path / "series.csv", 50, header=True)[0].sizes.tolist() == [12, 30]
    assert pb.read(tmp_path / "series.csv", 50, header=False)[0].sizes.tolist() == [0, 12, 30]


@pytest.mark.parametrize("table", [pl.DataFrame, pa.table])
def test_each_column_keeps_its_type(table):
    assert pb.pack(table({"a": np.array([0.1, 0.2], np.float32), "b": [1, 2]}), [0.3, 10]).bin_count == 1
    assert pb.pack(table({"a": [0.5, 0.5], "b": [2**53 + 1, 1]}), [1, 2**53 + 1]).bin_count == 2
    with pytest.raises(ValueError, match="index 1"):
        pb.pack(table({"a": [1, None], "b": [1, 2]}), [3, 3])


def test_a_hugging_face_column_gives_its_items_in_order():
    whole = pytest.importorskip("datasets").Dataset.from_dict({"length": list(range(1, 50))})
    doubled = whole.with_transform(lambda rows: {"length": [2 * length for length in rows["length"]]})
    for data in (whole, whole.shuffle(seed=1), whole.select([7, 3, 3]), whole.select(range(5, 20)), doubled):
        assert pb.pack(data["length"], 100, "nf").bins() == pb.pack(list(data["length"]), 100, "nf").bins()


def test_keys_are_never_packed():
    with pytest.raises(ValueError, match="UserDict"):
        pb.pack(collections.UserDict({0: 7, 1: 7, 2: 7}), 10)
    with pytest.raises(ValueError, match="item 1"):
        pb.pack([[1, 2], {0: 7, 1: 7}], [10, 10])


def test_numpys_booleans_and_arrays_without_dimensions_count_as_their_values():
    assert pb.pack([np.array(6), 5, 4], np.array(10), k=np.array(1)).bin_count == 3
    assert pb.solve([6, 5, 4], np.array(10), time_limit=np.array(5.0)).bin_count == 2
    rows = pb.sweep(n=np.array(10), k=np.array(2), algo="mm", instances=5, dry_run=np.True_, force=np.False_).summary
    assert "core_seconds" in rows[0]


def test_polars_takes_many_rows_if_it_looks_at_all():
    rows = pb.sweep(n=20, k=[*range(2, 103), None], algo="bf", instances=10).summary
    assert pl.DataFrame(rows, infer_schema_length=None)["k"].to_list() == [*range(2, 103), math.inf]


BESIDE_AN_ARRAY = """
import resource, numpy as np, packbench as pb
untouched = np.zeros(2**29)
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2**29, resource.RLIM_INFINITY))
try:
    {}
except ValueError as error:
    print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
@pytest.mark.parametrize(
    "call",
    [
        'pb.sweep(n=3e7, algo=["ff", "wf"], instances=1, threads=1)',
        "pb.sweep(k=range(1, 81), seed=range(14), n=20, instances=2, threads=1)",
        'pb.pack(np.full(2 * 10**7, 60), 100, algo="ff")',
        'pb.pack(np.full((5 * 10**6, 4), 60, "u1"), [100] * 4, algo="nf")',
        "pb.solve(np.full(2 * 10**7, 60), 100)",
    ],
)
def test_too_much_for_a_ulimit_is_refused_beside_an_untouched_array(call):
    assert "ulimit leaves" in subprocess.check_output([sys.executable, "-c", BESIDE_AN_ARRAY.format(call)], text=True)


def test_memory_sets_the_limit_of_one_instance():
    sizes = np.full(10**6, 60)
    with pytest.raises(ValueError, match="`memory` leaves 42 MB"):
        pb.pack(sizes, 100, memory="40M")
    assert pb.pack(sizes, 100, memory="inf").bin_count == 10**6


def test_a_whole_float16_keeps_its_value():
    assert pb.pack(np.array([8192, 2], dtype=np.float16), 8192).bin_count == 2
