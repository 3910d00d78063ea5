#include "io/readers/osm/osm_batch.h"

#include <charconv>

#include "engine/core/hash.h"
#include "io/readers/street_names.h"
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

TagLookup lookup_in(const OsmTags& tags) {
  return [&tags](std::string_view key) {
    for (const OsmTag& tag : tags) {
      if (tag.first == key) return tag.second;
    }
    return std::string_view();
  };
}

bool has_key(OsmTags tags, bool (*fits)(std::string_view)) { return std::ranges::any_of(tags, fits, &OsmTag::first); }

}  // namespace

std::optional<OsmMember> OsmMember::of(std::string_view type, std::optional<std::int64_t> id, std::string_view role) {
  if (role != "from" && role != "via" && role != "to") return std::nullopt;
  if (id && role == "via" && type == "node") return OsmMember{*id, Role::kViaNode};
  if (!id || type != "way") return OsmMember{0, Role::kMisfit};
  return OsmMember{*id, role == "from" ? Role::kFrom : role == "to" ? Role::kTo : Role::kViaWay};
}

void OsmBatch::add_node(const OsmHeading& heading, const std::optional<Point>& point, OsmTags tags) {
  if (!point && !heading.is_deleted) return;
  const CarNode car = tags.empty() ? CarNode::kPlain : classify_node(lookup_in(tags));
  nodes.push_back({heading.id, point.value_or(Point{}), heading.version, heading.is_deleted, car,
                   has_key(tags, is_conditional_access), false});
}

void OsmBatch::add_way(const OsmHeading& heading, std::span<const OsmWayNode> its_nodes, OsmTags tags,
                       const CarProfile& profile) {
  const TagLookup tag = lookup_in(tags);
  ways.push_back({heading, heading.is_deleted ? CarWay() : classify_for_cars(tag, profile), !tags.empty()});
  OsmWay& way = ways.back();
  const bool is_road = way.car.use > CarWay::Use::kOtherClass;
  way.has_conditional_access = (is_road || way.car.is_ferry) && has_key(tags, is_conditional_access);
  if (way.car.use != CarWay::Use::kDrivable) return;
  way.has_conditional_speed = has_key(tags, is_conditional_speed);
  way.node_count = narrow<std::uint32_t>(its_nodes.size());
  for (const OsmWayNode& node : its_nodes) {
    way_nodes.push_back(node.id);
    if (node.point) nodes.push_back({node.id, *node.point, heading.version, false, CarNode::kPlain, false, true});
  }
  if (!profile.as_driven) return;
  way.kind = road_kind(tag("bridge"), tag("tunnel"), tag("route") == "ferry" ? "yes" : "");
  const std::string name = clean_street_name(tag(tag("name").empty() ? "ref" : "name")).value_or("");
  way.name_size = narrow<std::uint32_t>(name.size());
  way_names.insert(way_names.end(), name.begin(), name.end());
}

void OsmBatch::add_relation(const OsmHeading& heading, std::span<const OsmMember> members, OsmTags tags,
                            const CarProfile& profile) {
  const TagLookup tag = lookup_in(tags);
  if (!heading.is_deleted && tag("type") == "restriction") ++restrictions;
  // A copy without tags, as Overpass's "out skel" gives, says nothing.
  if (!profile.as_driven || (tags.empty() && !heading.is_deleted)) return;
  OsmRelationPart part{.id = heading.id,
                       .version = heading.version,
                       .turn = heading.is_deleted ? CarTurn::kNoRestriction : classify_turn(tag),
                       .is_conditional = has_key(tags, is_conditional_access)};
  // No real restriction comes near this, and tracing one takes cubic time.
  constexpr std::size_t kMostMembers = 100;
  if (part.turn > CarTurn::kUnknown && members.size() > kMostMembers) part.turn = CarTurn::kUnknown;
  if (part.turn <= CarTurn::kUnknown) members = {};
  std::vector<std::int64_t> meaning{static_cast<std::int64_t>(part.turn), part.is_conditional};
  for (const OsmMember& member : members)
    meaning.insert(meaning.end(), {member.id, static_cast<std::int64_t>(member.role)});
  part.content = static_cast<std::uint32_t>(hash_of(meaning));
  relations.push_back(part);
  for (const OsmMember& member : members) {
    ++part.position;
    part.member = member;
    relations.push_back(part);
  }
}

std::size_t OsmBatch::bytes() const {
  return std::span(ways).size_bytes() + std::span(way_nodes).size_bytes() + way_names.size() +
         std::span(nodes).size_bytes() + std::span(relations).size_bytes();
}

void OsmElement::start(std::string_view new_kind) {
  kind = new_kind;
  heading = {};
  has_id = false;
  longitude.clear();
  latitude.clear();
  nodes.clear();
  members.clear();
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

void OsmElement::add_member(std::string_view type, std::string_view id, std::string_view role) {
  if (const std::optional<OsmMember> member = OsmMember::of(type, parse_numeric_id(id), role))
    members.push_back(*member);
}

void OsmElement::add_to(OsmBatch& batch, OsmPass pass) const {
  if (kind.empty()) throw BadInput("an element has no type");
  if (!has_id && (kind == "node" || kind == "way")) throw BadInput("a {} has no id", kind);
  const std::vector<OsmTag> views(tags.begin(), tags.end());
  if (pass.objects == OsmPass::kNodes) {
    if (kind == "node") batch.add_node(heading, parse_osm_point(longitude, latitude), views);
  } else if (kind == "way") {
    batch.add_way(heading, nodes, views, pass.profile);
  } else if (kind == "relation") {
    batch.add_relation(heading, members, views, pass.profile);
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
