"""Which cameras are fitted together, and on which frame pairs."""

import heapq
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from .._arrays import AnyArray

MOST_CAMERAS = 128  # RAYGEM_MOST_CALIBRATED_CAMERAS

# A fit settles up to so many cameras. A few more take part so that those at its edge have pairs.
_SETTLED_CAMERAS, _HELPING_CAMERAS, _FEWEST_HELPING_RIGS = 24, 8, 2
# It takes so many frame pairs, or so many for each rig if that is more.
_FITTED_PAIRS, _PAIRS_FOR_A_RIG = 24, 4
_FEWEST_MATCHES, FITTED_MATCHES = 20, 200
# The quick test takes one pair and one match in so many, but at least a few.
_PAIRS_FOR_A_SCREENED, _MATCHES_FOR_A_SCREENED = 10, 20
_FEWEST_SCREENED_PAIRS, _FEWEST_SCREENED_MATCHES = 5, 64
# The pairs with most matches have moved least, and so tell little, while those with fewest are
# often false. So pairs are drawn from all that have this share of the best one's matches.
_STRONG_SHARE = 0.5
_WIDE_SHARE = 0.1  # those from this share up to that one are the wide pairs
_GOLDEN_SECTION = (5**0.5 - 1) / 2


class Links(NamedTuple):
    """A row for each frame pair."""

    rigs: AnyArray
    """Shape (n, 2)."""
    match_counts: AnyArray
    same_frame: AnyArray


class Neighbourhood(NamedTuple):
    rigs: list[int]
    settled: int
    """The fit is for so many of the first rigs. The others only lend their images."""
    screened_pairs: list[int]
    """Those for the quick test, which include every settled rig."""
    screened_matches: int
    further_pairs: Iterator[int]
    wide_pairs: list[int]
    """For a camera that only has pairs with itself: some that have moved further than those."""

    def widened(self) -> "Neighbourhood":
        """The plan that takes the wide pairs in place of the others."""
        count, pairs = len(self.screened_pairs), self.wide_pairs
        return self._replace(screened_pairs=pairs[:count], further_pairs=iter(pairs[count:]))


class _Edge(NamedTuple):
    pair: int
    other: int
    """The rig at its far end."""
    match_count: int
    same_frame: bool


class _Graph:
    """Each rig's frame pairs, from the most matches down."""

    def __init__(self, links: Links, rig_count: int) -> None:
        useful = np.flatnonzero(links.match_counts >= _FEWEST_MATCHES)
        useful = useful[np.argsort(-links.match_counts[useful], kind="stable")]
        ends = links.rigs[useful]
        is_listed = np.column_stack([np.ones(len(ends), bool), ends[:, 0] != ends[:, 1]])
        owners = ends[is_listed]
        order = np.argsort(owners, kind="stable")
        pairs = np.repeat(useful, is_listed.sum(axis=1))[order]
        others = ends[:, ::-1][is_listed][order]
        self._edges = np.column_stack(
            [pairs, others, links.match_counts[pairs], links.same_frame[pairs]]
        )
        self._starts = np.searchsorted(owners[order], np.arange(rig_count + 1)).tolist()

    def neighbours(self, rig: int) -> list[int]:
        others: list[int] = self._edges[self._starts[rig] : self._starts[rig + 1], 1].tolist()
        return others

    def edges(self, rig: int) -> list[_Edge]:
        return list(
            map(_Edge._make, self._edges[self._starts[rig] : self._starts[rig + 1]].tolist())
        )


def _grow(
    graph: _Graph, sizes: Sequence[int], is_settled: list[bool], seed: int
) -> tuple[dict[int, list[_Edge]], list[int]]:
    """Follows the strongest pairs from a rig: the rigs to settle with their edges, and helpers."""
    own: dict[int, list[_Edge]] = {}
    helping: list[int] = []
    frontier, seen = [(0, seed)], set[int]()
    own_cameras = helping_cameras = 0

    def is_stranded(rig: int) -> bool:
        """It would be left for a fit of its own."""
        return all(is_settled[other] or other in own for other in graph.neighbours(rig))

    while frontier:
        _, rig = heapq.heappop(frontier)
        is_new = rig not in seen
        seen.add(rig)
        if not is_new or own_cameras + helping_cameras + sizes[rig] > MOST_CAMERAS:
            continue
        if not is_settled[rig] and (own_cameras < _SETTLED_CAMERAS or is_stranded(rig)):
            own[rig] = graph.edges(rig)
            own_cameras += sizes[rig]
            outwards = (edge for edge in own[rig] if edge.other not in seen)
            for edge in islice(outwards, 2 * _SETTLED_CAMERAS):
                heapq.heappush(frontier, (-edge.match_count, edge.other))
        elif helping_cameras < _HELPING_CAMERAS or len(helping) < _FEWEST_HELPING_RIGS:
            helping.append(rig)
            helping_cameras += sizes[rig]
    return own, helping


