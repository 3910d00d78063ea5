#include "io/readers/osm/osm_batch.h"

#include <charconv>

#include "io/text/decimal.h"
#include "io/text/split_text.h"

namespace byway::io {
namespace {

template <class Number>
Number parse_osm_number(std::string_view text, std::string_view what) {
  Number number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size())
    throw BadInput("expected {}, found {}", what, cite(text));
  return number;
}

std::optional<Point::Element> parse_osm_degrees(std::string_view text, std::int64_t limit) {
  constexpr int kPlaces = 7;
  constexpr std::int64_t kUnitsInDegree = 10'000'000;
  const auto number = parse_decimal(text);
  const auto units = number ? number->scaled(kPlaces) : std::nullopt;
  if (!units || !std::in_range<Point::Element>(*units)) throw BadInput("expected degrees, found {}", cite(text));
  return std::abs(*units) <= limit * kUnitsInDegree ? std::optional(static_cast<Point::Element>(*units)) : std::nullopt;
}

}  // namespace

void OsmBatch::add_node(const OsmHeading& heading, const std::optional<Point>& point, bool is_barrier) {
  if (!point && !heading.is_deleted) return;
  nodes.push_back({heading.id, point.value_or(Point{}), heading.version, heading.is_deleted, is_barrier, false});
}

void OsmBatch::add_way(const OsmHeading& heading, std::span<const OsmWayNode> its_nodes, bool has_tags,
                       const TagLookup& tag) {
  const CarWay car = heading.is_deleted ? CarWay() : classify_for_cars(tag);
  if (car.use != CarWay::Use::kDrivable) its_nodes = {};
  const bool is_ferry = !heading.is_deleted && car.use == CarWay::Use::kNoHighway && tag("route") == "ferry";
  ways.push_back({heading, car, has_tags, is_ferry, narrow<std::uint32_t>(its_nodes.size())});
  for (const OsmWayNode& node : its_nodes) {
    way_nodes.push_back(node.id);
    if (node.point) nodes.push_back({node.id, *node.point, heading.version, false, false, true});
  }
}

void OsmBatch::add_relation(const OsmHeading& heading, const TagLookup& tag) {
  if (!heading.is_deleted && tag("type") == "restriction") ++restrictions;
}

std::size_t OsmBatch::bytes() const {
  return std::span(ways).size_bytes() + std::span(way_nodes).size_bytes() + std::span(nodes).size_bytes();
}

void OsmElement::start(std::string_view new_kind) {
  kind = new_kind;
  heading = {};
  has_id = false;
  longitude.clear();
  latitude.clear();
  nodes.clear();
  tags.clear();
}

void OsmElement::set(std::string_view attribute, std::string_view value) {
  if (attribute == "id") {
    heading.id = parse_osm_id(value);
    has_id = true;
  } else if (attribute == "lat") {
    latitude = value;
  } else if (attribute == "lon") {
    longitude = value;
  } else if (attribute == "version") {
    heading.version = value == "-1" ? 0 : parse_osm_number<std::uint32_t>(value, "a version");
  } else if (attribute == "visible") {
    if (value != "true" && value != "false")
      throw BadInput("expected true or false for visible, found {}", cite(value));
    heading.is_deleted |= value == "false";
  } else if (attribute == "action") {
    // JOSM keeps what its user has deleted, until the edit is uploaded.
    heading.is_deleted |= value == "delete";
  }
}

void OsmElement::add_to(OsmBatch& batch, OsmPass pass) const {
  if (kind.empty()) throw BadInput("an element has no type");
  if (!has_id && (kind == "node" || kind == "way")) throw BadInput("a {} has no id", kind);
  const auto tag = [&](const char* key) {
    const auto found =
        std::ranges::find(tags, std::string_view(key), [](const auto& pair) -> std::string_view { return pair.first; });
    return found == tags.end() ? std::string_view() : found->second;
  };
  if (pass == OsmPass::kNodes) {
    if (kind == "node") batch.add_node(heading, parse_osm_point(longitude, latitude), !tag("barrier").empty());
  } else if (kind == "way") {
    batch.add_way(heading, nodes, !tags.empty(), tag);
  } else if (kind == "relation") {
    batch.add_relation(heading, tag);
  }
}

std::int64_t parse_osm_id(std::string_view text) { return parse_osm_number<std::int64_t>(text, "an id"); }

std::optional<Point> parse_osm_point(std::string_view longitude, std::string_view latitude) {
  if (longitude.empty() || latitude.empty()) return std::nullopt;
  const auto x = parse_osm_degrees(longitude, 180);
  const auto y = parse_osm_degrees(latitude, 90);
  return x && y ? std::optional(Point{*x, *y}) : std::nullopt;
}

void check_osm_remark(std::string_view remark, bool is_error) {
  if (!is_error && lower_case(remark).find("error") == std::string::npos) return;
  std::string one_line(remark);
  std::ranges::replace(one_line, '\n', ' ');
  throw BadFile(
      "the server cut this download short, so roads are missing; it says {}; download it again, with a longer timeout "
      "or a smaller area",
      cite(trim(one_line)));
}

void refuse_osm_changes() {
  throw BadFile(
      "this is a history or change file, not a map; 'osmium time-filter' or 'osmium apply-changes' makes one");
}

void refuse_osm_damage(std::string_view cause) {
  throw BadFile("the OpenStreetMap data is damaged, truncated, or in another encoding than UTF-8: {}", cause);
}

}  // namespace byway::io
