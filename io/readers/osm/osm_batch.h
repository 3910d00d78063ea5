// What we keep of some OpenStreetMap objects, whichever encoding they came in.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/graph/network.h"
#include "io/readers/car_profile.h"

namespace byway::io {

/// A file is scanned twice: for its ways and relations, and then for the nodes of its roads.
struct OsmPass {
  enum Objects : std::uint8_t { kWays, kNodes };

  Objects objects;
  const CarProfile& profile;
};

using OsmTag = std::pair<std::string_view, std::string_view>;
using OsmTags = std::span<const OsmTag>;

struct OsmHeading {
  std::int64_t id = 0;
  std::uint32_t version = 0;  ///< 0 if the file does not say.
  bool is_deleted = false;
};

/// Points are in units of 10^-7 degrees.
struct OsmWayNode {
  std::int64_t id;
  std::optional<Point> point;  ///< Only in files that store locations on ways.
};

struct OsmNode {
  std::int64_t id;
  Point point;
  std::uint32_t version;
  bool is_deleted;
  CarNode car;
  bool is_conditional;
  bool is_from_way;  ///< A way gave the point, and the version is the way's.
};

struct OsmWay {
  OsmHeading heading;
  CarWay car;
  bool has_tags;
  bool has_conditional_access;
  bool has_conditional_speed;
  std::uint8_t kind;         ///< `RoadDetails::KindBit`s.
  std::uint32_t node_count;  ///< 0 unless a car may drive it.
  std::uint32_t name_size;   ///< Likewise.
};

/// Of a turn restriction.
struct OsmMember {
  enum class Role : std::uint8_t { kFrom, kViaNode, kViaWay, kTo, kMisfit };

  std::int64_t id;
  Role role;

  /// Nothing for a role that says nothing of the turn. A member without an id is a misfit.
  static std::optional<OsmMember> of(std::string_view type, std::optional<std::int64_t> id, std::string_view role);
};

/// A relation travels as one part for itself, at position 0, and then one for each member.
struct OsmRelationPart {
  std::int64_t id;
  std::uint32_t version;
  std::uint32_t content;  ///< A hash of what the relation means for a car.
  std::uint32_t position;
  CarTurn turn;
  bool is_conditional;
  OsmMember member;
};

struct OsmBatch {
  std::vector<OsmWay> ways;
  std::vector<std::int64_t> way_nodes;  ///< Of one way after the other.
  std::vector<char> way_names;          ///< Likewise.
  std::vector<OsmNode> nodes;
  std::vector<OsmRelationPart> relations;  ///< Only as driven.
  std::uint64_t restrictions = 0;

  void add_node(const OsmHeading& heading, const std::optional<Point>& point, OsmTags tags);
  void add_way(const OsmHeading& heading, std::span<const OsmWayNode> its_nodes, OsmTags tags,
               const CarProfile& profile);
  void add_relation(const OsmHeading& heading, std::span<const OsmMember> members, OsmTags tags,
                    const CarProfile& profile);

  std::size_t bytes() const;
};

/// An object as XML or JSON spells it out. The setters throw `BadInput`.
struct OsmElement {
  std::string kind;  ///< "node", "way" or "relation"; others are skipped.
  OsmHeading heading;
  bool has_id = false;
  std::string longitude;
  std::string latitude;
  std::vector<OsmWayNode> nodes;
  std::vector<OsmMember> members;
  std::vector<std::pair<std::string, std::string>> tags;

  void start(std::string_view new_kind);

  /// Takes "id", "version", "visible", "action", "lon" and "lat", and passes over the rest.
  void set(std::string_view attribute, std::string_view value);

  void add_member(std::string_view type, std::string_view id, std::string_view role);

  void add_to(OsmBatch& batch, OsmPass pass) const;
};

std::int64_t parse_osm_id(std::string_view text);

/// Nothing if one of the two is missing, or they are not on the globe.
std::optional<Point> parse_osm_point(std::string_view longitude, std::string_view latitude);

/// Throws `BadFile` if a server's remark says that it did not send everything.
void check_osm_remark(std::string_view remark, bool is_error);

[[noreturn]] void refuse_osm_changes();
[[noreturn]] void refuse_osm_damage(std::string_view cause);

}  // namespace byway::io
