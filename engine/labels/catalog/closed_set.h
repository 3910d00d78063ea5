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

/// Unlike `Closures`, it tells parallel arcs apart, so two sets can each close one of them.
struct ClosedSet {
  std::vector<Vertex> vertices;
  std::vector<StoredArc> arcs;

  /// Throws `QueryError` if the catalog has no such thing.
  void add(const Catalog& catalog, const ClosureName& name);

  /// Returns whether there is any.
  bool add_arcs(const Catalog& catalog, Vertex tail, Vertex head);

  /// Sorts both lists and drops repeats.
  void normalize();

  void clear() {
    vertices.clear();
    arcs.clear();
  }

  /// What this normalized set closes, given that the arcs of the normalized `shared` are closed too.
  void to_closures(const Catalog& catalog, const ClosedSet& shared, Closures& closures) const;
};

}  // namespace byway
