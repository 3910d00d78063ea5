// The public interface, through the shared library.
#include <catch2/catch.hpp>
#include <future>

#include "io/readers/write_dimacs.h"
#include "io/store/parts.h"
#include "jobs/library/byway.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/reference.h"

namespace byway::test {
namespace {

using Catch::Contains;

constexpr std::string_view kTowns = "from,to,km,minutes\nAsh,Bay,1.25,9\nAsh,Bay,2,9\nBay,Cove,2.5,9\nAsh,Cove,9,1\n";

struct Towns {
  ScratchFolder folder;
  std::filesystem::path labels = folder / "towns.h5";
  Builder builder{folder.write("towns.csv", kTowns)};

  Towns() { builder.weight("km").write(labels); }
};

TEST_CASE_METHOD(Towns, "a querier answers in the user's ids and unit, and outlives its oracle") {
  Querier querier{Oracle(labels)};
  const Trip trip = querier.route("Ash", "Cove").value();
  CHECK(trip.vertices == std::vector<std::string>{"Ash", "Bay", "Cove"});
  CHECK(std::pair(trip.length.scaled, trip.length.decimals) == std::pair(std::uint64_t{375}, 2));
  CHECK(querier.distance("Ash", "Cove", {"edge:1"}).value().value() == 4.5);
  CHECK(querier.distance("Ash", "Cove", {"Bay"}).value().value() == 9);
  CHECK_FALSE(querier.distance("Cove", "Ash"));
  CHECK_FALSE(querier.route("Ash", "Cove", {"Bay", "arc:Ash:Cove"}));
}

TEST_CASE_METHOD(Towns, "prepared closures add to each query's own, also after assignment") {
  const Oracle oracle(labels, true);
  Querier querier(oracle);
  querier = Querier(oracle, {"edge:1"});
  CHECK(querier.distance("Ash", "Cove").value().value() == 4.5);
  CHECK(querier.distance("Ash", "Cove", {"edge:2"}).value().value() == 9);
}

TEST_CASE_METHOD(Towns, "a bad query throws and leaves the querier usable") {
  Querier querier{Oracle(labels)};
  CHECK_THROWS_AS(querier.distance("Ash", "Dale"), BadQuery);
  CHECK_THROWS_AS(querier.route("Ash", "Cove", {"arc:Cove:Ash"}), BadQuery);
  CHECK_THROWS_AS(querier.reaches("Ash", "Cove", {""}), BadQuery);
  CHECK_THROWS_AS(Querier(Oracle(labels), {"Dale"}), BadQuery);
  CHECK(querier.reaches("Ash", "Cove"));
}

TEST_CASE_METHOD(Towns, "a failed build or open throws the public error, and keeps the old file") {
  const std::string before = read_file(labels);
  CHECK_THROWS_AS(Oracle(folder / "towns.csv"), Failure);
  CHECK_THROWS_AS(Oracle::from_parts({}), Failure);
  CHECK_THROWS_AS(Builder(folder / "absent.gr").write(labels), Failure);
  CHECK_THROWS_AS(builder.write(folder / "towns.csv"), Failure);
  CHECK_THROWS_AS(builder.epsilon(0), Failure);
  CHECK_THROWS_AS(builder.threads(0), Failure);
  CHECK_THROWS_WITH(builder.scheme("best").write(labels), Contains("no scheme 'best'"));
  CHECK_THROWS_WITH(builder.scheme("tree").write(labels), Contains("undirected"));
  CHECK_THROWS_WITH(builder.scheme("source").write(labels), Contains("needs a source"));
  CHECK_THROWS_WITH(builder.source("Dale").write(labels), Contains("no vertex Dale"));
  CHECK_THROWS_WITH(builder.compact().write(labels), Contains("no compact form"));
  CHECK_THROWS_WITH(builder.scheme("cells").epsilon(1).write(labels), Contains("takes no epsilon"));
  CHECK(read_file(labels) == before);
}

TEST_CASE_METHOD(Towns, "the builder's settings reach the labels") {
  const auto distance = [&](const char* source, const char* target) {
    builder.write(labels);
    return Querier(Oracle(labels)).distance(source, target).value().value();
  };
  builder.format("table").weight("minutes").threads(1).compact();
  CHECK(distance("Ash", "Bay") == 9);
  builder.undirected().coords(folder.write("nodes.csv", "id,x,y\nAsh,0,0\nBay,1,0\nCove,2,0\n"));
  CHECK(distance("Bay", "Ash") == 9);
  CHECK(io::open_labels(labels)->catalog().has_coordinates());
  CHECK(io::open_labels(labels)->arrays().integer("compact") == 1);
  builder.unweighted();
  CHECK(distance("Bay", "Ash") == 1);
}

TEST_CASE_METHOD(Towns, "connectivity labels say what is reached, and give no distance") {
  builder.undirected().scheme("connectivity").write(labels);
  const Oracle oracle(labels);
  CHECK(oracle.scheme() == "connectivity");
  Querier querier(oracle, {"road:Ash:Cove"});
  CHECK(querier.reaches("Cove", "Ash"));
  CHECK_FALSE(querier.reaches("Cove", "Ash", {"Bay"}));
  CHECK_THROWS_AS(querier.distance("Cove", "Ash"), BadQuery);
}

TEST_CASE_METHOD(Towns, "exported parts join into an oracle") {
  const auto whole = io::open_labels(labels);
  for (const char* town : {"Ash", "Cove"}) io::export_labels(*whole, {whole->catalog().vertex(town)}, folder / town);
  const Oracle joined = Oracle::from_parts({folder / "Ash", folder / "Cove"});
  CHECK(joined.digest() == whole->arrays().text("digest"));
  CHECK(joined.vertex_count() == 3);
  CHECK(Querier(joined).distance("Ash", "Cove").value().value() == 3.75);
  CHECK_THROWS_WITH(Querier(joined).distance("Ash", "Bay"), Contains("vertex Bay is missing"));
}

TEST_CASE("copies of a querier on several threads agree with Dijkstra") {
  const ScratchFolder folder;
  const Graph graph = grid(15, 15, 50);
  io::write_dimacs(Network::from_graph(graph), folder / "grid.gr");
  Builder(folder / "grid.gr").write(folder / "grid.h5");
  const Querier shared(Oracle(folder / "grid.h5"), {"113"});
  const auto distances_from = [&](Vertex source) {
    Querier own = shared;
    std::vector<Distance> distances;
    for (Vertex target = 0; target < graph.vertex_count(); ++target) {
      const auto length = own.distance(std::to_string(source + 1), std::to_string(target + 1), {"50"});
      distances.push_back(length ? length->scaled : kUnreachable);
    }
    return distances;
  };
  std::map<Vertex, std::future<std::vector<Distance>>> rows;
  for (const Vertex source : {0, 100, 224}) rows[source] = std::async(std::launch::async, distances_from, source);
  for (auto& [source, row] : rows) CHECK(row.get() == true_distances(graph, source, {.vertices = {49, 112}}));
}

}  // namespace
}  // namespace byway::test
