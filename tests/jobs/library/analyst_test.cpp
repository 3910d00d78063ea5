// Tables in memory, batches, studies and updates, through the shared library. The Python module's tests go further.
#include <catch2/catch.hpp>

#include "jobs/library/byway.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/reference.h"

namespace byway::test {
namespace {

using Integers = std::vector<std::int64_t>;
using Reals = std::vector<double>;
using Texts = std::vector<std::string>;

constexpr double kNoRoute = std::numeric_limits<double>::infinity();

/// Vertex v has the id `spread` × v.
DataTable table_of(const Graph& graph, std::int64_t spread) {
  Integers tails;
  Integers heads;
  Integers weights;
  for (Vertex tail = 0; tail < graph.vertex_count(); ++tail) {
    for (const ArcIndex arc : graph.arcs_from(tail)) {
      tails.push_back(spread * tail);
      heads.push_back(spread * graph.head[arc]);
      weights.push_back(static_cast<std::int64_t>(graph.weight[arc]));
    }
  }
  return {{{"u", tails}, {"v", heads}, {"length", weights}}};
}

struct Triangle {
  ScratchFolder folder;
  DataTable edges{
      {{"from", Texts{"Ash", "Bay", "Ash"}}, {"to", Texts{"Bay", "Cove", "Cove"}}, {"w", Reals{1.5, 2, 9}}}};

  Oracle open() const {
    Builder::from_table(edges).undirected().write(folder / "triangle.h5");
    return Oracle(folder / "triangle.h5");
  }
};

TEST_CASE("batches and matrices of a table's labels agree with Dijkstra") {
  const std::int64_t spread = GENERATE(1, -1'000'003);
  const ScratchFolder folder;
  const Graph graph = grid(14, 14, 50);
  Builder::from_table(table_of(graph, spread)).write(folder / "grid.h5");
  const Analyst analyst = Analyst(Oracle(folder / "grid.h5")).closing({{std::to_string(spread * 100)}});
  Integers ids(graph.vertex_count());
  for (Vertex v = 0; v < ids.size(); ++v) ids[v] = spread * v;
  const IdArray all{ids.data(), ids.size()};
  const Reals matrix = analyst.matrix(all, all, {.threads = 3}).values;
  for (const Vertex source : {0, 100, 195}) {
    Reals truth;
    for (const Distance distance : true_distances(graph, source, {.vertices = {100}}))
      truth.push_back(distance == kUnreachable ? kNoRoute : static_cast<double>(distance));
    CHECK(analyst.distances(IdArray{&ids[source], 1}, all, {}, {.threads = 3}) == truth);
    CHECK(std::ranges::equal(std::span(matrix).subspan(source * ids.size(), ids.size()), truth));
  }
}

TEST_CASE_METHOD(Triangle, "the studies return the columns of their commands") {
  const Analyst analyst(open());
  const DataTable pairs{{{"origin", Texts{"Ash"}}, {"destination", Texts{"Cove"}}, {"demand", Integers{10}}}};
  CHECK(analyst.critical({.pairs = pairs}).reals("added_cost") == Reals{55, 55});

  const std::vector<NamedScenario> scenarios{{"works", {{"slow:2:road:Ash:Bay"}}}, {"flood", {{"Cove"}}}};
  const DataTable losses = analyst.study({.scenarios = scenarios, .pairs = pairs});
  CHECK(losses.reals("added_cost") == Reals{15, 0});
  CHECK(losses.integers("pairs_cut_off") == Integers{0, 1});
  CHECK_THROWS_AS(losses.integers("added_cost"), Failure);

  const DataTable access = analyst.closing({{"Bay"}}).access({.facilities = std::vector<Place>{"Cove"}});
  CHECK(access.texts("place") == Texts{"Ash", "Bay", "Cove"});
  CHECK(access.reals("before") == Reals{3.5, 2, 0});
  CHECK(access.reals("after") == Reals{9, kNoRoute, 0});
}

TEST_CASE_METHOD(Triangle, "a live oracle follows updates, and refuses a bad one") {
  LiveOracle live(open());
  live.add("node:Dale");
  live.add("road:Cove:Dale", 0.1 + 0.2);
  live.set("road:Ash:Bay", 4);
  CHECK_THROWS_AS(live.set("road:Ash:Bay", 0.01), BadQuery);
  CHECK(live.distance("Ash", "Dale") == 6.3);
  live.remove("Bay");
  live.save(folder / "now.h5");
  CHECK(Analyst(Oracle(folder / "now.h5")).distance("Dale", "Ash") == 9.3);
}

TEST_CASE("a cancelled build leaves no file, and the next one runs") {
  const ScratchFolder folder;
  const RunOptions impatient{.progress = [](const std::string& /*task*/, double /*share*/) { return false; }};
  CHECK_THROWS_AS(Builder::from_table(table_of(grid(400, 400, 50), 1)).write(folder / "grid.h5", impatient), Cancelled);
  CHECK(std::filesystem::is_empty((folder / "grid.h5").parent_path()));
  Builder::from_table(table_of(grid(3, 3, 50), 1)).attribute("made_by", "a test").write(folder / "grid.h5");
  CHECK(Oracle(folder / "grid.h5").attribute("made_by") == "a test");
}

}  // namespace
}  // namespace byway::test
