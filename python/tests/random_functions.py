"""Writes random priority functions, from everything that the tracer knows."""

import random

import numpy as np

UNARY = (
    "abs np.exp np.log np.log1p np.sqrt np.tanh np.sin np.cos np.floor np.square np.cbrt np.arctan np.expm1 np.rint -"
)
REDUCTIONS = "np.mean np.sum np.std np.var np.min np.max np.median np.ptp max min sum len"
COMPARISONS = ["<", "<=", ">", ">=", "==", "!="]


class Writer:
    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.arrays = ["bins", "gap"]
        # Each function keeps to some kinds, or all would use places.
        self.has_reductions, self.has_order = self.rng.random() < 0.8, self.rng.random() < 0.4

    def pick(self, *makers):
        return self.rng.choice([maker for maker in makers if maker])()

    def word(self, words):
        return self.rng.choice(words.split() if isinstance(words, str) else words)

    def number(self, depth):
        if depth <= 0:
            return self.word("item item 0 1 2 3 7 20 0.5 0.1 2.5 1e-9 (-1) (-0.0) np.float64(3) np.inf bins.max()")
        return self.pick(
            lambda: self.number(0),
            lambda: f"({self.number(depth - 1)} {self.word('+ - * /')} {self.number(depth - 1)})",
            lambda: f"{self.word(UNARY)}({self.number(depth - 1)})",
            lambda: f"{self.word('max min')}({self.number(depth - 1)}, {self.number(0)})",
            *[self.has_reductions and (lambda: f"{self.word(REDUCTIONS)}({self.array(depth - 1)})")] * 3,
            self.has_reductions
            and (lambda: f"{self.word(REDUCTIONS)}({self.array(0)}[{self.mask(0)} | (bins == max(bins))])"),
            self.has_reductions
            and (lambda: f"np.percentile({self.array(depth - 1)}, {self.word('0 10 25 50 99.5 100')})"),
            self.has_reductions and (lambda: f"{self.word('np.sum np.count_nonzero any')}({self.mask(depth - 1)})"),
            self.has_reductions and (lambda: f"np.max({self.array(0)}[{self.mask(0)}], initial=2)"),
            lambda: f"{self.word('float int')}({self.number(depth - 1)})",
            self.has_order and (lambda: f"{self.array(0)}[{self.word(['0', '-1', 'np.argmin(gap)'])}]"),
            self.has_order and (lambda: f"{self.word('np.argmax np.argmin')}({self.array(depth - 1)})"),
        )

    def array(self, depth):
        if depth <= 0:
            return self.word(self.arrays)
        deeper = depth - 1
        return self.pick(
            lambda: f"({self.array(deeper)} {self.word('+ - * /')} {self.array(deeper)})",
            lambda: f"({self.array(deeper)} {self.word('+ - * /')} {self.number(depth)})",
            lambda: f"({self.number(depth)} {self.word('+ - * /')} {self.array(deeper)})",
            lambda: f"{self.word(UNARY)}({self.array(deeper)})",
            lambda: f"({self.array(deeper)} * 1.0) ** {self.word('2 3 0.5 1.5 -1 item')}",
            lambda: f"({self.array(deeper)}) ** {self.word('2 3')}",
            lambda: f"np.where({self.mask(deeper)}, {self.array(deeper)}, {self.number(deeper)})",
            lambda: f"{self.word('np.minimum np.maximum')}({self.array(deeper)}, {self.number(deeper)})",
            lambda: f"np.clip({self.array(deeper)}, 0, {self.number(0)})",
            lambda: f"({self.array(deeper)}).astype({self.word('int float')})",
            lambda: f"({self.mask(deeper)} * {self.number(deeper)})",
            lambda: f"({self.array(deeper)} + np.full(bins.shape, {self.number(deeper)}))",
            self.has_order and (lambda: f"np.roll({self.array(deeper)}, {self.word('1 -1 2')})"),
            self.has_order and (lambda: f"np.diff({self.array(deeper)}, prepend=0)"),
            self.has_order and (lambda: self.word(["np.arange(len(bins))", "np.arange(bins.size, 0, -1)"])),
            self.has_order and (lambda: f"({self.array(deeper)} / np.arange(1, len(bins) + 1))"),
        )

    def mask(self, depth):
        return self.pick(
            *[lambda: f"({self.array(depth)} {self.word(COMPARISONS)} {self.number(depth)})"] * 3,
            depth > 0 and (lambda: f"({self.mask(depth - 1)} {self.word('& | ^')} ~{self.mask(depth - 1)})"),
            lambda: f"{self.word('np.isfinite np.isnan np.isinf')}({self.array(depth)} / gap)",
        )

    def statement(self):
        name, other = self.word("a b"), self.word(self.arrays)
        return self.pick(
            lambda: f"{name} = {self.array(2)} * 1",
            lambda: f"{name} = {name} + {self.array(2)}",
            lambda: f"{name} {self.word('+= -= *=')} {self.word(['2', 'gap // 3', other])}",
            lambda: f"{name}[{self.mask(1)}] = {self.number(1)}",
            lambda: f"mask = {self.mask(1)}; {name}[mask] {self.word('= += *=')} {other}[mask] - 3",
            lambda: f"at = np.where({self.mask(1)})[0]; {name}[at] = {other}[at] * len(at)",
            lambda: f"if {self.number(1)} {self.word(COMPARISONS)} {self.number(1)}: {name} = {self.array(1)} * 1",
            lambda: f"if {self.word('np.any np.all')}({self.mask(1)}): {name} = -{name}",
            lambda: f"{name} = np.divide({other}, gap, out=np.zeros(len(bins)), where=gap > 0)",
            self.has_order and (lambda: f"{name}[1:] -= {self.word([name, other])}[:-1]"),
            self.has_order and (lambda: f"{name}[:-2] = {other}[2:]"),
            self.has_order and (lambda: f"{name}[1:-1] += {other}[:-2] * {other}[2:]"),
            self.has_order and (lambda: f"part = {name}[1:3]; part *= 2"),
            self.has_order and (lambda: f"{name}[np.argmin({other})] += 5"),
            self.has_order
            and (lambda: f"at = np.where({self.mask(1)})[0]; {name}[at[np.argmax({other}[at])] if len(at) else 0] = 9"),
        )


def random_function(seed):
    """A function, and its source."""
    writer = Writer(seed)
    lines = ["gap = bins - item", f"a = {writer.array(2)} * 1.0", f"b = {writer.array(1)} * 1"]
    writer.arrays += ["a", "b"]
    lines += [writer.statement() for _ in range(writer.rng.randrange(4))]
    lines.append("return " + writer.word(["a", "a + b", "a - gap", "item / bins + a / 50", "np.where(gap < 3, a, b)"]))
    source = "\n    ".join(["def f(item, bins):", *lines])
    scope = {"np": np}
    exec(source, scope)  # noqa: S102
    return scope["f"], source
