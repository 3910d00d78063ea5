"""The module among threads, processes, signals and other libraries."""

import multiprocessing
import os
import pickle
import re
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import byway
import geopandas
import networkx as nx
import numpy as np
import pytest
from networks import SOURCE, run_python, true_distances, true_matrix
from shapely.geometry import LineString, Point


def grid_table(side):
    ids = np.arange(side * side).reshape(side, side)
    tails = np.concatenate([ids[:-1].ravel(), ids[:, :-1].ravel()])
    heads = np.concatenate([ids[1:].ravel(), ids[:, 1:].ravel()])
    return {"u": tails, "v": heads, "length": np.random.default_rng(8).integers(1, 99, len(tails))}


@pytest.fixture(scope="module")
def grid(tmp_path_factory):
    return byway.build(grid_table(60), tmp_path_factory.mktemp("grid") / "grid.h5", undirected=True)


def long_calls(grid):
    """Each would take many seconds."""
    ids = np.random.default_rng(9).integers(0, len(grid), 10**7)
    walls = grid.closing(list(range(1800, 1850)))
    return {
        "distances": lambda **run: walls.distances(ids, ids[::-1], **run),
        "matrix": lambda **run: walls.matrix(ids[:10**6], ids[:200], **run),
        "critical": lambda **run: grid.critical({"origin": ids[:10**6], "destination": ids[-10**6:]}, **run),
        "study": lambda **run: grid.study([[n] for n in range(3600)], sources=ids[:1500], targets=ids[:1500], **run),
        "build": lambda **run: byway.build(grid_table(700), "large.h5", undirected=True, **run),
    }


def test_the_wheel_is_what_is_tested():
    assert SOURCE not in Path(byway.__file__).parents
    assert (Path(byway.__file__).parent / "py.typed").exists()
    assert all(getattr(byway, name).__doc__ for name in byway.__all__)
    assert all(member.__doc__ for owner in (byway.Labels, byway.Live) for name, member in vars(owner).items()
               if not name.startswith("_"))


@pytest.mark.parametrize("name", ["distances", "matrix", "critical", "study", "build"])
def test_ctrl_c_ends_a_long_call_while_other_threads_run(grid, name):
    """The signal comes from a thread that can run only if the call has released the GIL."""
    started = threading.Event()
    sender = threading.Thread(target=lambda: started.wait(60) and os.kill(os.getpid(), signal.SIGINT))
    sender.start()
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            long_calls(grid)[name](progress=lambda task, share: started.set())
    finally:
        sender.join()
        signal.signal(signal.SIGINT, handler)
    assert os.listdir() == [] and grid.distance(0, 0) == 0


def test_progress_grows_and_an_error_in_it_ends_only_that_call(grid):
    shares = []

    def watch(task, share):
        shares.append(share)
        if len(set(shares)) > 2:
            raise LookupError(task)
    ids = np.arange(len(grid))
    with ThreadPoolExecutor() as pool:
        other = pool.submit(grid.matrix, ids[:300], ids)
        with pytest.raises(LookupError, match="distances"):
            long_calls(grid)["distances"](progress=watch)
        assert other.result()[7].tolist() == grid.distances(7, ids).tolist()
    assert shares == sorted(shares) and shares[-1] < 1


@pytest.mark.parametrize("progress", [None, True])
def test_progress_is_shown_on_request(grid, capsys, progress):
    call = long_calls(grid)["distances"]
    handler = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.alarm(1)
            call(progress=progress, threads=1)
    finally:
        signal.signal(signal.SIGALRM, handler)
    assert ("byway: distances" in capsys.readouterr().err) == bool(progress)


def test_threads_share_labels(graph, labels):
    nodes = list(graph)

    def ask(closed):
        return [labels.route(nodes[0], t, [closed]).length for t in nodes], labels.matrix(nodes, closed=closed).tolist()
    with ThreadPoolExecutor(4) as pool:
        for closed, (row, matrix) in zip(nodes[:16], pool.map(ask, nodes[:16])):
            assert matrix == true_matrix(graph, [closed]) and row == matrix[0]


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_labels_go_to_other_processes_with_their_closures(graph, labels, method):
    nodes = list(graph)
    flooded = labels.closing([nodes[9], Point(-8.597, 41.103).buffer(4e-4)])
    expected = flooded.matrix(nodes, threads=2)
    assert expected[0, 9] == np.inf and len(pickle.dumps(flooded)) < 10_000
    with multiprocessing.get_context(method).Pool(1) as pool:
        assert pool.apply_async(flooded.matrix, [nodes], {"threads": 2}).get(120).tolist() == expected.tolist()
        built = pool.apply_async(byway.build, [nx.path_graph(99), "path.h5"]).get(120)
        with pytest.raises(byway.QueryError):
            pool.apply_async(labels.distance, [1, 2]).get(120)
    assert built.distance(0, 98) == 98


