"""A function is known by its code and all that it reads, or else nothing of it is reused."""

import os
import subprocess
import sys
import types

import numpy as np
import pytest

import packbench as pb
from learned import plain_loop

SIZES = pb.generate("weibull:45:3", 1500, 100)
SOURCE = """
import collections, dataclasses, enum, functools, math, random
from fractions import Fraction
import numpy as np
import helpers

GAP, WEIGHTS, NAMES, RNG = 20, np.ones(9), {"a", "b", "c"}, np.random.default_rng()
Pair = collections.namedtuple("Pair", "low high")
PAIR, SHARE, UNUSED = Pair(1, 2), Fraction(1, 3), 0

class Mode(enum.Enum):
    TIGHT = 1

@functools.cache
def cached(item):
    return math.sqrt(item + 5)

each = np.vectorize(lambda room: room % 7, otypes=[float])

def closing(slope):
    return lambda gap, power=2: slope * gap**power

@dataclasses.dataclass
class Model:
    bias: float
    curve: object
    scale = 3

    @property
    def shift(self):
        return self.bias + 11

    def __call__(self, item, bins):
        import lazy
        from scipy import special
        noise = RNG.random() + random.random() + ("a" in NAMES) + ("a" in {"x", "y", "z"})
        parts = helpers.aim(bins) + lazy.OFFSET + cached(item) + each(bins) + PAIR.high + float(SHARE)
        return self.curve(bins - GAP) * WEIGHTS[4] + self.shift * self.scale + special.erf(parts) + noise + Mode.TIGHT.value

function = Model(0.5, closing(13))
"""
FILES = {"mine": SOURCE, "helpers": "LIMIT = 17\ndef aim(bins): return bins > LIMIT", "lazy": "OFFSET = 19"}
EDITS = [
    ("= 20,", "= 21,"),
    ("ones(9)", "zeros(9)"),
    ('"c"}', '"d"}'),
    ('"z"}', '"w"}'),
    ("Pair(1, 2)", "Pair(1, 3)"),
    ("low high", "high low"),
    ("(1, 3)", "(1, 4)"),
    ("TIGHT = 1", "TIGHT = 2"),
    ("item + 5", "item + 6"),
    ("math.sqrt", "math.log"),
    ("% 7", "% 8"),
    ("power=2", "power=3"),
    ("scale = 3", "scale = 4"),
    ("+ 11", "- 11"),
    ("0.5", "0.25"),
    ("(13)", "(14)"),
    ("= 17", "= 18"),
    ("bins > LIMIT", "bins < LIMIT"),
    ("= 19", "= 18"),
]
PRINT_DIGEST = "import mine, packbench as pb; print(pb.priority('f', mine.function)._digest())"


def write(folder, old="", new=""):
    assert any(old in text for text in FILES.values())
    folder.mkdir()
    for name, text in FILES.items():
        (folder / f"{name}.py").write_text(text.replace(old, new))
    return folder


def test_a_digest_is_the_same_in_each_process_and_place(tmp_path):
    folders = [write(tmp_path / "a"), write(tmp_path / "b", "\n@functools", "\n# A comment.\nUNUSED = 1\n@functools")]
    digests = {
        subprocess.check_output(
            [sys.executable, "-c", PRINT_DIGEST], cwd=folder, env=os.environ | {"PYTHONHASHSEED": str(seed)}, text=True
        )
        for seed, folder in enumerate(folders)
    }
    assert len(digests) == 1 and "None\n" not in digests


def test_each_edit_gives_another_digest(tmp_path, monkeypatch):
    digests = {}
    for number, edit in enumerate([("", ""), *EDITS]):
        with monkeypatch.context() as patch:
            patch.syspath_prepend(write(tmp_path / str(number), *edit))
            digest = pb.priority("f", __import__("mine").function)._digest()
            for name in FILES:
                del sys.modules[name]
        assert digest is not None and digest not in digests, (edit, digests.get(digest))
        digests[digest] = edit


def test_the_keywords_are_part_of_the_digest():
    def function(item, bins):
        return item - bins

    kinds = [pb.scored("f", function), pb.priority("f", function)]
    kinds += [pb.priority("f", function, pre_sorted=True), pb.priority("f", function, item_type=np.float64)]
    assert len({kind._digest() for kind in kinds}) == 4


@pytest.mark.parametrize(
    ("head", "read"),
    [
        ("import os", "int(os.environ['GAP'])"),
        ("from os import environ", "int(environ['GAP'])"),
        ("from time import time", "time()"),
        ("", "__import__('os').getpid()"),
        ("", "getattr(settings, 'G' + 'AP')"),
        ("", "settings.__dict__['GAP']"),
        ("", "globals()['GAP']"),
        ("", "eval('GAP')"),
        ("", "int(open('gap').read())"),
        ("import numpy as np", "np.load('gap.npy')"),
        ("from numpy import loadtxt as read", "read('gap')"),
        ("import pathlib; GAP = pathlib.Path('gap')", "int(GAP.read_text())"),
        ("import random; RNG = random.SystemRandom()", "RNG.random()"),
        ("import pandas", "pandas.Series([1]).sum()"),
        ("def gap():\n    import time\n    return time.time()", "gap()"),
        ("def gap():\n    from numpy import load\n    return load('gap.npy')", "gap()"),
        ("import numpy as np; gap = np.frompyfunc(lambda item: 1, 1, 1)", "gap(item)"),
    ],
)
def test_what_may_read_outside_has_no_digest(head, read):
    scope = {"settings": types.ModuleType("settings")}
    exec(f"{head}\ndef f(item, bins): return -abs(bins - {read})", scope)  # noqa: S102
    assert pb.priority("f", scope["f"])._digest() is None


def test_a_function_without_a_digest_does_not_resume(tmp_path):
    mine = pb.priority("mine", lambda item, bins: -bins * len(os.sep))
    pb.sweep(n=20, capacity=100, algo=mine, instances=3, out=tmp_path)
    with pytest.raises(ValueError, match="nothing shows it to be unchanged"):
        pb.sweep(n=20, capacity=100, algo=mine, instances=3, out=tmp_path)


def test_an_edit_that_only_long_instances_show_does_not_resume(tmp_path):
    def run(start):
        mine = pb.priority("mine", lambda item, bins: bins if len(bins) > start else -bins)
        return pb.sweep(n=2500, capacity=100, algo=mine, instances=2, out=tmp_path, bound="l1")

    assert run(2000).summary == run(2000).summary
    with pytest.raises(ValueError, match="another version of mine"):
        run(10**6)


@pytest.mark.parametrize("way", ["environ", "getattr", "file"])
def test_scored_keeps_no_table_of_a_value_from_outside(way, tmp_path, monkeypatch):
    settings = types.ModuleType("settings")
    name = "BELOW"
    read = {
        "environ": lambda: int(os.environ[name]),
        "getattr": lambda: getattr(settings, name),
        "file": lambda: int((tmp_path / name).read_text()),
    }[way]

    def function(item, bins):
        return np.where((bins - item > 2) & (bins - item < read()), -1000, item - bins)

    mine = pb.scored("mine", function)
    for below in (14, 15):
        monkeypatch.setenv(name, str(below))
        setattr(settings, name, below)
        (tmp_path / name).write_text(str(below))
        assert pb.pack(SIZES, 100, mine).assignment.tolist() == plain_loop(function, SIZES, 100)
