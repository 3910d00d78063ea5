"""The studies, against NetworkX on each closed graph."""

import math
import random

import byway
import geopandas
import networkx as nx
import pandas as pd
import pytest
from networks import some_closures, town, true_distances
from shapely.geometry import Point

COLUMNS = ["pairs_affected", "added_cost", "largest_detour", "pairs_cut_off", "demand_cut_off"]


def true_loss(graph, trips, closed, shared=()):
    before, after = true_distances(graph, shared), true_distances(graph, [*shared, *closed])
    changes = [(after(s, t) - before(s, t), demand) for s, t, demand in trips if after(s, t) > before(s, t)]
    longer = [change for change in changes if change[0] < math.inf]
    return [len(changes), sum(added * demand for added, demand in longer), max([0] + [added for added, _ in longer]),
            len(changes) - len(longer), sum(demand for added, demand in changes if added == math.inf)]


@pytest.fixture(scope="module")
def trips(graph):
    draw = random.Random(6)
    nodes = sorted(max(nx.strongly_connected_components(graph), key=len))
    return [(*draw.sample(nodes, 2), draw.randrange(1, 9) / 2) for _ in range(12)]


def test_critical_roads(graph, labels, trips):
    ranking = labels.critical(pd.DataFrame(trips, columns=["origin", "destination", "demand"]))
    losses = {(u, v): true_loss(graph, trips, [(u, v), (v, u)]) for u, v in map(sorted, nx.Graph(graph).edges)}
    assert dict(zip(zip(ranking["from"], ranking["to"]), ranking[COLUMNS].values.tolist())) == {
        road: loss for road, loss in losses.items() if loss[0] > 0}
    assert ranking.crs == "EPSG:4326" and set(ranking.geom_type) == {"LineString"}
    assert labels.critical(trips, geometry=False).equals(pd.DataFrame(ranking.drop(columns="geometry")))


def test_each_edge_gets_its_own_detour_under_its_key():
    graph = town(nx.MultiGraph, name=lambda n: (n, "a"), side=4)
    ranking = byway.build(graph, "town.h5").critical(by="edge")
    assert len(ranking) == graph.number_of_edges()
    for u, v, key, after in ranking[["from", "to", "key", "after"]].values:
        assert after == true_distances(graph, [(u, v, key)])(u, v)


@pytest.mark.filterwarnings("ignore:pairs that have no route")
def test_scenarios_in_every_form(graph, labels, trips):
    scenarios = {year: some_closures(graph, random.Random(year)) for year in (100, 10, 50)}
    shared = [list(graph)[10]]
    expected = [true_loss(graph, trips, closed, shared) for closed in scenarios.values()]
    result = labels.study(scenarios, trips, shared, probabilities={year: 1 / year for year in scenarios})
    assert result["scenario"].tolist() == [100, 10, 50] and result[COLUMNS].values.tolist() == expected
    assert result["expected_added_cost"].tolist() == pytest.approx(result["added_cost"] / result["scenario"])

    table = pd.DataFrame([(year, item, 1 / year) for year, closed in scenarios.items() for item in closed],
                         columns=["scenario", "closure", "probability"])
    assert labels.study(table, trips, shared).equals(result)
    table["closure"] = [item if item in graph else ":".join(map(str, ["edge" if item[2:] else "arc", *item]))
                        for item in table["closure"]]
    table.to_csv("scenarios.csv", index=False)
    for form in table, "scenarios.csv", list(scenarios.values()):
        assert labels.study(form, trips, shared)[COLUMNS].values.tolist() == expected

    sources, targets = list(graph)[:5], list(graph)[20:30]
    all_pairs = [(s, t, 1) for s in sources for t in targets]
    assert labels.study(scenarios, sources=sources, targets=targets)[COLUMNS].values.tolist() == [
        true_loss(graph, all_pairs, closed) for closed in scenarios.values()]


def test_scenarios_as_a_layer(labels, trips):
    floods = geopandas.GeoSeries([Point(-8.597, 41.103).buffer(r) for r in (4e-4, 12e-4)], ["low", "high"], crs=4326)
    result = labels.study(floods, trips)
    assert result["scenario"].tolist() == ["low", "high"] and result["pairs_affected"][1] > 0
    assert labels.study(floods.rename_axis("scenario").to_frame("geometry").to_crs(3857), trips).equals(result)


@pytest.mark.parametrize("from_facility", [False, True])
def test_access(graph, labels, from_facility):
    facilities = list(graph)[5::14]
    closed = some_closures(graph, random.Random(7))
    result = labels.access(facilities, closed=closed, from_facility=from_facility, within=50)
    assert result["place"].tolist() == sorted(graph)
    for when, distance in ("before", true_distances(graph)), ("after", true_distances(graph, closed)):
        for place, facility, length, is_near in result[["place", f"facility_{when}", when, f"within_{when}"]].values:
            lengths = {f: distance(f, place) if from_facility else distance(place, f) for f in facilities}
            assert length == min(lengths.values()) == lengths.get(facility, math.inf)
            assert (facility is None) == (length == math.inf) and is_near == (length <= 50)
    roads = labels.access(facilities, closed=closed, within=50, roads=True)
    assert set(roads.geom_type) == {"LineString"} and roads["before"].max() <= 50


def test_access_keeps_the_names_and_the_index_of_frames(graph, labels, trips):
    def layer(nodes, **options):
        points = [Point(graph.nodes[node]["x"], graph.nodes[node]["y"]) for node in nodes]
        return geopandas.GeoDataFrame(geometry=points, crs=4326, **options)
    homes, clinic = [trip[0] for trip in trips[:3]], trips[3][0]
    result = labels.access(layer([clinic], data={"name": ["São João"]}),
                           layer(homes, data={"population": [5, 6, 7]}, index=[30, 10, 20]))
    assert result.index.tolist() == result["place"].tolist() == [30, 10, 20]
    assert set(result["facility_after"]) == {"São João"} and result["population"].tolist() == [5, 6, 7]
    assert result["before"].tolist() == pytest.approx([true_distances(graph)(home, clinic) for home in homes], abs=0.02)


@pytest.mark.parametrize("call, cause", [
    (lambda labels: labels.critical([(0, 9)]), "no vertex 9"),
    (lambda labels: labels.critical([0, 1]), "pairs"),
    (lambda labels: labels.critical([]), "no pairs"),
    (lambda labels: labels.critical([(0, 1, -1)]), "negative"),
    (lambda labels: labels.critical(by="street"), "street"),
    (lambda labels: labels.study({"a": [1]}), "either pairs"),
    (lambda labels: labels.study({}, [(0, 3)]), "no scenarios"),
    (lambda labels: labels.study({"a": [1], "b": [9]}, [(0, 3)]), "scenario b.*no vertex 9"),
    (lambda labels: labels.study({"a": [1], "b": [2]}, [(0, 3)], probabilities={"a": 0.5}), "scenario b"),
    (lambda labels: labels.study([[1]], [(0, 3)], probabilities=[2]), "from 0 to 1"),
    (lambda labels: labels.access([]), "facilities"),
    (lambda labels: labels.access([0], []), "places"),
    (lambda labels: labels.access([0], within=-1), "within"),
    (lambda labels: labels.access([0], roads=True), "within"),
])
def test_a_bad_study_names_its_cause(call, cause):
    with pytest.raises(byway.Error, match=cause):
        call(byway.build(nx.path_graph(4), "path.h5"))
