"""What needs a process of its own: signals, and a script as the command."""

import os
import signal
import subprocess
import sys
import threading

import pytest

import packbench as pb

HARD = 'pb.generate("triplets", 1500, 10**9), 10**9'
SCRIPT = """
import packbench as pb

def tightest(size, rooms):
    "Best Fit again."
    return size - rooms

def broken(size, rooms):
    raise KeyError("no such thing")

pb.main([pb.scored("tightest", tightest), pb.scored("broken", broken)])
"""


@pytest.mark.parametrize(
    "endless",
    [
        'pb.sweep(algo="mm", instances=1e15, out="out", progress=True)',
        'pb.sweep("triplets", 1500, 10**9, k=2, algo="mm", bound="exact", effort=1e9, items=1e15, progress=True)',
        'pb.sweep(n=10**6, capacity=10**6, algo=pb.priority("mine", lambda size, bins: -bins), progress=True)',
        f"pb.solve({HARD}, time_limit=1e6, progress=True)",
        "pb.hunt(seconds=1e6, progress=True)",
    ],
)
def test_long_work_shows_progress_and_ctrl_c_stops_it(tmp_path, endless):
    code = (
        "import signal, packbench as pb\nsignal.signal(signal.SIGINT, signal.default_int_handler)\n"
        f"try: {endless}\nexcept KeyboardInterrupt: print(pb.pack([1], 1).bin_count)"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code], cwd=tmp_path, **pipes) as child:
        try:
            assert child.stderr.read(1) == b"\r"
            child.send_signal(signal.SIGINT)
            assert (child.communicate(timeout=120)[0], child.returncode) == (b"1\n", 0)
        finally:
            child.kill()
    assert (tmp_path / "out/checkpoint.json").exists() == ("out=" in endless)


def test_other_threads_run_while_rust_works():
    """If a call kept the GIL, this thread could not run until that call was over."""
    sizes, ticks = pb.generate("uniform", 3 * 10**6, 10**9), 0
    started = threading.Event()
    worker = threading.Thread(target=lambda: (started.set(), pb.pack(sizes, 10**9, "bf")))
    interval = sys.getswitchinterval()
    # With this, the worker is never made to give the GIL up.
    sys.setswitchinterval(1000)
    try:
        worker.start()
        started.wait()
        while worker.is_alive():
            ticks += 1
            worker.join(0.001)
    finally:
        sys.setswitchinterval(interval)
    assert ticks > 1


@pytest.fixture
def script(tmp_path):
    (tmp_path / "my script.py").write_text(SCRIPT)
    (tmp_path / "plan.toml").write_text('[[sweep]]\nalgo = "bf,tightest"\ncapacity = 150\ninstances = 99\n')

    def run(words):
        command = [sys.executable, "my script.py", *words.split()]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)

    return run


def test_a_script_is_the_command(script):
    assert 'tightest,"online, unbounded",Best Fit again.' in script("list").stdout
    assert [script(f"run plan.toml --shard {shard}/2 --out shards/{shard}").returncode for shard in (0, 1)] == [0, 0]
    assert script("merge shards --out merged").stdout == script("run plan.toml").stdout != ""
    refused = script("sweep --n 0")
    assert refused.returncode == 2 and refused.stderr.startswith("error: ")
    failed = script("sweep --algo broken --capacity 9")
    assert failed.returncode == 1 and "generate --dist uniform" in failed.stderr and "in broken" in failed.stderr


def test_slurms_jobs_start_the_script(script, tmp_path):
    printed = script("slurm plan.toml --shards 1 --out out --print").stdout
    for job in [line for line in printed.splitlines() if line.startswith("exec ")]:
        subprocess.run(["sh", "-c", job], cwd="/", env={"SLURM_ARRAY_TASK_ID": "0"}, check=True)
    assert (tmp_path / "out/summary.csv").read_text() == script("run plan.toml").stdout


