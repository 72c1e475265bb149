"""A good function gets no bad status from the way in which `compare` runs it."""

import multiprocessing
import os
import subprocess
import sys
import threading
import time
import types

import pytest

import packbench as pb
from packbench import _launch, _workers

ONE = {"one": [([5, 7, 3], 10)]}
UNGUARDED = """
import numpy as np, packbench as pb, polars as pl
import late, settings

def function(item, bins):
    from late import ONE
    scores = ONE * pl.DataFrame({"room": bins}).lazy().select(item - pl.col("room")).collect().to_series().to_numpy()
    return scores * settings.SIGN * settings.unit()

settings.SIGN = settings.UNIT = late.ONE = 1
function(1, np.arange(3))
print([(row["status"], row["mean_bins"]) for row in pb.compare(pb.priority("f", function), {"a": [([5, 7, 3], 10)]}).summary])
"""


def test_a_script_may_use_polars_and_needs_no_guard(tmp_path):
    (tmp_path / "settings.py").write_text("SIGN, UNIT = -1, 0\ndef unit(): return 1 / UNIT")
    (tmp_path / "late.py").write_text("ONE = None")
    (tmp_path / "script.py").write_text(UNGUARDED)
    assert subprocess.check_output([sys.executable, "script.py"], cwd=tmp_path, text=True) == "[('ok', 2.0)]\n"


@pytest.mark.skipif(not _launch.CAN_FORK, reason="it forks")
def test_it_forks_for_numpy_alone_and_for_what_cannot_be_pickled():
    lock = threading.Lock()

    def with_polars(item, bins):
        import polars

        return -polars.Series(bins).to_numpy()

    functions = [lambda item, bins: -bins, with_polars, lambda item, bins: lock and with_polars(item, bins)]
    parcels = [_launch.parcel_of(pb.priority("f", function)) for function in functions]
    assert [isinstance(parcel, bytes) for parcel in parcels] == [False, True, False]


@pytest.mark.skipif(not _launch.CAN_FORK, reason="it forks")
def test_a_worker_that_dies_leaving_a_child_is_an_error():
    def function(item, bins):
        if os.fork() == 0:
            time.sleep(1000)
        os._exit(7)

    [row] = pb.compare(pb.priority("f", function), ONE).summary
    assert row["status"] == "error" and "status 7" in row["cause"]


def test_the_time_for_which_it_was_stopped_does_not_count(monkeypatch):
    lost = 0
    true_wait = _workers.wait

    def stopped_while_waiting(*arguments):
        nonlocal lost
        lost += 3600
        return true_wait(*arguments)

    monkeypatch.setattr(_workers, "wait", stopped_while_waiting)
    monkeypatch.setattr(_workers, "time", types.SimpleNamespace(monotonic=lambda: time.monotonic() + lost))
    assert pb.compare(pb.priority("f", lambda item, bins: -bins), ONE, timeout=1000).summary[0]["status"] == "ok"


def test_no_wait_has_more_handles_than_windows_takes(monkeypatch):
    counts = []
    monkeypatch.setattr(_workers, "wait", lambda group, seconds: counts.append(len(group)) or group[-1:])
    assert _workers._ready(list(range(130))) == [62, 125, 129] and counts == [63, 63, 4]


@pytest.mark.parametrize(("text", "shown"), [("caf\udce9", "caf\\udce9"), ("a `b` " * 10**6, "a `b` a")], ids=range(2))
def test_any_text_of_an_exception_costs_only_its_row(text, shown):
    def function(item, bins):
        raise ValueError(text)

    good, bad = pb.compare(["bf", pb.priority("f", function)], ONE).summary
    assert (good["status"], bad["status"]) == ("ok", "error")
    assert shown in bad["cause"] and len(bad["cause"]) < 1100 and multiprocessing.active_children() == []
