#include "io/query/scenario_file.h"

#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <map>
#include <set>

#include "engine/core/random.h"
#include "engine/labels/build.h"
#include "engine/labels/memory_store.h"
#include "engine/schemes/registry.h"
#include "io/readers/read_network.h"
#include "io/text/words.h"
#include "tests/support/files.h"

namespace byway::io {
namespace {

using Catch::Contains;

/// A street of the vertices 1 to 100, 0.001 degrees apart, whose edge v leads from v to v + 1.
class Street {
 public:
  explicit Street(std::string_view scheme = "cells") : labels(build(scheme)), reader(labels.catalog()) {}

  ScenarioFile read(std::string_view text) const { return {folder.write("scenarios.csv", text), reader}; }

  /// Such as "2 5>6 7>8=20".
  std::string spell(const ClosedSet& closed) const {
    const Catalog& catalog = labels.catalog();
    const auto ends = [&](StoredArc arc) {
      return catalog.name(arc.tail) + ">" + catalog.name(catalog.head(arc.index));
    };
    std::set<std::string> words;
    for (const Vertex v : closed.vertices) words.insert(catalog.name(v));
    for (const StoredArc arc : closed.arcs) words.insert(ends(arc));
    for (const SlowedArc& slow : closed.slowed) words.insert(fmt::format("{}={}", ends(slow.arc), slow.weight));
    std::string text;
    for (const std::string& word : words) text += (text.empty() ? "" : " ") + word;
    return text;
  }

  test::ScratchFolder folder;
  LabelSet labels;
  ClosureReader reader;