@pytest.mark.parametrize("start", [["-m", "mine"], ["mine"]])
def test_slurms_jobs_start_a_module_or_a_folder_from_anywhere(start, tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/__main__.py").write_text("import packbench as pb\npb.main()\n")
    (tmp_path / "plan.toml").write_text('[[sweep]]\nalgo = "mm"\ninstances = 5\n')
    slurm = ["slurm", "plan.toml", "--shards", "1", "--out", "out", "--print"]
    printed = subprocess.check_output([sys.executable, *start, *slurm], cwd=tmp_path, text=True)
    for job in [line for line in printed.splitlines() if line.startswith("exec ")]:
        subprocess.run(["sh", "-c", job], cwd="/", env={"SLURM_ARRAY_TASK_ID": "0"}, check=True)
    assert (tmp_path / "out/summary.csv").exists()

    without_file = [sys.executable, "-c", "import packbench as pb; pb.main()", *slurm]
    refused = subprocess.run(without_file, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert refused.returncode == 2 and "save it as a file" in refused.stderr


def test_the_commands_compare_gives_each_function_a_process(script, tmp_path):
    (tmp_path / "one.txt").write_text("3\n10\n5\n4\n6\n")
    compared = script("compare one.txt --algo broken,tightest,nf")
    statuses = [line.split(",")[3] for line in compared.stdout.splitlines()[1:]]
    assert (compared.returncode, statuses) == (1, ["error", "ok", "ok"]) and "KeyError" in compared.stderr


HEAD = """
import itertools, multiprocessing, os, signal, sys, threading, time
import packbench as pb
signal.signal(signal.SIGINT, signal.default_int_handler)
calls = itertools.count()

def acting(act):
    def function(item, bins):
        if next(calls) == 3000:
            act()
        return item - bins
    return pb.priority("mine", function)

def sending(number):
    return acting(lambda: os.kill(os.getpid(), number))

def watched(number):
    "Unlike the one above, this function does not reach `os`, so its run can be resumed."
    seen = []
    def watch():
        while len(seen) < 3000:
            time.sleep(0.01)
        os.kill(os.getpid(), number)
    threading.Thread(target=watch, daemon=True).start()
    return pb.priority("mine", lambda item, bins: seen.append(item) or item - bins)

def endless(item, bins):
    while True:
        pass

def late(*_):
    raise TimeoutError

def alarm(handler):
    signal.signal(signal.SIGALRM, handler)
    signal.setitimer(signal.ITIMER_REAL, 0.2)

def command(words, heuristic):
    sys.argv[1:] = words.split()
    pb.main(heuristic)

LONG = "sweep --algo mine --n 500 --capacity 1e6 --instances 1e6 --threads 4 --out out"
"""
# How each script must end. With PACKBENCH_RUNS, each runs that often.
STOPS = {
    "pb.sweep(algo=acting(lambda: {}[0]), n=500, capacity=10**6, threads=4)": (1, "KeyError"),
    "pb.sweep(algo=sending(signal.SIGINT), n=500, capacity=10**6, threads=4, out='out')": (
        -signal.SIGINT,
        "KeyboardInterrupt",
    ),
    "pb.sweep(algo=sending(signal.SIGTERM), n=500, capacity=10**6, threads=4)": (-signal.SIGTERM, ""),
    "command(LONG, sending(signal.SIGTERM))": (1, "it cannot be resumed"),
    "command(LONG, sending(signal.SIGINT))": (1, "it cannot be resumed"),
    "command(LONG, watched(signal.SIGTERM))": (1, "the same command resumes it"),
    "command(LONG, watched(signal.SIGINT))": (1, "the same command resumes it"),
    "alarm(late); pb.scored('f', endless)": (1, "TimeoutError"),
    "alarm(late); pb.pack([1] * 999, 9, pb.priority('f', endless))": (1, "TimeoutError"),
    "alarm(late); pb.sweep(capacity=9, algo=pb.priority('f', endless))": (1, "TimeoutError"),
    "alarm(late); pb.hunt(pb.priority('f', endless), capacity=9)": (1, "TimeoutError"),
    "alarm(signal.default_int_handler); pb.sweep(capacity=10**6, algo=pb.priority('f', endless))": (
        -signal.SIGINT,
        "KeyboardInterrupt",
    ),
    "alarm(signal.default_int_handler); pb.compare(pb.priority('f', endless), {'a': [([1], 9)]}, timeout=None)": (
        -signal.SIGINT,
        "KeyboardInterrupt",
    ),
    "try: command('sweep --instances 1', [])\nfinally: os.kill(os.getpid(), signal.SIGTERM); time.sleep(60)": (
        -signal.SIGTERM,
        "",
    ),
}


def run_script(tmp_path, code):
    # The pipes stay open for as long as any worker lives, so one that is left behind is a timeout.
    command = [sys.executable, "-c", HEAD + code]
    return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False, timeout=120)


@pytest.mark.parametrize("code", STOPS)
def test_it_stops_without_a_crash_or_a_hang(tmp_path, code):
    status, words = STOPS[code]
    for run in range(int(os.environ.get("PACKBENCH_RUNS", "2"))):
        folder = tmp_path / str(run)
        folder.mkdir()
        ended = run_script(folder, code)
        assert ended.returncode == status and words in ended.stderr, ended.stderr
        assert not (folder / "out/failed-instance.txt").exists()


def test_a_signal_ends_the_command_though_a_function_never_returns(tmp_path):
    code = "command(LONG, acting(lambda: (os.kill(os.getpid(), signal.SIGTERM), endless(0, 0))))"
    ended = run_script(tmp_path, code)
    assert ended.returncode == 1 and "stopped at" in ended.stderr and "Traceback" not in ended.stderr


def test_workers_end_with_a_parent_that_is_killed(tmp_path):
    code = """
def parricide(item, bins):
    os.kill(multiprocessing.parent_process().pid, signal.SIGKILL)
    sum(range(10**15)) if sys.platform == "linux" else endless(item, bins)
pb.compare(pb.priority("f", parricide), {"a": [([1], 9)]}, timeout=None)
"""
    assert run_script(tmp_path, code).returncode == -signal.SIGKILL


@pytest.mark.skipif(sys.platform == "win32", reason="it has no groups of processes")
def test_what_a_function_started_ends_with_its_timeout(tmp_path):
    code = """
mine = pb.priority("f", lambda item, bins: os.system("sleep 1000"))
print(pb.compare(mine, {"a": [([1], 9)]}, timeout=0.5).summary[0]["status"])
"""
    assert run_script(tmp_path, code).stdout == "timeout\n"


@pytest.mark.parametrize(
    "long",
    [
        "pb.sweep(dimensions=8, n=10**6, algo='dot', instances=2)",
        "pb.sweep(dimensions=8, n=10**6, algo='bf', instances=2, simd='off')",
        "pb.pack(pb.generate(n=10**6, dimensions=8), [10**6] * 8, 'ff')",
    ],
)
@pytest.mark.skipif(sys.platform != "linux", reason="it counts threads in /proc")
def test_no_thread_goes_on_with_a_long_vector_instance(tmp_path, long):
    """Each would take many minutes."""
    code = f"""
threads = len(os.listdir("/proc/self/task"))
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.alarm(3)
try: {long}
except KeyboardInterrupt:
    while len(os.listdir("/proc/self/task")) > threads: time.sleep(0.05)
    print("quiet")
"""
    assert run_script(tmp_path, code).stdout == "quiet\n"


@pytest.mark.skipif(sys.platform != "linux", reason="it forks")
def test_a_pool_that_was_forked_during_a_sweep_does_not_keep_its_lock(tmp_path):
    code = """
pools = []
mine = acting(lambda: pools.append(multiprocessing.get_context("fork").Pool(1)))
pb.sweep(algo=mine, n=500, capacity=10**6, instances=9, out="out")
print(len(pools), len(pb.sweep(algo="nf", instances=1, out="out", force=True).summary))
"""
    assert run_script(tmp_path, code).stdout == "1 1\n"