def test_a_pickle_refuses_a_file_that_was_replaced():
    labels = byway.build(nx.path_graph(3), "a.h5")
    saved = pickle.dumps(labels)
    byway.build(nx.cycle_graph(3), "a.h5")
    assert labels.distance(0, 2) == 2
    with pytest.raises(byway.Error, match="replaced"):
        pickle.loads(saved)


def test_the_interpreter_ends_well_while_a_thread_is_at_work(grid):
    run_python("""
        import sys, threading, byway, numpy
        labels, ids, started = byway.open(sys.argv[1]), numpy.arange(10**7) % 3600, threading.Event()
        threading.Thread(target=labels.distances, args=(ids, ids[::-1], list(range(1800, 1850))), daemon=True,
                         kwargs={"progress": lambda *_: started.set()}).start()
        started.wait()
        class Slow:
            def __del__(self, sleep=__import__("time").sleep):
                sleep(0.3)
        last = Slow()
        """, grid.path)


@pytest.mark.parametrize("order", ["byway, h5py, osgeo.ogr, mpi4py.MPI", "mpi4py.MPI, osgeo.ogr, h5py, byway",
                                   "osgeo.ogr, byway, mpi4py.MPI, h5py", "h5py, mpi4py.MPI, byway, osgeo.ogr"])
def test_it_works_beside_h5py_gdal_and_mpi(order, monkeypatch):
    for name, value in {"pml": "ob1", "btl": "self", "ess_singleton_isolated": "1"}.items():
        monkeypatch.setenv(f"OMPI_MCA_{name}", value)
    geopandas.GeoDataFrame({"length": [7]}, geometry=[LineString([(1, 1), (1, 1.1)])], crs=4326).to_file("roads.gpkg")
    assert run_python(f"""
        import {order}
        with h5py.File("own.h5", "w") as own:
            labels = byway.build("roads.gpkg", "roads.h5")
            own["distances"] = labels.matrix([1, 2])
        with h5py.File("roads.h5") as file, h5py.File("own.h5") as own:
            total = mpi4py.MPI.COMM_WORLD.allreduce(own["distances"][0, 1])
            print(file.attrs["digest"].decode() == labels.digest, total)
        source = osgeo.ogr.Open("roads.gpkg")
        mpi4py.MPI.Finalize()
        print(source.GetLayer(0).GetFeatureCount(), byway.build("roads.gpkg", "again.h5").distance(2, 1))
        """) == "True 7.0\n1 7.0\n"


def test_only_numpy_is_needed(graph, labels):
    nodes = list(graph)
    assert run_python(f"""
        import sys
        sys.modules.update(dict.fromkeys(["pandas", "geopandas", "shapely", "networkx", "pyproj"]))
        import byway
        print(byway.build({{"u": [1, 2], "v": [2, 3]}}, "a.h5").critical([(1, 3)])["from"])
        print(byway.open(sys.argv[1]).access([{nodes[9]}], [{nodes[8]}])["before"][0])
        """, labels.path).split("\n")[:2] == ["[1 2]", str(float(true_distances(graph)(nodes[8], nodes[9])))]


def test_the_examples_of_the_guide_run_and_print_what_it_says(monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "agg")
    script = "\n".join(re.findall(r"(?s)```python\n(.*?)```", (SOURCE / "docs/python.md").read_text()))
    promised = re.findall(r"(?m)^print\(.*\)  # (.*)", script)
    assert len(promised) > 5 and run_python(script).splitlines() == promised
    assert Path("flood.png").stat().st_size > 10_000


def test_the_example_of_the_readme_runs(monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "agg")
    examples = re.findall(r"(?s)```python\n(.*?)```", (SOURCE / "README.md").read_text())
    if not examples:
        pytest.skip("the README has no Python")
    assert not re.search(r"graph_from_(?!xml)\w+\(", re.sub("#.*", "", "".join(examples))), "it would download a map"
    guide = re.findall(r"(?s)```python\n(.*?)```", (SOURCE / "docs/python.md").read_text())
    run_python(guide[0] + "\n".join(examples))