 private:
  std::shared_ptr<const ArraySet> build(std::string_view scheme) const {
    std::string edges = "id,u,v,length\n";
    std::string nodes = "id,lon,lat\n";
    for (int v = 1; v <= 100; ++v) {
      if (v < 100) edges += fmt::format("{0},{0},{1},10\n", v, v + 1);
      nodes += fmt::format("{},8.{:03},50\n", v, v);
    }
    const ReadOptions options{.coordinates = folder.write("nodes.csv", nodes), .undirected = true};
    auto store = std::make_shared<MemoryStore>();
    build_in_memory(*find_scheme(scheme), read_network(folder.write("edges.csv", edges), options).network, {}, *store);
    return store;
  }
};

std::string from_hex(std::string_view hex) {
  std::string bytes;
  for (; !hex.empty(); hex.remove_prefix(2))
    bytes += static_cast<char>(std::stoi(std::string(hex.substr(0, 2)), {}, 16));
  return bytes;
}

TEST_CASE("scenarios come in order of first mention, with any kind of closure") {
  const Street street;
  const ScenarioFile file = street.read(
      "scenario,closure,probability,geometry\n"
      "storm,7 arc:1:2,0.25,\ncalm,,0.5,\nstorm,slow:2:arc:3:4 delay:1:arc:3:4,,\n"
      "works,\"@50,8.0055\",1e-2,\nworks,,0.01,\"LINESTRING (8.0082 50, 8.0088 50)\"\nstorm,7 100,0.250,\n");
  REQUIRE(file.size() == 3);
  CHECK(file.name(1) == "calm");
  CHECK(street.spell(file.closed(0)) == "100 1>2 3>4=20 7");
  CHECK(file.closed(1).empty());
  CHECK(street.spell(file.closed(2)) == "5>6 6>5 8>9 9>8");
  CHECK(file.has_probabilities());
  CHECK(std::vector{file.probability(0), file.probability(1), file.probability(2)} == std::vector{0.25, 0.5, 0.01});
  CHECK_THAT(file.notes().back(), Contains("close nothing: 1 ('calm')"));
}

TEST_CASE("scattered rows outlast the buffer") {
  const Street street;
  Random random(1);
  std::map<std::string, std::set<Vertex>> truth;
  std::string text = "scenario,closure\n";
  for (int row = 0; row < 60'000; ++row) {
    const std::string name = fmt::format("s{}", random.below(30'000));
    const std::string id = std::to_string(1 + random.below(100));
    truth[name].insert(street.labels.catalog().vertex(id));
    text += fmt::format("{},{}\n", name, id);
  }
  const ScenarioFile file = street.read(text);
  std::map<std::string, std::set<Vertex>> found;
  for (std::size_t scenario = 0; scenario < file.size(); ++scenario) {
    const std::vector<Vertex> vertices = file.closed(scenario).vertices;
    found[std::string(file.name(scenario))] = {vertices.begin(), vertices.end()};
  }
  CHECK(file.size() == truth.size());
  CHECK((found == truth));
}

TEST_CASE("the digest tells apart names, closures and probabilities") {
  const Street street;
  std::set<std::uint64_t> digests;
  for (const char* row : {"a,1,0.5", "a,1,0.5", "b,1,0.5", "a,2,0.5", "a,1,0.4"})
    digests.insert(street.read(std::string("scenario,closure,probability\n") + row).digest());
  CHECK(digests.size() == 4);
}

TEST_CASE("a folder or a column of files gives a scenario for each file") {
  const Street street;
  std::filesystem::create_directory(street.folder / "floods");
  street.folder.write("floods/rp100.txt", "1 2");
  street.folder.write("floods/rp20.csv", "node\n3");
  street.folder.write("floods/rp20.qml", "<qgis/>");
  const ScenarioFile folder(street.folder / "floods", street.reader);
  REQUIRE(folder.size() == 2);
  CHECK(folder.name(0) == "rp20");
  CHECK(street.spell(folder.closed(1)) == "1 2");
  CHECK_FALSE(folder.has_probabilities());

  const ScenarioFile table = street.read("scenario,file,probability\nx,floods/rp100.txt,0.1\nx,floods/rp20.csv,0.1");
  CHECK(street.spell(table.closed(0)) == "1 2 3");

  street.folder.write("floods/rp5.txt", "777");
  CHECK_THROWS_WITH(ScenarioFile(street.folder / "floods", street.reader), Contains("'rp5'") && Contains("777"));
  street.folder.write("floods/rp5.csv", "");
  CHECK_THROWS_WITH(ScenarioFile(street.folder / "floods", street.reader), Contains("two files"));
}

TEST_CASE("a bad scenario is named") {
  const Street street;
  const std::string head = "scenario,closure,probability\na,1,0.5\n";
  CHECK_THROWS_WITH(street.read(head + "b,777,0.5"), Contains("line 3: scenario 'b': there is no vertex 777"));
  CHECK_THROWS_WITH(street.read(head + "b,2,50"), Contains("scenario 'b': expected a probability"));
  CHECK_THROWS_WITH(street.read(head + "a,2,0.4"), Contains("scenario 'a': its probability is 0.4 here"));
  CHECK_THROWS_WITH(street.read(head + "b,2,"), Contains("scenario 'b' has no probability"));
  CHECK_THROWS_WITH(street.read(head + ",2,0.5"), Contains("no name"));
  CHECK_THROWS_WITH(street.read("scenario,closure\n"), Contains("no scenarios"));
  CHECK_THROWS_WITH(street.read("closure\n1\n"), Contains("column named scenario"));

  const Street tree("tree");
  CHECK_THROWS_WITH(tree.read(head + "b,arc:1:2,0.5").check(tree.labels, {}),
                    Contains("scenario 'b': the tree scheme"));
}

TEST_CASE("well-known binary gives what the text does") {
  const auto [hex, text] = GENERATE(table<std::string, std::string>({
      {"0101000000000000000000F03F0000000000000040", "POINT (1 2)"},
      {"00000003E93FF000000000000040000000000000004008000000000000", "POINT Z (1 2 3)"},
      {"01010000A0E6100000000000000000F03F00000000000000400000000000000840", "SRID=4326;POINT (1 2 3)"},
      {"0101000000000000000000F87F000000000000F87F", "POINT EMPTY"},
      {"010500000001000000010200000002000000000000000000F03F000000000000004000000000000008400000000000001040",
       "MULTILINESTRING ((1 2, 3 4))"},
      {"0103000000010000000200000000000000000000000000000000000000000000000000F03F0000000000000040",
       "POLYGON ((0 0, 1 2))"},
  }));
  const std::string bytes = from_hex(hex);
  const Shape shape = parse_wkb(bytes);
  const Shape truth = parse_wkt(text);
  CHECK((shape.points == truth.points && shape.lines == truth.lines && shape.polygons == truth.polygons));
  CHECK_THROWS_AS(parse_wkb(bytes.substr(0, bytes.size() - 1)), BadInput);
  CHECK_THROWS_AS(parse_wkb(bytes + '\0'), BadInput);
}

}  // namespace
}  // namespace byway::io
