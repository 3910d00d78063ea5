// Runs under a launcher: what a map adds to its arcs when it is read as driven.
#include "engine/graph/copy_details.h"
#include "io/readers/car_profile.h"
#include "io/tables/table_reader.h"
#include "io/text/words.h"
#include "tests/io/slices/together.h"

namespace byway::test {
namespace {

using Catch::Contains;

/// Words are "KEY=VALUE", or the ids of a way's nodes, or members such as "from:w1".
std::string osm_object(std::string_view kind, int id, std::string_view words) {
  std::string text = fmt::format("<{} id='{}'", kind, id);
  text += kind == "node" ? fmt::format(" lat='0' lon='0.00{}'>", id) : ">";
  for (io::Words each(words); !each.empty();) {
    const std::string_view word = each.next();
    if (const std::size_t sign = word.find('='); sign != std::string_view::npos) {
      text += fmt::format("<tag k='{}' v='{}'/>", word.substr(0, sign), word.substr(sign + 1));
    } else if (const std::size_t colon = word.find(':'); colon != std::string_view::npos) {
      text += fmt::format("<member role='{}' type='{}' ref='{}'/>", word.substr(0, colon),
                          word[colon + 1] == 'n' ? "node" : "way", word.substr(colon + 2));
    } else {
      text += fmt::format("<nd ref='{}'/>", word);
    }
  }
  return text + fmt::format("</{}>\n", kind);
}

/// Nodes 1 to 9 lie along the equator, 111.2 m apart. The ways count from 1, and are residential unless they say.
std::string osm_map(const std::vector<std::string>& ways, const std::string& more = "") {
  std::string text = "<osm version='0.6'>\n";
  for (int node = 1; node <= 9; ++node) text += osm_object("node", node, "");
  int id = 0;
  for (const std::string& way : ways)
    text += osm_object("way", ++id, way.find("route=") == std::string::npos ? way + " highway=residential" : way);
  return text + more + "</osm>\n";
}

io::ReadOptions driven(io::ReadOptions options = {}) {
  options.as_driven = true;
  return options;
}

TEST_CASE("a turn restriction becomes the vertices that a car passes, or is counted") {
  const std::vector<std::string> ways{
      "1 2 3", "3 4", "5 3", "6 5 5 oneway=-1", "6 7", "3 8 highway=path", "9 4 7", "2 6 1 oneway=yes", "3 99"};
  const auto outcome = [&](const std::string& relation, const io::ReadOptions& options = driven()) {
    return read_every_way({{"in", osm_map(ways, osm_object("relation", 1, relation + " type=restriction"))}}, options);
  };
  const std::string turn = "from:w1 via:n3 to:w2 ";
  for (const auto& [relation, paths] : std::vector<std::pair<std::string, std::string>>{
           {turn + "restriction=no_left_turn except=bicycle;psv location_hint:n9", "no:2-3-4"},
           {turn + "restriction=only_right_turn", "only:2-3-4"},
           {turn + "restriction=only_right_turn restriction:motorcar=no_left_turn", "no:2-3-4"},
           {turn + "restriction:motor_vehicle=no_left_turn", "no:2-3-4"},
           {turn + "type=restriction:motorcar restriction=no_left_turn", "no:2-3-4"},
           {turn + "from:w3 from:w6 restriction=no_entry", "no:2-3-4 no:5-3-4"},
           {turn + "to:w3 restriction=no_exit", "no:2-3-4 no:2-3-5"},
           {"from:w1 via:n3 to:w1 restriction=no_u_turn", "no:2-3-2"},
           {"from:w1 via:n3 to:w1 restriction=only_u_turn", "only:2-3-2"},
           {"from:w8 via:n6 to:w5 restriction=no_left_turn", "no:2-6-7"},
           {"from:w1 via:w4 via:w3 to:w5 restriction=only_left_turn", "only:2-3-5-6-7"}}) {
    CAPTURE(relation);
    CHECK_THAT(outcome(relation), Contains("turns " + paths + "\n") && Contains("turn restrictions obeyed: 1"));
  }
  for (const auto& [relation, reason] : std::vector<std::pair<std::string, std::string>>{
           {turn + "restriction=no_left_turn except=psv;motorcar", "not for cars"},
           {turn + "restriction:hgv=no_left_turn", "not for cars"},
           {turn + "type=restriction:hgv restriction=no_left_turn", "not for cars"},
           {turn + "restriction:conditional=no_left_turn@(Mo-Fr)", "only at times"},
           {turn + "restriction=no_left_turn hour_on=7", "only at times"},
           {turn + "restriction=no_right_turn_on_red", "only at times"},
           {"from:w1 via:n3 to:w6 restriction=only_left_turn", "lacks a member"},
           {"from:w1 via:n3 to:w9 restriction=only_left_turn", "lacks a member"},
           {turn + "restriction=left", "ambiguous"},
           {turn + "to:w3 restriction=only_left_turn", "ambiguous"},
           {"from:w1 to:w2 restriction=no_left_turn", "ambiguous"},
           {"from:n1 via:n3 to:w2 restriction=no_left_turn", "ambiguous"},
           {"from:w1 via:n3 to:w5 restriction=no_left_turn", "ambiguous"},
           {"from:w2 via:n4 to:w7 restriction=no_left_turn", "ambiguous"},
           {"from:w1 via:n3 to:w1 restriction=only_straight_on", "ambiguous"},
           {"from:w5 via:n6 to:w4 restriction=only_left_turn", "ambiguous"},
           {"from:w5 via:w4 via:w3 to:w1 restriction=no_left_turn", "ambiguous"}}) {
    CAPTURE(relation);
    CHECK_THAT(outcome(relation), Contains("turns\n") && Contains(reason + ": 1"));
  }
  CHECK_THAT(outcome(turn + "restriction=no_left_turn", driven({.undirected = true})),
             Contains("turns\n") && Contains("ignores the directions of travel: 1"));
  CHECK_THAT(outcome(turn + "restriction=no_left_turn", {}), Contains("turns\n") && Contains("not modelled: 1") &&
                                                                 Contains("use --scheme cells") &&
                                                                 !Contains("roads 1"));
}

TEST_CASE("a barrier stops a car by its access tags, or else by its kind") {
  using io::CarNode;
  const auto node = [](std::map<std::string, std::string> tags) {
    return io::classify_node([&](const char* key) { return std::string_view(tags[key]); });
  };
  CHECK(node({{"barrier", "bollard"}}) == CarNode::kBlockingBarrier);
  CHECK(node({{"barrier", "kerb;block"}, {"bicycle", "yes"}}) == CarNode::kBlockingBarrier);
  CHECK(node({{"barrier", "kissing_gate"}}) == CarNode::kBlockingBarrier);
  CHECK(node({{"barrier", "bollard"}, {"access", "no"}, {"motorcar", "yes"}}) == CarNode::kOpenBarrier);
  CHECK(node({{"barrier", "lift_gate"}}) == CarNode::kOpenBarrier);
  CHECK(node({{"barrier", "gate"}, {"access", "private"}}) == CarNode::kBlockingBarrier);
  CHECK(node({{"barrier", "gate"}, {"locked", "yes"}}) == CarNode::kBlockingBarrier);
  CHECK(node({{"barrier", "yes"}}) == CarNode::kUnknownBarrier);
  CHECK(node({{"access", "no"}}) == CarNode::kClosedWithoutBarrier);
  CHECK(node({{"highway", "crossing"}}) == CarNode::kPlain);
}

TEST_CASE("two vertices are destination-only if all arcs between them are, and conditions are counted") {
  const std::string map = osm_map(
      {"1 2 3 3 motor_vehicle=destination", "3 2 oneway=yes", "3 4 access=destination oneway=-1",
       "4 5 vehicle:forward=destination", "5 6 access=destination motorcar=yes", "6 7 motorcar=delivery;destination",
       "7 6 access=customers", "7 8 motor_vehicle:conditional=no@(Su)", "8 9 hgv:conditional=no@(Su)"});
  CHECK_THAT(read_every_way({{"in", map}}, driven()),
             Contains("destination 1-2 3-4 6-7\n") && Contains("the other direction is: 2") &&
                 Contains("conditional access or direction, which is not modelled: 1"));
  CHECK_THAT(read_every_way({{"in", map}}, driven({.undirected = true})), Contains("destination 1-2 3-4 6-7\n"));
}

TEST_CASE("a car ferry keeps to its duration, and the roads keep their edge numbers") {
  const std::string map =
      osm_map({"1 2", "2 3 5 route=ferry motorcar=yes duration=00:10 oneway=yes name=Tern", "1 9 route=ferry foot=yes",
               "5 6 oneway=yes bridge=viaduct ref=N1", "6 7 route=ferry motor_vehicle=yes oneway=yes duration=soon",
               "7 8 oneway=yes tunnel=building_passage"});
  const std::string roads = "arcs 1>2:13.34#1 2>1:13.34#1 ";
  CHECK_THAT(read_every_way({{"in", map}}, {.weight = "time"}), Contains(roads + "5>6:13.34#2 7>8:13.34#3\n"));
  CHECK_THAT(read_every_way({{"in", map}}, driven({.weight = "time"})),
             Contains(roads + "2>3:200#4 3>5:400#5 5>6:13.34#2 6>7:20.02#6 7>8:13.34#3\n") &&
                 Contains("roads 1::0 2:Tern:4 4:N1:1 5::4 6::0\n") && Contains("opens them to cars: 1") &&
                 Contains("speed of 'ferry': 1"));
  for (const char* duration : {"90", "1:30", "01:30:00", "PT1H30M", "PT5400S"})
    CHECK(io::parse_duration(duration) == 5400);
  for (const char* odd : {"", "0", "1:", "1 h", "P3M", "PT", "1:2:3:4"}) CHECK_FALSE(io::parse_duration(odd));
}

TEST_CASE("a table of speeds replaces those of its classes, and may add one") {
  const std::string map = osm_map({"1 2 oneway=yes highway=track", "2 3 oneway=yes", "3 4 oneway=yes maxspeed=36",
                                   "4 5 oneway=yes highway=service"});
  const auto outcome = [&](const std::string& speeds, const char* weight = "time") {
    return read_every_way({{"in", map}, {"speeds", speeds}}, {.weight = weight});
  };
  const std::string rest = " 3>4:11.12#2 4>5:26.69#3\n";
  for (const char* speeds :
       {"highway,speed\nresidential,7.2\n", "residential 7.2\n", "Speed (km/h);Highway\r\n7,2;Residential\r\n",
        "highway,mph\nresidential,4.4739\n", "residential,4.4739 mph\n"}) {
    CHECK_THAT(outcome(speeds), Contains("arcs 2>3:55.6#1" + rest));
  }
  CHECK_THAT(outcome("track,3.6\n"), Contains("arcs 1>2:111.2#4 2>3:13.34#1" + rest) && Contains("--speeds adds: 1"));
  CHECK_THAT(outcome("highway,speed\nresidental,20\n"), Contains("speeds, line 2: expected a class of highway"));
  CHECK_THAT(outcome("residential,0\n"), Contains("expected a speed from 1 to 300 km/h, found '0'"));
  CHECK_THAT(outcome("road,20\nroad,30\n"), Contains("line 2: 'road' already has another speed"));
  CHECK_THAT(outcome("highway,speed\n"), Contains("it has no speeds"));
  CHECK_THAT(outcome("road,20\n", "distance"), Contains("add --weight time"));
  CHECK_THAT(read_every_way({{"in", "1 2\n"}, {"speeds", "road,20\n"}}), Contains("applies only to OpenStreetMap"));
}

TEST_CASE("TNTP's nodes below the first through node are zones") {
  const std::string net = "<FIRST THRU NODE> 4\n<END OF METADATA>\n1 4 9 1 ;\n4 5 9 1 ;\n5 3 9 1 ;\n";
  CHECK_THAT(read_every_way({{"in", net}}, driven()), Contains("zones 1-3\n") && !Contains("warning"));
  CHECK_THAT(read_every_way({{"in", net}}), Contains("zones \n") && Contains("routes will pass through them"));
}

/// Row 2 is drawn against its direction, to a dead end; row 3 is left out; row 5 has no line that can be read.
constexpr const char* kStreets = R"csv(u,v,length,name,bridge,tunnel,use,geometry
2,1,5,"['A', ""O'B""]",yes,,car,"LINESTRING (8.2 50, 8.15 50.1, 8.12 50.1, 8.1 50)"
2,3,5,Quay,F,"[nan, 'yes']",car,"MULTILINESTRING ((8.3 50, 8.26 49), (8.26 49, 8.24 49, 8.2 50))"
1,3,5,Lane,,,foot,"LINESTRING (8.1 50, 8.2 51, 8.3 50)"
2,4,5,,no,,car,"LINESTRING (8.2 50, 8.4 50.5)"
4,2,5,Quay,,,car,LINESTRING (8.4)
)csv";
constexpr const char* kStreetNodes = "id,lon,lat\n1,8.1,50\n2,8.2,50\n3,8.3,50\n4,8.4,50.5\n";
constexpr const char* kStreetPoints = "degrees 8.1,50 8.2,50 8.3,50 8.4,50.5\n";
constexpr const char* kStreetDetails =
    "roads 1:A; O'B:1 2:Quay:2 3::0 4::0 5:Quay:0\nshapes 1:8.12,50.1;8.15,50.1 2:8.24,49;8.26,49\n";

TEST_CASE("a table with a geometry column keeps its shapes, names and kinds") {
  const io::ReadOptions cars = driven({.keep = {"use=car"}});
  const auto is_whole = Contains(kStreetDetails);
  CHECK_THAT(read_every_way({{"in", kStreets}, {"points", kStreetNodes}}, cars),
             is_whole && Contains("is not one line: 1"));
  CHECK_THAT(read_every_way({{"in", kStreets}}, cars), is_whole && Contains(kStreetPoints));
  CHECK_THAT(read_every_way({{"in", kStreets}, {"points", "id,x,y\n1,100,0\n2,200,0\n3,300,0\n4,400,0\n"}}, cars),
             Contains("shapes\n") && Contains("lies far from their vertices: 3"));
  CHECK_THAT(read_every_way({{"in", kStreets}}),
             !Contains("roads 1") && Contains("plane\n") && Contains("taken as straight"));
  CHECK(load(kStreets, driven()).network.fingerprint() == load(kStreets).network.fingerprint());
  CHECK_FALSE(load("u,v,name,length\n1,2,Quay,5\n", driven()).network.is_map);

  CHECK_THAT(
      read_every_way(
          {{"in",
            "name,wkt\n\"The\nBend\",\"LINESTRING (5 0, 3 4, 0 0)\"\nCaf\xe9,\"LINESTRING (9 9, 7 1, 6 1, 5 0)\"\n"}},
          driven()),
      Contains("roads 1:The Bend:0 2::0\nshapes 1:3,4 2:6,1;7,1\n") && Contains("not UTF-8: 1"));
  CHECK_THAT(
      read_every_way({{"in",
                       "id,u,v,length,bridge,use,wkt\nx,1,3,1,1,w,\"LINESTRING (0 0, 5 5, 9 9)\"\n"
                       "b,2,1,1,0,c,\"LINESTRING (4 0, 2 1, 0 0)\"\nb,1,2,1,1,c,\"LINESTRING (0 0, 2 1, 4 0)\"\n"}},
                     driven({.keep = {"use=c"}})),
      Contains("plane 0,0 4,0\n") && Contains("roads b::1\nshapes b:2,1\n"));
}

TEST_CASE("a line may be in PostGIS's hexadecimal form") {
  // From (0, 0) by (1, 2) to (2, 0), with the system 4326.
  const std::string zero(16, '0');
  const std::string line = "0102000020E610000003000000" + zero + zero +
                           "000000000000F03F"
                           "0000000000000040"
                           "0000000000000040" +
                           zero;
  CHECK(details_of(load("source,target,cost,the_geom\n1,2,5," + line + "\n", driven()).network) ==
        "roads 1::0\nshapes 1:1,2\n");
}

TEST_CASE("tables in memory are read as their files are, and keep nodes without an edge") {
  const ScratchFolder folder;
  io::LineReader edge_lines(folder.write("edges", kStreets));
  io::LineReader node_lines(folder.write("nodes", kStreetNodes + std::string("5,9,51\n")));
  io::TableReader edges(edge_lines, {{"u"}, {"v"}});
  io::TableReader nodes(node_lines, {{"lon"}, {"lat"}});
  const Network network = io::read_network(edges, &nodes, driven()).network;
  CHECK(points_of(network) == "degrees 8.1,50 8.2,50 8.3,50 8.4,50.5 9,51");
  CHECK(details_of(network) == details_of(load(kStreets, driven()).network));
}

TEST_CASE("details follow their ids into a network whose vertices are numbered otherwise") {
  const Network old = load(
                          "id,u,v,length,name,wkt\n7,9,10,1,Quay,\"LINESTRING (0 0, 1 1, 2 1, 3 0)\"\n"
                          "8,10,11,1,Mall,\"LINESTRING (3 0, 4 1, 5 0)\"\n",
                          driven())
                          .network;
  Network changed = load("id,u,v,length\n6,9,new,1\n7,9,10,1\n8,10,new,1\n").network;
  changed.units = old.units;
  copy_details(old, changed);
  CHECK(details_of(changed) == "roads 6::0 7:Quay:0 8:Mall:0\nshapes 7:2,1;1,1\n");
}

}  // namespace
}  // namespace byway::test
