#!/usr/bin/env python3
"""Every link's detour: the distance between its two ends once it is closed, in each direction that it has.

All get the same graph of a map's junctions, as OSMnx would simplify it. Byway does every link, on one thread. NetworkX,
igraph and SciPy do a random sample, which must agree with Byway, and their time is scaled up. Times are CPU times.
"""

import argparse
import collections
import math
import random
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import byway
import h5py
import igraph
import networkx
import numpy as np
import pandas
import scipy.sparse.csgraph

Arcs = dict[tuple[int, int], float]
Detour = Callable[[int, int], float]


def read_segments(labels: Path) -> list[tuple[int, int, int]]:
    with h5py.File(labels) as file:
        first, heads, weights = (file[f"graph/{name}"][:] for name in ("first_out", "head", "weight"))
    return list(zip(np.repeat(np.arange(len(first) - 1), np.diff(first)).tolist(), heads.tolist(), weights.tolist()))


def join_segments(segments: list[tuple[int, int, int]]) -> Arcs:
    """The lightest arc from junction to junction, with those numbered from 0."""
    leaving, entering = collections.defaultdict(list), collections.defaultdict(list)
    for tail, head, weight in segments:
        leaving[tail].append((head, weight))
        entering[head].append(tail)
    passed = {node for node, out in leaving.items() if len(out) == len(entering[node])
              and len(out) == len({head for head, _ in out}) == len(set(entering[node]))
              and len({*entering[node], *(head for head, _ in out)} - {node}) == 2 and node not in entering[node]}
    number: dict[int, int] = {}
    arcs: Arcs = {}
    for start, node, length in (segment for segment in segments if segment[0] not in passed):
        last = start
        while node in passed:
            head, weight = next(arc for arc in leaving[node] if arc[0] != last)
            last, node, length = node, head, length + weight
        if node != start:
            ends = number.setdefault(start, len(number)), number.setdefault(node, len(number))
            arcs[ends] = min(arcs.get(ends, math.inf), max(length, 1))  # To SciPy, a weight of 0 is no arc.
    return arcs


def with_networkx(arcs: Arcs) -> Detour:
    graph = networkx.DiGraph((u, v, {"weight": weight}) for (u, v), weight in arcs.items())

    def detour(u: int, v: int) -> float:
        graph.remove_edge(u, v)
        try:
            return float(networkx.bidirectional_dijkstra(graph, u, v)[0])
        except networkx.NetworkXNoPath:
            return math.inf
        finally:
            graph.add_edge(u, v, weight=arcs[u, v])
    return detour


def with_igraph(arcs: Arcs) -> Detour:
    graph = igraph.Graph(list(arcs), directed=True)
    weights = list(map(float, arcs.values()))

    def detour(u: int, v: int) -> float:
        edge = graph.get_eid(u, v)
        weights[edge] = math.inf
        length: float = graph.distances(u, v, weights)[0][0]
        weights[edge] = float(arcs[u, v])
        return length
    return detour


def with_scipy(arcs: Arcs) -> Detour:
    """Its search takes no target, so it first tries within a limit, and is spared the dead ends."""
    count = max(max(ends) for ends in arcs) + 1
    matrix = scipy.sparse.csr_matrix((list(arcs.values()), tuple(zip(*arcs))), (count, count), float)
    entering = np.bincount(matrix.indices, minlength=count)
    usual = float(np.median(matrix.data))

    def detour(u: int, v: int) -> float:
        at = matrix.indptr[u] + matrix.indices[matrix.indptr[u]:matrix.indptr[u + 1]].tolist().index(v)
        matrix.data[at] = math.inf
        is_dead_end = matrix.indptr[u + 1] - matrix.indptr[u] == 1 or entering[v] == 1
        length = math.inf
        for limit in () if is_dead_end else (30 * usual, math.inf):
            length = float(scipy.sparse.csgraph.dijkstra(matrix, indices=u, limit=limit)[v])
            if length < math.inf:
                break
        matrix.data[at] = arcs[u, v]
        return length
    return detour


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", help="such as porto.osm.pbf")
    parser.add_argument("--seconds", type=float, default=8, help="for each of the samples")
    arguments = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder:
        arcs = join_segments(read_segments(byway.build(arguments.map, f"{folder}/map.h5", format_version=1).path))
        table = pandas.DataFrame([(*ends, weight) for ends, weight in arcs.items()], columns=["u", "v", "length"])
        start = time.process_time()
        labels = byway.build(table, f"{folder}/junctions.h5", threads=1)
        built = time.process_time()
        ranking = labels.critical(geometry=False, threads=1)
        done = time.process_time()
    links = list(zip(ranking["from"], ranking["to"], ranking["after"], ranking["pairs_cut_off"]))
    assert len(links) == len({frozenset(ends) for ends in arcs})
    print(f"{len(labels)} junctions and {len(links)} links")
    print(f"{'Byway':10}{done - start:9.2f} s for all, of which {built - start:.2f} s build the labels")

    random.Random(1).shuffle(links)
    for name, prepare in ("NetworkX", with_networkx), ("igraph", with_igraph), ("SciPy", with_scipy):
        detour = prepare(arcs)
        began, count = time.process_time(), 0
        while count < len(links) and time.process_time() - began < arguments.seconds:
            u, v, after, cut_off = links[count]
            lengths = [detour(*ends) for ends in ((u, v), (v, u)) if ends in arcs]
            assert after in lengths and lengths.count(math.inf) == cut_off, (name, links[count], lengths)
            count += 1
        whole = (time.process_time() - began) * len(links) / count
        print(f"{name:10}{whole:9.2f} s, from a sample of {count}: {whole / (done - start):.1f} times Byway's")


if __name__ == "__main__":
    main()
