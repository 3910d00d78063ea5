// DIMACS, PACE, Matrix Market, METIS, RoutingKit and OpenStreetMap.
#include <tbb/task_arena.h>

#include <map>

#include "engine/graph/generators/generate.h"
#include "io/readers/car_profile.h"
#include "io/readers/write_dimacs.h"
#include "tests/io/readers/reading.h"

namespace byway::test {
namespace {

using Catch::Contains;

TEST_CASE("DIMACS keeps loops, parallel arcs, zero weights and isolated vertices") {
  const std::string text = "c x\np sp 4 4\na 1 2 9\nc y\n\nA\t1  2 0 \na 2 2 1.5\na 3 1 123456789012\n";
  CHECK(outcome(text) == "1>2:0#2 1>2:9#1 2>2:1.5#3 3>1:123456789012#4");
  CHECK(load(text).network.graph.vertex_count() == 4);
  CHECK(outcome(text, {.unweighted = true, .undirected = true}) ==
        "1>2:1#1 1>2:1#2 1>3:1#4 2>1:1#1 2>1:1#2 2>2:1#3 3>1:1#4");
}

TEST_CASE("each format is detected by its content") {
  const std::map<std::string, std::string> saved{
      {"pace", "c x\np tw 3 2\n1 2\n2 3\n"},
      {"dimacs", "p edge 3 2\ne 1 2\ne 2 3\n"},
      {"metis", "% x\n3 2\n2\n1 3\n2\n"},
      {"matrix-market", "%%MatrixMarket matrix coordinate pattern symmetric\n% x\n3 3 2\n2 1\n3 2\n"}};
  for (const auto& [format, text] : saved) {
    CHECK(load(text).format == format);
    CHECK(outcome(text) == "1>2:1#1 2>1:1#1 2>3:1#2 3>2:1#2");
  }
  const std::string triangle = "3 3\n2 3\n1 3\n1 2\n";
  CHECK(load(triangle).format == "metis");
  CHECK(outcome(triangle, {.format = "CSV"}) == "1>2:1#4 1>3:1#3 2>3:1#2 3>3:1#1");
  CHECK(load("3 2\n2 3\n1 2\n2 1\n").format == "table");
}

TEST_CASE("a malformed file is refused with its name, the line and the cause") {
  check_refusals({
      {"p sp 2 1\na 1 3 5\n", "in, line 2: expected a vertex from 1 to 2, found '3'"},
      {"p sp 2 1\na 0 1 5\n", "line 2: expected a vertex from 1 to 2, found '0'"},
      {"p sp 2 1\na 1 4294967297 5\n", "found '4294967297'"},
      {"p sp 2 1\n\na 1 2 -5\n", "line 3: the weight '-5' is negative"},
      {"p sp 2 1\na 1 2\n", "line 2: expected a weight, found nothing"},
      {"p sp 2 1\na 1 2 5x\n", "found '5x'"},
      {"p sp 2 1\na 1 2 5 6\n", "line 2: expected the end of the line, found '6'"},
      {"p sp 2 1\nx 1 2 5\n", "line 2: expected 'a FROM TO WEIGHT'"},
      {"p sp 2 1\na 1 2 5\na 2 1 5\n", "line 3: the header on line 1 promises 1 records, but there are more"},
      {"c\np sp 2 2\na 1 2 5\n", "line 2: the header promises 2 records, but the file has 1"},
      {"a 1 2 5\np sp 2 1\n", "line 1: expected 'p sp VERTICES ARCS'"},
      {"p sp 0 0\n", "in: the graph has no vertices"},
      {"p sp 3 2\na 1 2 1e18\na 2 3 1e18\n", "in: the weights are too large"},
      {"p aux sp co 2\n", "pass it with --coords"},
      {"%%MatrixMarket matrix array real general\n", "found 'array'"},
      {"%%MatrixMarket matrix coordinate real general\n2 3 0\n", "line 2: a graph's matrix is square"},
      {"%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 -1\n", "line 3: the weight '-1' is negative"},
      {"<?xml version='1.0'?>\n<graphml>\n", "export the edges as CSV"},
  });
}

TEST_CASE("a header that claims absurd sizes is refused before memory is spent on it") {
  check_refusals({{"p sp 99999999999999999999 1\n", "the limit is 2000000000"},
                  {"p sp 5 99999999999\n", "the limit is 4000000000"},
                  {"p sp 5 4000000000\n", "but the file has 0"},
                  {"p sp 2000000000 1\na 1 2 3\n", "2000000000 vertices are too many for 1 arcs"}});
  check_refusals({{"2000000000 2000000000\n2\n1\n", "but the file has 2 and 1"}}, {.format = "metis"});
}

TEST_CASE("an option that does not apply is wrong usage") {
  const std::string text = "p sp 2 1\na 1 2 3\n";
  CHECK_THROWS_AS(load(text, {.weight = "time"}), UsageError);
  CHECK_THROWS_AS(load(text, {.source_column = "u"}), UsageError);
  for (const int decimals : {-2, 19}) CHECK_THROWS_AS(load(text, {.decimals = decimals}), UsageError);
  CHECK_THROWS_WITH(load(text, {.format = "shapefile"}), Contains("choose from dimacs, pace"));
}

TEST_CASE("blocks parsed on several threads still name the first bad line") {
  std::string text = "p sp 2 100000\n";
  for (int line = 2; line <= 100001; ++line) text += line >= 60000 && line % 5000 == 0 ? "a 1 3 1\n" : "a 1 2 1\n";
  for (const int threads : {1, 2}) {
    CHECK_THAT(tbb::task_arena(threads).execute([&] { return outcome(text); }), Contains("line 60000:"));
  }
}

TEST_CASE("METIS has weights, vertex weights and blank lines for isolated vertices") {
  CHECK(outcome("4 2 011 2\n7 7 3 5 4 1\n7 7\n7 7 1 5\n7 7 1 1\n\n") == "1>3:5#1 1>4:1#2 3>1:5#1 4>1:1#2");
  CHECK(outcome("3 1\n3\n\n1\n") == "1>3:1#1 3>1:1#1");
  check_refusals({{"2 1 1\n2 5\n1 6\n", "line 3: vertex 2 lists 1, but 1 does not list 2 with the same weight"},
                  {"3 2\n2 3\n\n1\n", "line 4: vertex 1 lists 2, but 2 does not"},
                  {"2 1\n2\n\n", "vertex 1 lists 2, but 2 does not"},
                  {"2 1\n\n2\n1\n", "line 3: vertex 2 lists itself"},
                  {"2 1\n2\n1\n1\n", "line 4: the METIS header promises 2 vertices"},
                  {"2 2\n2\n1\n", "promises 2 vertices and 2 edges, but the file has 2 and 1"}},
                 {}, "in.graph");
}

TEST_CASE("a folder of RoutingKit vectors has ids from 0 and named weights") {
  const ScratchFolder folder;
  const auto write = [&]<class T>(const char* name, std::initializer_list<T> values) {
    folder.write(name, {reinterpret_cast<const char*>(values.begin()), values.size() * sizeof(T)});
  };
  const auto read = [&](const char* weight) { return io::read_network(folder / "", {.weight = weight}).network; };
  write("first_out", {0, 2, 3});
  write("head", {1, 0, 0});
  write("travel_time", {5, 0, 7});
  write("geo_distance", {50, 2147483647, 70});
  write("longitude", {6.125F, -0.5F});
  write("latitude", {49.5F, 50.0F});
  CHECK(arcs_of(read("")) == "0>0:0#2 0>1:5#1 1>0:7#3");
  CHECK(arcs_of(read("geo_distance")) == "0>1:50#1 1>0:70#3");
  CHECK(points_of(read("")) == "degrees 6.125,49.5 -0.5,50");
  CHECK_THROWS_WITH(read("toll"), Contains("no RoutingKit vector named 'toll'"));
  write("travel_time", {5, -1, 7});
  CHECK_THROWS_WITH(read(""), Contains("travel_time: value 1 is 4294967295, which is negative"));
  write("head", {1, 0});
  CHECK_THROWS_WITH(read(""), Contains("head: 2 values, but first_out gives 3 arcs"));
  write("head", {2, 0, 0});
  CHECK_THROWS_WITH(read(""), Contains("head: value 0 is 2, but there are 2 vertices"));
  write("first_out", {0, 3, 2});
  CHECK_THROWS_WITH(read(""), Contains("never fall"));
}

TEST_CASE("a written network reads back with its coordinates") {
  const Network network = generate(GENERATE("road", "grid"), 3000, 1);
  const ScratchFolder folder;
  const std::string suffix = GENERATE("", ".gz");
  io::write_dimacs(network, folder / ("out.gr" + suffix));
  const auto loaded = io::read_network(folder / ("out.gr" + suffix), {.coordinates = folder / ("out.co" + suffix)});
  CHECK(loaded.network.fingerprint() == network.fingerprint());
  CHECK((points_of(loaded.network) == points_of(network)));
}

TEST_CASE("other ids than 1 to n are written in comments, and weights in the input's unit") {
  const ScratchFolder folder;
  io::write_dimacs(load("b a 1.25\n").network, folder / "out.gr");
  CHECK(read_file(folder / "out.gr") == "p sp 2 1\nc id 1 a\nc id 2 b\na 2 1 1.25\n");
}

TEST_CASE("the car profile follows classes, access, one-way tags and speed limits") {
  const auto speeds = [](const std::string& highway, std::map<std::string, std::string> tags) {
    tags["highway"] = highway;
    const io::CarWay way = io::classify_for_cars([&](const char* key) { return std::string_view(tags[key]); });
    return fmt::format("{:.0f} {:.0f}", way.forward_speed, way.backward_speed);
  };
  CHECK(speeds("residential", {}) == "30 30");
  CHECK(speeds("footway", {}) == "0 0");
  CHECK(speeds("service", {{"area", "yes"}}) == "0 0");
  for (const char* yes : {"yes", "true", "1", "Yes"}) CHECK(speeds("primary", {{"oneway", yes}}) == "70 0");
  CHECK(speeds("primary", {{"oneway", "-1"}}) == "0 70");
  CHECK(speeds("primary", {{"oneway", "reversible"}}) == "0 0");
  CHECK(speeds("primary", {{"junction", "roundabout"}}) == "70 0");
  CHECK(speeds("motorway", {}) == "110 0");
  CHECK(speeds("motorway", {{"oneway", "no"}}) == "110 110");
  CHECK(speeds("primary", {{"access", "private"}}) == "0 0");
  CHECK(speeds("primary", {{"access", "no"}, {"motorcar", "destination"}}) == "70 70");
  CHECK(speeds("primary", {{"access", "yes"}, {"motor_vehicle", "agricultural;forestry"}}) == "0 0");
  CHECK(speeds("primary", {{"motor_vehicle:backward", "no"}}) == "70 0");
  CHECK(speeds("primary", {{"maxspeed", "30 mph"}, {"maxspeed:backward", "10knots"}}) == "48 19");
  CHECK(speeds("primary", {{"maxspeed", "FR:urban;80 km/h"}}) == "50 50");
  for (const char* odd : {"signals", "0", "-5", "50 furlongs"})
    CHECK(speeds("primary", {{"maxspeed", odd}}) == "70 70");
}

/// Along the equator, where a thousandth of a degree is 111.195 m. Node 99 lies outside the extract.
constexpr std::string_view kMap = R"(<?xml version="1.0" encoding="UTF-8"?>
<osm version="0.6">
  <way id="8000000001"><nd ref="3"/><nd ref="13607709574"/><nd ref="99"/>
    <tag k="highway" v="primary"/><tag k="oneway" v="-1"/><tag k="maxspeed" v="36"/></way>
  <node id="1" lat="0" lon="0"/><node id="2" lat="0" lon="0.001"><tag k="barrier" v="gate"/></node>
  <node id="3" lat="0" lon="0.003"/><node id="13607709574" lat="0.001" lon="0.003"/><node id="5" lat="1" lon="1"/>
  <way id="7"><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="highway" v="residential"/></way>
  <way id="9"><nd ref="1"/><nd ref="5"/><tag k="highway" v="footway"/></way>
  <relation id="1"><tag k="type" v="restriction"/></relation>
</osm>)";

TEST_CASE("OpenStreetMap gives a vertex for each node of a drivable way, and loads clipped ways") {
  const auto loaded = load(kMap);
  const Network& network = loaded.network;
  CHECK(arcs_of(network) == "1>2:111.2#1 2>1:111.2#1 2>3:222.39#2 3>2:222.39#2 13607709574>3:111.2#3");
  CHECK(points_of(network) == "degrees 0,0 0.001,0 0.003,0 0.003,0.001");
  CHECK(network.way_names.name(network.arc_way.front()) == "7");
  CHECK(network.way_names.name(network.arc_way.back()) == "8000000001");
  CHECK_THAT(notes_of(loaded), Contains("and the like: 1") && Contains("one of their nodes: 1") &&
                                   Contains("not modelled: 1") && Contains("taken as open: 1"));
  CHECK(outcome(kMap, {.weight = "time"}) == "1>2:13.34#1 2>1:13.34#1 2>3:26.69#2 3>2:26.69#2 13607709574>3:11.12#3");
  CHECK_THROWS_AS(load(kMap, {.weight = "toll"}), UsageError);
  check_refusals({{std::string(kMap.substr(0, 400)), "in: the OpenStreetMap data is damaged, truncated"},
                  {"<osm version='0.6'></osm>", "no way that a car may drive"},
                  {"<osmChange version='0.6'></osmChange>", "history or change file"}});
}

TEST_CASE("a PBF file is read like XML") {
  using namespace std::string_literals;
  const auto field = [](char number, const std::string& bytes) {
    return std::string{static_cast<char>(number << 3 | 2), static_cast<char>(bytes.size())} + bytes;
  };
  const auto block = [&](const std::string& type, const std::string& content) {
    const std::string header = field(1, type) + '\x18' + static_cast<char>(field(1, content).size());
    return "\0\0\0"s + static_cast<char>(header.size()) + header + field(1, content);
  };
  // Nodes 1 and 2, the second 10^-3 degrees east of the first, and way 7 between them; see osmformat.proto.
  const std::string strings = field(1, field(1, "") + field(1, "highway") + field(1, "motorway"));
  const std::string nodes = field(2, field(1, "\2\2") + field(8, "\0\0"s) + field(9, "\0\xa0\x9c\1"s));
  const std::string way = field(3, "\x08\x07" + field(2, "\1") + field(3, "\2") + field(8, "\2\2"));
  const std::string file =
      block("OSMHeader", field(4, "OsmSchema-V0.6")) + block("OSMData", strings + field(2, nodes) + field(2, way));
  CHECK(outcome(file) == "1>2:111.2#1");
  CHECK_THAT(outcome(file.substr(0, file.size() - 1)), Contains("truncated"));
}

TEST_CASE("the real graphs load as they are", "[.shared]") {
  struct Sample {
    const char* graph;
    const char* coordinates;
    Vertex vertices;
    ArcIndex arcs;
  };
  const Sample sample = GENERATE(
      Sample{"USA-road-d.NY.gr.gz", "USA-road-d.NY.co.gz", 264346, 733846},
      Sample{"FLA.pace.gr.gz", nullptr, 1070376, 2 * 1343951}, Sample{"rome99.gr", nullptr, 3353, 8870},
      Sample{"luxembourg", nullptr, 76595, 175323},
      Sample{"luxembourg.osm.graph.gz", "luxembourg.osm.xyz.gz", 114599, 2 * 119666},
      Sample{"usroads.mtx.gz", nullptr, 129164, 2 * 165435}, Sample{"hongkong.txt.gz", nullptr, 43620, 91542},
      Sample{"osaka_edges.csv", "osaka_nodes.csv", 1935, 4729}, Sample{"andorra.osm.pbf", nullptr, 16504, 31633});
  CAPTURE(sample.graph);
  io::ReadOptions options;
  if (sample.coordinates != nullptr) options.coordinates = shared_file("data") / sample.coordinates;
  const Graph graph = io::read_network(shared_file("data") / sample.graph, options).network.graph;
  CHECK(graph.vertex_count() == sample.vertices);
  CHECK(graph.arc_count() == sample.arcs);
}

TEST_CASE("Monaco is the same network in PBF and in gzipped XML", "[.shared]") {
  const auto fingerprint = [](const char* name) {
    return io::read_network(shared_file(name), {}).network.fingerprint();
  };
  CHECK(fingerprint("data/monaco.osm.pbf") == fingerprint("data/monaco.osm.gz"));
}

}  // namespace
}  // namespace byway::test
