// The query side of a scheme. `Labels` and a `Scenario` are immutable and shared; a `Decoder` belongs to one thread.
// Each must outlive what it creates.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "engine/graph/closures.h"
#include "engine/graph/spot.h"
#include "engine/labels/pieces.h"

namespace byway {

struct Query {
  Vertex source = 0;
  Vertex target = 0;
  Closures closures;
  Beyond past_source;
  Beyond past_target;

  Spot from() const { return {source, past_source}; }
  Spot to() const { return {target, past_target}; }

  void set_ends(const Spot& start, const Spot& end) {
    source = start.vertex;
    past_source = start.beyond;
    target = end.vertex;
    past_target = end.beyond;
  }
};

/// A vertex at which a trip may start or end, and what that adds to its length.
struct Terminal {
  Vertex vertex;
  Distance offset;
};

/// A trip from any of several vertices to any of several.
struct WideQuery {
  std::vector<Terminal> sources;
  std::vector<Terminal> targets;
  Closures closures;
};

struct Facility {
  Spot spot;
  Distance offset = 0;  ///< Added to every distance.
};

enum class Heading : bool { kFromFacility, kToFacility };

/// Of equally near facilities, the first.
struct Nearest {
  static constexpr std::uint32_t kNone = std::numeric_limits<std::uint32_t>::max();

  Distance distance = kUnreachable;
  std::uint32_t facility = kNone;

  auto operator<=>(const Nearest&) const = default;
};

/// The same query with each vertex v called `number_of(v)`.
template <class NumberOf>
Query renumbered(Query query, const NumberOf& number_of) {
  query.source = number_of(query.source);
  query.target = number_of(query.target);
  for (Vertex& vertex : query.closures.vertices) vertex = number_of(vertex);
  for (ClosedLink& link : query.closures.links) {
    link.tail = number_of(link.tail);
    link.head = number_of(link.head);
  }
  query.closures.normalize();
  return query;
}

/// For a scheme that is `two_way_only`: throws `QueryError` if a road is closed in one direction only.
void require_two_way(const Closures& closures, std::string_view scheme);

/// How many queries a decoder takes at once.
inline constexpr std::size_t kQueriesTogether = 16;

struct Route {
  Distance distance = kUnreachable;
  std::vector<Vertex> vertices;  ///< Those passed, in order; none without a route, or if it stays within a segment.
};

/// Answers queries from the labels of their endpoints and closures (a link's label is those of its two ends).
/// A query that the scheme cannot honour throws `QueryError`, and leaves the decoder usable.
class Decoder {
 public:
  virtual ~Decoder() = default;

  /// A closed endpoint gives `kUnreachable`; otherwise equal endpoints give 0.
  virtual Distance distance(const Query& query) = 0;

  /// The same for up to `kQueriesTogether`, whose labels can then be fetched from memory side by side.
  virtual void distances(std::span<const Query> queries, std::span<Distance> results);

  /// The same, with the least over each query's sources and targets.
  virtual void distances_between(std::span<const WideQuery> queries, std::span<Distance> results);

  /// `distance` is the length of the route itself. A route also reads the labels of the vertices on it.
  virtual Route route(const Query& query);

  /// The walk of a packet that learns of each closure only on meeting it.
  virtual Route discover(const Query& query);

  /// For tables of distances: `set_targets` once, then `distances_from` for each source, with one result a target.
  virtual void set_targets(std::span<const Spot> targets) { targets_.assign(targets.begin(), targets.end()); }
  virtual void distances_from(const Spot& source, std::span<Distance> results);

  /// Gives every vertex of the labels its nearest facility.
  virtual void sweep(std::span<const Facility> facilities, Heading heading, std::span<Nearest> results);

  /// The same for some places only, with one result a place.
  virtual void find_nearest(std::span<const Facility> facilities, Heading heading, std::span<const Spot> places,
                            std::span<Nearest> results);

 protected:
  std::vector<Spot> targets_;
};

/// Closures that apply to many queries, prepared once.
class Scenario {
 public:
  virtual ~Scenario() = default;
  virtual std::unique_ptr<Decoder> decoder() const = 0;
};

struct LabelSizes {
  double mean_bytes = 0;
  std::uint64_t largest_bytes = 0;
};

/// A set of vertices that a scheme is built around, for drawing: a separator, or the points of a net.
struct Landmarks {
  unsigned level;  ///< 0 is the coarsest.
  std::vector<Vertex> vertices;
};

class Labels {
 public:
  virtual ~Labels() = default;

  virtual std::unique_ptr<Decoder> decoder() const = 0;

  /// By default, the closures are added to each query's own.
  virtual std::unique_ptr<Scenario> prepare(Closures shared) const;

  /// Adds every row that `Decoder::distance` may read when `vertex` is an endpoint, is closed, or is an end of a closed
  /// link; and every row that opening the labels reads.
  virtual void add_label(Vertex vertex, Pieces& pieces) const = 0;

  /// For a scheme that can size all its labels faster than `add_label` lists them.
  virtual std::optional<LabelSizes> label_sizes() const { return std::nullopt; }

  /// What `byway info` shows beyond the common properties, as names and values.
  virtual std::vector<std::pair<std::string, std::string>> facts() const { return {}; }

  /// The coarsest `levels` levels of the hierarchy, if the scheme has one.
  virtual std::vector<Landmarks> landmarks(unsigned /*levels*/) const { return {}; }
};

}  // namespace byway
