"""Distances, batches, routes and live updates."""

import math
import random
from pathlib import Path

import byway
import geopandas
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from networks import some_closures, town, true_distances, true_matrix, without
from shapely.geometry import LineString, Point


def point_of(graph, node):
    return Point(graph.nodes[node]["x"], graph.nodes[node]["y"])


@pytest.mark.parametrize("name", [lambda n: n + 1, lambda n: 10**10 - n * n])
@pytest.mark.parametrize("count", [0, 1, 5, 3001])
def test_arrays_of_pairs(name, count):
    graph = town(name=name)
    labels = byway.build(graph, "town.h5")
    closed = some_closures(graph, random.Random(3))
    truth = true_distances(graph, closed)
    pairs = np.random.default_rng(4).choice(list(graph), (count, 2))
    expected = [truth(*pair) for pair in pairs]
    for form in np.asarray, pd.Series, list, lambda ids: ids.astype(float), lambda ids: ids.astype(str):
        found = labels.distances(form(pairs[:, 0]), form(pairs[:, 1]), closed, threads=3)
        assert found.dtype == np.float64 and found.tolist() == expected
    assert labels.distances(name(8), pairs[:, 1], closed).tolist() == [truth(name(8), t) for t in pairs[:, 1]]
    with pytest.raises(byway.QueryError, match="no vertex -3"):
        labels.distances([*pairs[:, 0].tolist(), -3], name(8))


def test_each_pair_may_have_closures_of_its_own(graph, labels):
    edges = list(graph.edges)[:40]
    hub = list(graph)[24]
    expected = [true_distances(graph, [hub, edge])(*edge[:2]) for edge in edges]
    sources, targets, _ = map(list, zip(*edges))
    flooded = labels.closing(hub)
    assert flooded.distances(sources, targets, each=edges).tolist() == expected
    assert flooded.distances(sources, targets).tolist() == list(map(true_distances(graph, [hub]), sources, targets))


def test_closures_add_up_and_leave_the_labels_as_they_were(graph, labels):
    first, second, third = (some_closures(graph, random.Random(seed)) for seed in range(3))
    found = labels.closing(first).closing(second).matrix(list(graph), closed=third)
    assert found.tolist() == true_matrix(graph, first + second + third)
    assert labels.matrix(list(graph)).tolist() == true_matrix(graph)


def test_a_slow_down_multiplies_the_weights(graph, labels):
    slowed = graph.copy()
    ends = sorted({edge[:2] for edge in graph.edges})[::3]
    for u, v in ends:
        for data in slowed[u][v].values():
            data["length"] *= 3
    assert labels.matrix(list(graph), closed=[f"slow:3:arc:{u}:{v}" for u, v in ends]).tolist() == true_matrix(slowed)


def test_a_polygon_closes_the_same_in_every_form(graph, labels):
    flood = Point(-8.5975, 41.1028).buffer(0.0009)
    wet = [(u, v, key) for u, v, key, line in graph.edges(keys=True, data="geometry")
           if flood.intersects(line or LineString([point_of(graph, u), point_of(graph, v)]))]
    layer = geopandas.GeoSeries([flood], crs=4326)
    layer.to_file("flood.geojson")
    layer.to_crs(3857).to_file("flood.gpkg")
    dry = [node for node in graph if not flood.intersects(point_of(graph, node))]
    truth = true_distances(graph, wet)
    expected = [[truth(source, target) for target in dry] for source in dry]
    assert expected != labels.matrix(dry).tolist()
    for closed in flood, [flood], layer, layer.to_crs(3857).to_frame("geometry"), "flood.geojson", [Path("flood.gpkg")]:
        assert labels.matrix(dry, closed=closed).tolist() == expected
        assert [labels.distance(dry[1], target, closed) for target in dry[-4:]] == expected[1][-4:]
    with pytest.warns(byway.InputWarning, match="closes"):
        labels.closing(Point(-8.59, 41.1).buffer(1e-6))


def test_a_point_is_a_place(graph, labels):
    nodes = sorted(max(nx.strongly_connected_components(graph), key=len))[::4]
    points = [point_of(graph, node) for node in nodes]
    expected = labels.matrix(nodes)
    for places in (points, [byway.Point(p.x, p.y) for p in points], [f"@{p.y},{p.x}" for p in points],
                   geopandas.GeoSeries(points), pd.DataFrame([(p.y, p.x) for p in points], columns=["lat", "lon"])):
        assert labels.matrix(places) == pytest.approx(expected, abs=0.02)
    line = labels.route(points[0], nodes[-1]).geometry
    assert line.coords[0] == pytest.approx(points[0].coords[0], abs=1e-7)
    assert line.coords[-1] == pytest.approx(points[-1].coords[0], abs=1e-7)


