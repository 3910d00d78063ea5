"""Networks from graphs, tables and files give NetworkX's answers, under the user's own ids."""

import math
import os
import random

import byway
import geopandas
import networkx as nx
import numpy as np
import osmnx
import pandas as pd
import pytest
from networks import on_the_map, some_closures, town, true_matrix
from shapely.geometry import LineString, Point

NAMES = {"integers": lambda n: n - 5, "numerals": str, "words": lambda n: f"né {n}:{n % 3}",
         "tuples": lambda n: (n // 7, n % 7 / 2), "mixed": lambda n: [n // 3, str(n // 3), f"{n // 3}.0"][n % 3]}


@pytest.mark.parametrize("names", NAMES)
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_a_graph_answers_as_networkx_does(kind, names):
    graph = town(kind, NAMES[names])
    byway.build(graph, "town.h5")
    assert os.listdir() == ["town.h5"]
    labels = byway.open("town.h5")
    assert set(labels.vertices) == set(graph)
    draw = random.Random(2)
    for closed in [], some_closures(graph, draw):
        if not graph.is_directed():
            closed = [item if item in graph else (item[1], item[0], *item[2:]) for item in closed]
        truth = true_matrix(graph, closed)
        assert labels.matrix(list(graph), closed=closed).tolist() == truth
        source = list(graph)[8]
        assert [labels.distance(source, target, closed) for target in graph] == truth[8]
        for target, length in zip(graph, truth[8]):
            route = labels.route(source, target, closed)
            assert route.length == length and bool(route) == (length < math.inf)
            assert not route or (nx.is_path(graph, route.vertices) and route.vertices[-1] == target)


def test_attributes_that_a_table_would_obey_do_not_change_a_graph():
    graph = nx.DiGraph()
    graph.add_edge(1, 2, cost=4, reverse_cost=1, oneway=False, modes="w", id=7)
    graph.add_edge(2, 3, cost=5, reverse_cost=1, oneway=False, modes="c", id=9)
    assert byway.build(graph, "a.h5", weight="cost").matrix([1, 3]).tolist() == [[0, 9], [math.inf, 0]]
    labels = byway.build(graph, "a.h5", weight=lambda u, v, data: 2 * data["cost"], id_column="id")
    assert (labels.distance(1, 3), labels.distance(1, 3, "edge:9")) == (18, math.inf)
    assert byway.build(graph, "a.h5", unweighted=True, undirected=True).distance(3, 1) == 2
    assert byway.build(nx.path_graph(4), "a.h5").distance(3, 0) == 3


def test_osmnx_frames_keep_their_keys():
    graph = on_the_map(town())
    nodes, edges = osmnx.graph_to_gdfs(graph)
    labels = byway.build(edges, "town.h5", coords=nodes)
    longest = edges[edges["length"] > 80]
    for closed in longest, longest.index, list(longest.index):
        assert labels.matrix(nodes.index, closed=closed).tolist() == true_matrix(graph, list(longest.index))


def test_a_flood_can_spare_the_bridges_of_a_graph():
    graph = nx.MultiDiGraph([(1, 2, {"length": 5, "bridge": "yes", "name": "Ponte"}), (1, 2, {"length": 3})])
    labels = byway.build(on_the_map(graph), "a.h5")
    flood = Point(-8.5995, 41.1).buffer(3e-4)
    assert (labels.distance(1, 2, flood), labels.closing(flood, spare=["bridges"]).distance(1, 2)) == (math.inf, 5)
    assert labels.critical(by="edge").set_index("key")["name"].to_dict() == {0: "Ponte", 1: None}


def test_a_frame_is_read_as_its_csv_file_is():
    frame = pd.DataFrame({"id": [4, 5, 6], "source": [1, 2, 1], "target": [2, 3, 3], "cost": [1.5, 2, 9],
                          "reverse_cost": [-1, 0.25, 7], "remark": ["a", None, [1]]})
    frame.to_csv("edges.csv")
    for edges in frame, frame.to_dict("list"), frame.convert_dtypes(), frame.astype({"source": float}), "edges.csv":
        labels = byway.build(edges, "edges.h5")
        assert labels.matrix([1, 2, 3]).tolist() == [[0, 1.5, 3.5], [9, 0, 2], [7, 0.25, 0]]
        assert labels.distance(1, 3, ["edge:4"]) == 9
        assert any("remark" in note for note in labels.notes)


def test_the_options_choose_columns_and_rows():
    frame = pd.DataFrame({"a": ["1", "2", "1"], "b": ["2", "3", "3"], "km": [1, 2, 1], "use": ["car", "bus", "foot"],
                          "way": ["H", "B", "B"]})
    labels = byway.build(frame, "a.h5", source_column="a", target_column="b", weight="km", direction_column="way",
                         direction_values="H,T,B", keep={"use": ["car", "bus"]})
    assert labels.route("1", "3").vertices == ["1", "2", "3"]
    assert (labels.distance("3", "2"), labels.distance("2", "1")) == (2, math.inf)
    assert byway.build(pd.DataFrame([[1, 2, 5], [2, 3, 6]]), "a.h5", undirected=True).distance(3, 1) == 11


def test_strings_that_spell_one_number_stay_apart():
    for names in ["100000", "1e5", "007", "7", "NA2"], ["12", "12.0", " 12", "", "1,000"]:
        labels = byway.build(nx.path_graph(names), "a.h5")
        assert labels.distances(names[0], names).tolist() == [0, 1, 2, 3, 4]
        assert [labels.distance(names[0], name, [names[2]]) for name in names] == [0, 1, *[math.inf] * 3]
        assert labels.route(names[0], names[-1]).vertices == names


def test_large_ids_stay_exact():
    ids = [2**62 + 1, 2**62 + 2, 2**62 + 3]
    labels = byway.build({"u": np.array(ids[:2], np.uint64), "v": ids[1:], "w": [1, 2]}, "a.h5")
    assert labels.route(ids[0], ids[2]).vertices == ids
    with pytest.raises(byway.Error):
        labels.distances(np.array(ids, float), ids[2])


def test_a_projected_layer_takes_and_gives_geometry_in_its_own_system():
    x, y = 532000, 4556000
    lines = [LineString([(x, y), (x + 300, y)]), LineString([(x + 300, y), (x + 300, y + 400)]),
             LineString([(x, y), (x, y + 900), (x + 300, y + 400)])]
    layer = geopandas.GeoDataFrame({"minutes": [1, 2, 10]}, geometry=lines, crs=32629)
    layer.to_file("roads.gpkg")
    ends = geopandas.GeoSeries([Point(x, y), Point(x + 300, y + 400)], crs=32629)
    assert byway.build("roads.gpkg", "file.h5", weight="minutes").matrix(ends)[0, 1] == 3

    labels = byway.build(layer, "roads.h5", weight="minutes")
    assert labels.matrix(ends.to_crs(3857))[1, 0] == 3
    route = labels.route(*ends, closed=Point(x + 150, y).buffer(20))
    assert route.length == 10 and route.geometry.hausdorff_distance(lines[2]) < 0.05
    assert labels.critical().crs == layer.crs


@pytest.mark.parametrize("network, options, cause", [
    ("absent.gr", {}, "absent.gr"),
    (17, {}, "expected a path"),
    (nx.Graph(), {}, "no edges"),
    (nx.Graph([(1, 2, {"km": 1})]), {}, "km"),
    (nx.Graph([(1, 2, {"km": 1}), (2, 3, {})]), {"weight": "km"}, r"1 of 2 edges have no 'km', such as \(2, 3\)"),
    (nx.Graph([(1, 2, {"weight": -1})]), {}, "negative"),
    (nx.Graph([(1, 2, {"weight": math.nan})]), {}, "row 1: expected a number"),
    (nx.Graph([(1, object())]), {}, "relabel"),
    (pd.DataFrame(), {}, "no columns"),
    (pd.DataFrame({"u": [], "v": []}), {}, "no rows"),
    (pd.DataFrame({"u": [1, None], "v": [2, 3]}), {}, "row 2: expected an id"),
    (pd.DataFrame({"a": [1], "b": [2], "c": [3]}), {}, "source_column="),
    ({"u": [1, 2], "v": [2]}, {}, "'v' has 1 rows"),
    ({"u": [1], "v": [2]}, {"weight": 3}, "weight"),
    ({"u": [1], "v": [2]}, {"scheme": "best"}, "no scheme"),
    ({"u": [1], "v": [2]}, {"layer": "roads"}, "layer"),
    ({"u": [1], "v": [2]}, {"threads": -1}, "threads"),
    ({"u": [1], "v": [2]}, {"fold": True, "format_version": 1}, "format 1"),
])
def test_bad_input_names_its_cause_and_keeps_the_old_file(network, options, cause):
    digest = byway.build(nx.path_graph(3), "old.h5").digest
    with pytest.raises(byway.Error, match=cause):
        byway.build(network, "old.h5", **options)
    assert os.listdir() == ["old.h5"] and byway.open("old.h5").digest == digest
