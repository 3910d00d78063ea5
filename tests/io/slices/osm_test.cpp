// Runs under a launcher: OpenStreetMap in each encoding, with deleted objects and several versions.
#include <fmt/ranges.h>
#include <numeric>
#include <protozero/pbf_writer.hpp>

#include "tests/io/slices/together.h"

namespace byway::test {
namespace {

using Catch::Contains;
using Catch::StartsWith;

struct MapObject {
  bool is_way;
  std::int64_t id;
  int version;
  bool is_deleted;
  Point point;
  std::vector<std::int64_t> nodes;
  std::map<std::string, std::string> tags;
  std::vector<std::int64_t> turn;  ///< If not empty, it is a relation: from a way, via a node, to a way.
};
constexpr std::array<const char*, 3> kMemberTypes{"way", "node", "way"};
constexpr std::array<const char*, 3> kMemberRoles{"from", "via", "to"};
using Map = std::vector<MapObject>;

std::string degrees(Point::Element value) { return io::format_scaled(value, 7); }

std::string as_xml(const Map& map) {
  std::string text = "<osm version='0.6'>\n";
  for (const MapObject& object : map) {
    const char* kind = !object.turn.empty() ? "relation" : object.is_way ? "way" : "node";
    const char* deletion = object.id % 2 == 0 ? "action='delete'" : "visible='false'";
    text +=
        fmt::format("<{} id='{}' version='{}' {}", kind, object.id, object.version, object.is_deleted ? deletion : "");
    text += object.is_way ? ">" : fmt::format(" lon='{}' lat='{}'>", degrees(object.point.x), degrees(object.point.y));
    for (const std::int64_t node : object.nodes) text += fmt::format("<nd ref='{}'/>", node);
    for (std::size_t i = 0; i < object.turn.size(); ++i)
      text += fmt::format("<member type='{}' ref='{}' role='{}'/>", kMemberTypes[i], object.turn[i], kMemberRoles[i]);
    for (const auto& [key, value] : object.tags) text += fmt::format("<tag k='{}' v='{}'/>", key, value);
    // Long enough for the parser to deal out several batches.
    text += fmt::format("</{}>{}\n", kind, std::string(2000, ' '));
  }
  return text + "</osm>\n";
}

std::string as_json(const Map& map) {
  std::vector<std::string> elements;
  for (const MapObject& object : map) {
    std::vector<std::string> tags;
    tags.reserve(object.tags.size());
    for (const auto& [key, value] : object.tags) tags.push_back(fmt::format(R"("{}": "{}")", key, value));
    std::vector<std::string> members;
    for (std::size_t i = 0; i < object.turn.size(); ++i) {
      members.push_back(
          fmt::format(R"({{"type": "{}", "ref": {}, "geometry": [{{"lat": 0, "lon": 0}}], "role": "{}"}})",
                      kMemberTypes[i], object.turn[i], kMemberRoles[i]));
    }
    elements.push_back(
        fmt::format(R"({{"id": {}, "version": {}, "visible": {}, "tags": {{{}}}, {}}})", object.id, object.version,
                    !object.is_deleted, fmt::join(tags, ","),
                    !members.empty() ? fmt::format(R"("members": [{}], "type": "relation")", fmt::join(members, ","))
                    : object.is_way  ? fmt::format(R"("type": "way", "nodes": [{}])", fmt::join(object.nodes, ","))
                                     : fmt::format(R"("type": "node", "lon": {}, "lat": {})", degrees(object.point.x),
                                                   degrees(object.point.y))));
  }
  return fmt::format(R"({{"version": 0.6, "elements": [{}]}})", fmt::join(elements, ",\n"));
}

// The numbers of the fields are those of fileformat.proto and osmformat.proto.
std::string pbf_block(const std::string& type, const std::string& content) {
  std::string blob;
  protozero::pbf_writer(blob).add_bytes(1, content);
  std::string header;
  protozero::pbf_writer(header).add_string(1, type);
  protozero::pbf_writer(header).add_uint64(3, blob.size());
  return std::string(3, '\0') + static_cast<char>(header.size()) + header + blob;
}

/// A block for each object.
std::string as_pbf(const Map& map, const char* feature = "OsmSchema-V0.6") {
  std::string header;
  protozero::pbf_writer(header).add_string(4, feature);
  std::string file = pbf_block("OSMHeader", header);
  for (const MapObject& object : map) {
    std::string strings, info, body, group, block;
    protozero::pbf_writer(strings).add_string(1, "");
    std::vector<std::uint32_t> keys, values;
    for (const auto& [key, value] : object.tags) {
      for (const std::string& text : {key, value}) protozero::pbf_writer(strings).add_string(1, text);
      keys.push_back(static_cast<std::uint32_t>(2 * keys.size() + 1));
      values.push_back(keys.back() + 1);
    }
    protozero::pbf_writer(info).add_int32(1, object.version);
    protozero::pbf_writer(info).add_bool(6, !object.is_deleted);
    protozero::pbf_writer fields(body);
    fields.add_packed_uint32(2, keys.begin(), keys.end());
    fields.add_packed_uint32(3, values.begin(), values.end());
    fields.add_message(4, info);
    if (!object.turn.empty()) {
      std::vector<std::int64_t> steps = object.turn;
      std::adjacent_difference(steps.begin(), steps.end(), steps.begin());
      std::vector<std::int32_t> roles;
      for (const char* role : kMemberRoles) {
        protozero::pbf_writer(strings).add_string(1, role);
        roles.push_back(static_cast<std::int32_t>(2 * keys.size() + 1 + roles.size()));
      }
      const std::array<std::int32_t, 3> types{1, 0, 1};
      fields.add_int64(1, object.id);
      fields.add_packed_int32(8, roles.begin(), roles.end());
      fields.add_packed_sint64(9, steps.begin(), steps.end());
      fields.add_packed_int32(10, types.begin(), types.end());
    } else if (object.is_way) {
      std::vector<std::int64_t> steps = object.nodes;
      std::adjacent_difference(steps.begin(), steps.end(), steps.begin());
      fields.add_int64(1, object.id);
      fields.add_packed_sint64(8, steps.begin(), steps.end());
    } else {
      fields.add_sint64(1, object.id);
      fields.add_sint64(8, object.point.y);
      fields.add_sint64(9, object.point.x);
    }
    protozero::pbf_writer(group).add_message(!object.turn.empty() ? 4 : object.is_way ? 3 : 1, body);
    protozero::pbf_writer(block).add_message(1, strings);
    protozero::pbf_writer(block).add_message(2, group);
    file += pbf_block("OSMData", block);
  }
  return file;
}

MapObject random_object(bool is_way, int index, int count, Random& random) {
  const auto id_of = [&](int i) -> std::int64_t {
    return count % 2 == 0 ? i - 2 : std::int64_t{i} * i * 1'000'000'007 - 5;
  };
  MapObject object{is_way, id_of(index), 1, random.chance(0.1), {random.below(99'999) - 500, random.below(99'999)}};
  if (!is_way && random.chance(0.2)) object.tags["barrier"] = "gate";
  if (!is_way) return object;
  for (int left = 1 + random.below(6); left > 0; --left) object.nodes.push_back(id_of(random.below(count + 1)));
  object.tags[random.chance(0.85) ? "highway" : "building"] = random.chance(0.85) ? "primary" : "path";
  if (random.chance(0.3)) object.tags["oneway"] = random.chance(0.5) ? "yes" : "-1";
  return object;
}

/// The arcs, the ids and the points.
std::string network_part(const std::string& outcome) { return outcome.substr(0, outcome.find("metres")); }

TEST_CASE("the newest version of each object counts, in every encoding and however the file is split") {
  Random random(4);
  for (const int count : {4, 7, 20, 41}) {
    Map history;
    Map current;
    for (int index = 0; index < 2 * count; ++index) {
      for (int version = 1, last = 1 + random.below(3); version <= last; ++version) {
        history.push_back(random_object(index >= count, index % count, count, random));
        history.back().version = version;
      }
      if (!history.back().is_deleted) current.push_back(history.back());
      if (random.chance(0.2)) history.push_back(history.back());
    }
    random.shuffle(history);
    const std::string outcome = read_every_way({{"in", as_pbf(history)}});
    CHECK_THAT(outcome, StartsWith("arcs") && Contains("older versions of ways skipped"));
    CHECK(network_part(outcome) == everything_in(load(as_xml(current)).network).substr(0, outcome.find("metres")));
    CHECK(read_every_way({{"in", gzip(as_xml(history))}}) == outcome);
    CHECK(read_every_way({{"in", as_json(history)}}, {.format = "osm"}) == outcome);
  }
}

TEST_CASE("rules and names are the same in every encoding and however the file is split") {
  Random random(5);
  constexpr int kRing = 24;
  Map history;
  std::string turns = "turns";
  for (int i = 0; i < kRing; ++i) {
    const int next = (i + 1) % kRing;
    history.push_back(
        {false, i, 1, false, {i * 1000, i * i * 100}, {}, {{"barrier", i % 5 == 0 ? "bollard" : "gate"}}});
    history.push_back(
        {true, i, 1, false, {}, {i, next}, {{"highway", "primary"}, {"name", fmt::format("R{}", i % 7)}}});
    if (i % 8 == 0) history.back().tags.insert({{"access", "destination"}, {"bridge", "yes"}});
    MapObject rule{false,          i, 1, false, {}, {}, {{"type", "restriction"}, {"restriction", "no_left_turn"}},
                   {i, next, next}};
    history.push_back(rule);
    rule.version = 1 + i % 2;
    rule.is_deleted = i % 6 == 1;
    if (i % 6 == 3) rule.tags["type"] = "route";
    if (i % 6 == 5) rule.tags["restriction"] = "only_straight_on";
    history.push_back(rule);
    if (i % 6 != 1 && i % 6 != 3)
      turns += fmt::format(" {}:{}-{}-{}", i % 6 == 5 ? "only" : "no", i, next, (i + 2) % kRing);
  }
  random.shuffle(history);
  const io::ReadOptions driven{.format = "osm", .as_driven = true};
  const std::string outcome = read_every_way({{"in", as_pbf(history)}}, driven);
  CHECK_THAT(outcome,
             Contains(turns + "\nbarriers 0-5-10-15-20\nzones \ndestination 0-1 8-9 16-17\nroads 0:R0:1 1:R1:0 "));
  CHECK(read_every_way({{"in", as_xml(history)}}, driven) == outcome);
  CHECK(read_every_way({{"in", as_json(history)}}, driven) == outcome);
}

/// A thousandth of a degree along the equator is 111.2 m.
constexpr std::string_view kTwoNodes = "<node id='1' lat='0' lon='0'/><node id='2' lat='0' lon='0.001'/>";
constexpr std::string_view kRoad = "<way id='7'><nd ref='1'/><nd ref='2'/><tag k='highway' v='motorway'/></way>";

std::string read_road_with(std::string_view more) {
  return read_every_way({{"in", fmt::format("<osm version='0.6'>{}{}\n{}</osm>", kTwoNodes, kRoad, more)}});
}

TEST_CASE("a map that was cut short, or that contradicts itself, is refused") {
  CHECK_THAT(read_road_with("<remark> runtime error: Query timed out </remark>"),
             StartsWith("in: the server cut this download short") && Contains("'runtime error: Query timed out'"));
  CHECK_THAT(read_road_with("<error>out of memory</error>"), Contains("cut this download short"));
  CHECK_THAT(read_road_with("<way id='7'><tag k='highway' v='path'/></way>"), StartsWith("in: way 7 is there twice"));
  CHECK_THAT(read_road_with("<action type='delete'/>"), Contains("history or change file"));
  CHECK_THAT(read_road_with("<node id='3' lat='north' lon='0'/>"), Contains("line 2: expected degrees, found 'north'"));
  CHECK_THAT(read_road_with("<way id='8'><nd lat='0' lon='0'/></way>"), Contains("way 8 lacks the ids of its nodes"));
  CHECK_THAT(read_every_way({{"in", "<!DOCTYPE osm [<!ENTITY a 'b'>]><osm version='0.6'/>"}}), Contains("entities"));
  CHECK_THAT(read_every_way({{"in", R"({"elements": [], "remark": "runtime error: 1"})"}}, {.format = "osm"}),
             Contains("cut this download short"));
  CHECK_THAT(
      read_every_way({{"in", R"({"elements": [{"type": "wya", "id": 7, "nodes": [1, 2]}]})"}}, {.format = "osm"}),
      Contains("element 7 has nodes"));
  CHECK_THAT(read_every_way({{"in", R"({"elements": [{"id": 1,)"}}, {.format = "osm"}), Contains("truncated"));

  const Map nodes(30, {false, 1, 1, false, {0, 0}});
  const std::string file = as_pbf(nodes);
  CHECK_THAT(read_every_way({{"in", as_pbf(nodes, "HistoricalInformation")}}), Contains("history or change file"));
  CHECK_THAT(read_every_way({{"in", file.substr(0, file.size() - 1)}}), Contains("ends inside a PBF block"));
  CHECK_THAT(read_every_way({{"in", file + pbf_block("OSMData", "\x0a\x7f") + pbf_block("OSMData", "\x0f") + "?"}}),
             Contains("end of buffer"));
}

TEST_CASE("what Overpass adds to a map changes nothing") {
  const std::string road = "arcs 1>2:111.2#1\n";
  CHECK_THAT(read_road_with("<way id='7'><nd ref='1'/></way><remark>runtime remark: Timeout is 180</remark>"),
             StartsWith(road));
  CHECK_THAT(read_road_with("<node id='2' lat='0' lon='0.002'/>"), StartsWith(road) && Contains("is taken: 1"));
  CHECK_THAT(
      read_every_way({{"in", R"({"elements": [{"type": "way", "id": 7, "nodes": [9, 1, 2], "bounds": {"minlat": 0},
      "geometry": [null, {"lat": 0, "lon": 0}, {"lat": 0, "lon": 1e-3}], "tags": {"highway": "motorway"}}]})"}},
                     {.format = "osm"}),
      StartsWith(road) && Contains("one of their nodes: 1"));
}

}  // namespace
}  // namespace byway::test