@cache
def _scattered(count: int) -> list[int]:
    """The numbers below `count` in an order of low discrepancy."""
    order: list[int] = (np.arange(count) * _GOLDEN_SECTION % 1).argsort().argsort().tolist()
    return order


def _spread(edges: list[_Edge], most: int) -> Iterator[_Edge]:
    """A sample of the strong ones, and then the others."""
    strong = sum(edge.match_count >= _STRONG_SHARE * edges[0].match_count for edge in edges)
    taken = min(strong, most)
    yield from (edges[rank * strong // taken] for rank in _scattered(taken))
    yield from edges[strong:]


def _candidates(edges: list[_Edge], members: set[int], most: int) -> Iterator[_Edge]:
    """Every third is a pair within one frame, if the rig has those."""
    within = _spread([edge for edge in edges if edge.same_frame], most)
    between = [edge for edge in edges if not edge.same_frame and edge.other in members]
    for index, edge in enumerate(_spread(between, most)):
        yield edge
        yield from islice(within, 1 - index % 2)
    yield from within


def _choose_pairs(own: dict[int, list[_Edge]], members: set[int]) -> Iterator[tuple[int, bool]]:
    """The rig that has fewest so far takes the next. With each pair: whether it is its first."""
    most = max(_FITTED_PAIRS, _PAIRS_FOR_A_RIG * len(own))
    queues = {rig: _candidates(edges, members, most) for rig, edges in own.items()}
    counts = dict.fromkeys(own, 0)
    chosen: set[int] = set()
    while counts and len(chosen) < most:
        rig = min(counts, key=counts.__getitem__)
        edge = next((edge for edge in queues[rig] if edge.pair not in chosen), None)
        if edge is None:
            del counts[rig]
            continue
        chosen.add(edge.pair)
        yield edge.pair, counts[rig] == 0
        for end in counts.keys() & {rig, edge.other}:
            counts[end] += 1


def _wide_pairs(edges: list[_Edge]) -> list[int]:
    """A sample of those below the strong ones, if there are enough."""
    wide = [
        e.pair for e in edges if _WIDE_SHARE <= e.match_count / edges[0].match_count < _STRONG_SHARE
    ]
    taken = min(len(wide), _FITTED_PAIRS) if len(wide) >= _FEWEST_SCREENED_PAIRS else 0
    return [wide[-1 - rank * len(wide) // taken] for rank in _scattered(taken)]


def _plan(own: dict[int, list[_Edge]], helping: list[int], rig_size: int) -> Neighbourhood:
    """The quick test takes as many pairs and matches as cost little beside estimating all poses.

    Its limit on matches holds for each two images, of which a rig's frame pair has many.
    """
    match_counts = {edge.pair: edge.match_count for edges in own.values() for edge in edges}
    affordable = min(len(match_counts) // _PAIRS_FOR_A_SCREENED, _FITTED_PAIRS // rig_size)
    wanted = max(affordable, _FEWEST_SCREENED_PAIRS)
    choices = _choose_pairs(own, {*own, *helping})
    screened: list[int] = []
    further: list[int] = []
    for pair, is_first in choices:
        (screened if is_first or len(screened) < wanted else further).append(pair)
        if further:
            break
    matches = sum(match_counts.values()) // (_MATCHES_FOR_A_SCREENED * max(len(screened), 1))
    rigs = [*own, *helping]
    return Neighbourhood(
        rigs,
        len(own),
        screened,
        max(min(matches, FITTED_MATCHES) // rig_size, _FEWEST_SCREENED_MATCHES),
        chain(further, (pair for pair, _ in choices)),
        _wide_pairs(own[rigs[0]]) if len(rigs) == rig_size == 1 else [],
    )


def neighbourhoods(links: Links, sizes: Sequence[int]) -> Iterator[Neighbourhood]:
    """Settles each rig once, unless it has more cameras than a fit can take."""
    graph = _Graph(links, len(sizes))
    is_settled = [size > MOST_CAMERAS for size in sizes]
    for seed in range(len(sizes)):
        if not is_settled[seed]:
            own, helping = _grow(graph, sizes, is_settled, seed)
            yield _plan(own, helping, sizes[seed])
            for rig in own:
                is_settled[rig] = True
