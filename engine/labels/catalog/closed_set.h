// Closures as the user names them, resolved to vertices and single arcs.
#pragma once

#include <vector>

#include "engine/graph/closures.h"
#include "engine/labels/catalog/catalog.h"

namespace byway {

struct ClosureName {
  enum class Kind : std::uint8_t { kVertex, kRoad, kArc, kEdge, kWay };

  Kind kind = Kind::kVertex;
  UserId first;
  UserId second;  ///< Of a road or an arc.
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

  /// What this normalized set closes, given that the arcs of the normalized `shared` are closed too.
  void to_closures(const Catalog& catalog, const ClosedSet& shared, Closures& closures) const;
};

}  // namespace byway