def test_unknown_ids_can_be_skipped_but_never_places_or_files(graph, labels):
    nodes = list(graph)
    lenient = labels.closing(skip_unknown=True)
    assert lenient.distance(nodes[0], nodes[9], [5, nodes[1]]) == true_distances(graph, [nodes[1]])(nodes[0], nodes[9])
    with pytest.raises(byway.Error, match="absent.txt"):
        lenient.distance(nodes[0], nodes[9], ["absent.txt"])
    with pytest.raises(byway.Error, match="no vertex 5"):
        lenient.matrix(pd.DataFrame({"node": [nodes[0], 5]}))


@pytest.mark.parametrize("call, cause", [
    (lambda labels: labels.distance(0, 9), "no vertex 9"),
    (lambda labels: labels.distance(0, 2**70), "no vertex"),
    (lambda labels: labels.distance(0, None), "found None"),
    (lambda labels: labels.distance(0, True), "found True"),
    (lambda labels: labels.distance(0, 1.5), "found 1.5"),
    (lambda labels: labels.distance(0, "\ud800"), "query"),
    (lambda labels: labels.distance(0, (41.1, -8.6)), "Point"),
    (lambda labels: labels.distance(0, Point(1, 2)), "coordinates"),
    (lambda labels: labels.distance(0, 3, (1, 2)), "may be an edge or several vertices"),
    (lambda labels: labels.distance(0, 3, [[1, 2]]), "may be an edge or several vertices"),
    (lambda labels: labels.distance(0, 3, [(0, 2)]), "no road between 0 and 2"),
    (lambda labels: labels.distance(0, 3, [(0, 1, 0)]), "without keys"),
    (lambda labels: labels.distance(0, 3, np.array([True, False])), "found True"),
    (lambda labels: labels.distance(0, 3, {1: 2}), "expected an id"),
    (lambda labels: labels.distance(0, 3, "slow:0.5:road:0:1"), "1"),
    (lambda labels: labels.distance(0, 3, "flood.gpkg"), "flood.gpkg"),
    (lambda labels: labels.distances([0, 1], [1, 2, 3]), "2 sources and 3 targets"),
    (lambda labels: labels.distances([0, 1], [1, 2], each=[3]), "closures for each of 1"),
    (lambda labels: labels.distances([0, 1], [1, 2], each=[]), "closures for each of 0"),
    (lambda labels: labels.distances(np.zeros((2, 2), int), 1), "one dimension"),
    (lambda labels: labels.distances([0, math.nan], 1), "nan"),
    (lambda labels: labels.matrix({0, 1}), "no order"),
    (lambda labels: labels.matrix(np.zeros(10**6 * 3, int)), "GB"),
    (lambda labels: labels.matrix([0], threads="all"), "threads"),
    (lambda labels: labels.closing(spare=["bridges"]), "spare= needs.*format_version=1"),
    (lambda labels: labels.closing(snap_radius="far"), "snap_radius"),
    (lambda labels: byway.open("absent.h5"), "absent.h5"),
    (lambda labels: byway.open(__file__), "query_test.py"),
    (lambda labels: byway.open(None), "path"),
])
def test_a_bad_question_names_its_cause_and_does_no_harm(call, cause):
    labels = byway.build(nx.path_graph(4), "path.h5")
    with pytest.raises(byway.Error, match=cause):
        call(labels)
    assert labels.distance(0, 3) == 3


def test_damaged_labels_raise_an_error(labels):
    data = bytearray(labels.path.read_bytes())
    Path("short.h5").write_bytes(data[:len(data) // 2])
    with pytest.raises(byway.Error, match="short.h5"):
        byway.open("short.h5", preload=True)


def test_other_schemes_keep_their_limits():
    labels = byway.build(nx.cycle_graph(6), "ring.h5", scheme="connectivity")
    assert labels.reaches(0, 3, [1]) and not labels.reaches(0, 3, [1, (4, 5)])
    with pytest.raises(byway.QueryError, match="no distances"):
        labels.matrix([0, 3])


def test_live_updates_are_answered_and_saved(graph, labels):
    now = graph.copy()
    live = labels.live(rebuild_after=10)
    draw = random.Random(5)
    live.add_vertex(7)
    now.add_node(7)
    for step in range(30):
        edge = draw.choice(list(now.edges))
        if step % 3 == 0:
            live.add((edge[0], 7) if step % 2 else (7, edge[0]), 0.1 + 0.15)
            now.add_edge(*((edge[0], 7) if step % 2 else (7, edge[0])), length=0.25)
        elif step % 3 == 1:
            live.set(edge[:2], step)
            for data in now[edge[0]][edge[1]].values():
                data["length"] = step
        else:
            gone = edge if graph.has_edge(*edge) else edge[:2]
            live.remove(gone)
            now = without(now, [gone])
        source, target, closed = draw.sample(list(now), 3)
        assert live.distance(source, target, [closed]) == true_distances(now, [closed])(source, target)
    with pytest.raises(byway.QueryError, match="finer"):
        live.add((7, edge[0]), 0.001)
    live.save("now.h5")
    assert byway.open("now.h5").matrix(list(now)).tolist() == true_matrix(now)
