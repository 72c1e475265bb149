"""Published heuristics from their descriptions, and the plain NumPy loops that packbench is compared with."""

import numpy as np

import packbench as pb


def funsearch_or(size, rooms):
    steps = np.searchsorted([2, 3, 5, 7, 9, 12, 15, 21], rooms - size)
    return np.array([4, 3, 2, 1, 0.9, 0.95, 0.97, 0.98, 0.99])[steps]


def funsearch_weibull(size, rooms):
    gain = (rooms - rooms.max()) ** 2 / size + rooms**2 / size**2 + rooms**2 / size**3
    return np.diff(np.where(rooms > size, -gain, gain), prepend=0)


def eoh(size, rooms):
    gap = rooms - size
    grown = np.exp(gap)
    return rooms / ((grown + 0.7) * grown) + (1 - gap / rooms) * np.sqrt(gap) + np.where(gap > 3 * size, 0.8, 0.3)


def ab(kind, a, b, capacity):
    def score(size, rooms):
        gap = rooms - size
        if kind == "wf":
            loose = np.where(gap <= b, -2, np.where(rooms == capacity, -1, -1 / gap))
        else:
            loose = np.where(gap < b, -2, 1 if kind == "ff" else 1 / gap)
        return np.where(gap <= a, capacity - rooms + 1, loose)

    return score


def published(capacity):
    return [
        pb.scored("fs-or", funsearch_or),
        pb.priority("fs-weibull", funsearch_weibull),
        pb.scored("eoh", eoh),
        pb.scored("own-ab-ff", ab("ff", 5, 24, capacity)),
        pb.scored("own-ab-bf", ab("bf", 5, 24, capacity)),
        pb.scored("own-ab-wf", ab("wf", 1, 21, capacity)),
    ]


def plain_loop(function, sizes, capacity, k=None, all_bins=False):
    """Each item's bin, numbered by first use. The candidates include one empty bin, or all of them."""
    rooms, items = np.full(len(sizes), capacity), np.zeros(len(sizes), dtype=int)
    numbers, assignment = {}, []
    for size in sizes:
        end = len(sizes) if all_bins else len(numbers) + 1
        fitting = np.nonzero((rooms[:end] >= size) & (items[:end] < (k or len(sizes))))[0]
        chosen = fitting[np.argmax(function(size, rooms[fitting]))]
        rooms[chosen] -= int(size)
        items[chosen] += 1
        assignment.append(numbers.setdefault(chosen, len(numbers)))
    return assignment
