"""Seeded graphs, and NetworkX's answers on them."""

import math
import random
import subprocess
import sys
import textwrap
from pathlib import Path

import networkx as nx
from shapely.geometry import LineString

SOURCE = Path(__file__).resolve().parents[3]


def town(kind=nx.MultiDiGraph, name=lambda n: 10**10 + 7919 * n, side=7, seed=1):
    """A grid with gaps, one-way streets, parallel edges, a loop and a node without edges. Sums of weights are exact."""
    draw = random.Random(seed)
    graph = kind()
    graph.add_nodes_from(map(name, range(side * side + 1)))
    for n in range(side * side):
        for m in [n + 1] * (n % side < side - 1) + [n + side] * (n + side < side * side):
            for ends in draw.choices([(n, m), (m, n)], k=draw.choice([0, 2, 3, 3, 4])):
                graph.add_edge(*map(name, ends), length=draw.randrange(400) / 4)
    graph.add_edge(name(3), name(3), length=1)
    return graph


def on_the_map(graph, side=7):
    """As OSMnx gives it: with a system, points, and lines for some of the edges."""
    graph.graph["crs"] = "epsg:4326"
    for n, data in enumerate(graph.nodes.values()):
        data.update(x=-8.6 + n % side / 1000, y=41.1 + n // side / 1000)
    for u, v, data in graph.edges(data=True):
        (x1, y1), (x2, y2) = ((graph.nodes[n]["x"], graph.nodes[n]["y"]) for n in (u, v))
        if u == v or (u + v) % 3 == 0:
            data["geometry"] = LineString([(x1, y1), ((x1 + x2) / 2 + 1e-4, (y1 + y2) / 2 + 1e-4), (x2, y2)])
    return graph


def without(graph, closed):
    rest = graph.copy()
    rest.remove_nodes_from([item for item in closed if item in graph])
    for edge in (item for item in closed if item not in graph):
        while rest.has_edge(*edge):
            rest.remove_edge(*edge)
    return rest


def true_distances(graph, closed=()):
    """A function of the source and the target."""
    rows = dict(nx.all_pairs_dijkstra_path_length(without(graph, closed), weight="length"))
    return lambda source, target: rows.get(source, {}).get(target, math.inf)


def true_matrix(graph, closed=()):
    distance = true_distances(graph, closed)
    return [[distance(source, target) for target in graph] for source in graph]


def some_closures(graph, draw):
    edges = list(graph.edges)
    return [draw.choice(list(graph)), draw.choice(edges)[:2], *draw.sample(edges, 6)]


def run_python(script, *arguments):
    """In an interpreter of its own, which must end well. Returns what it printed."""
    result = subprocess.run([sys.executable, "-B", "-c", textwrap.dedent(script), *map(str, arguments)],
                            capture_output=True, text=True, timeout=300)
    assert result.returncode == 0, result.stderr
    return result.stdout
