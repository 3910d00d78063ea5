// Closures as the user names them, resolved to vertices and single arcs.
#pragma once

#include <vector>

#include "engine/graph/closures.h"
#include "engine/labels/catalog/catalog.h"

namespace byway {

/// All the slow-downs of one set add less than this, so that sums of distances stay safe.
inline constexpr Distance kSlowDownLimit = kPathLimit / 2;

/// What a term does to an arc instead of closing it.
struct SlowDown {
  enum class Kind : std::uint8_t { kNone, kFactor, kDelay };

  Kind kind = Kind::kNone;
  std::int16_t exponent = 0;  ///< A factor is amount × 10^exponent, and at least 1.
  std::uint64_t amount = 0;   ///< A delay is in the stored unit.

  bool is_set() const { return kind != Kind::kNone; }

  /// Exact, and rounded half away from zero. Throws `QueryError` if it adds `kSlowDownLimit` or more.
  Distance applied_to(Distance weight) const;
};

struct ClosureName {
  /// A point is "@lat,lon" in `first`. Only a reader that knows the roads' shapes can resolve one.
  enum class Kind : std::uint8_t { kVertex, kRoad, kArc, kEdge, kWay, kPoint };

  Kind kind = Kind::kVertex;
  UserId first;
  UserId second;  ///< Of a road or an arc.
  SlowDown slow_down;
};

struct SlowedArc {
  StoredArc arc;
  Distance weight;  ///< Not below the arc's own.
};

/// Unlike `Closures`, it tells parallel arcs apart, so two sets can each close one of them.
struct ClosedSet {
  std::vector<Vertex> vertices;
  std::vector<StoredArc> arcs;
  std::vector<SlowedArc> slowed;

  bool empty() const { return vertices.empty() && arcs.empty() && slowed.empty(); }

  /// Throws `QueryError` if the catalog has no such thing.
  void add(const Catalog& catalog, const ClosureName& name);

  /// Closes the arc, or slows it.
  void add(const Catalog& catalog, StoredArc arc, const SlowDown& slow_down);

  /// Returns whether there is any.
  bool add_arcs(const Catalog& catalog, Vertex tail, Vertex head);

  void add(const ClosedSet& others);

  /// Sorts the lists and drops repeats. Of two weights for an arc, the worse stays.
  void normalize();

  void clear() {
    vertices.clear();
    arcs.clear();
    slowed.clear();
  }

  /// In a normalized set: what an arc of `weight` weighs now, or `kUnreachable`. Ignores closed vertices.
  Distance weight_of(StoredArc arc, Distance weight) const;

  /// What this normalized set closes, given that the arcs of the normalized `shared` are closed too. Throws
  /// `QueryError` if its slow-downs together reach `kSlowDownLimit`.
  void to_closures(const Catalog& catalog, const ClosedSet& shared, Closures& closures) const;
};

}  // namespace byway
