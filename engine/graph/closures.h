// The forbidden set F, as decoders see it.
#pragma once

#include <algorithm>
#include <vector>

#include "engine/core/types.h"

namespace byway {

/// The lightest arc from `tail` to `head` is closed or slowed. A heavier parallel arc may still be open.
struct ClosedLink {
  Vertex tail;
  Vertex head;
  Distance weight;     ///< Of the lightest arc.
  Distance remaining;  ///< Of the lightest arc still open, or `kUnreachable`. Always above `weight`.

  bool operator==(const ClosedLink&) const = default;
};

/// What one of the catalog's arcs weighs now; `kUnreachable` if it is closed.
struct ChangedArc {
  ArcIndex arc;
  Distance weight;

  bool operator==(const ChangedArc&) const = default;
};

/// The lists are sorted and free of repeats; links by tail, then head. A closed road is two links. No link is a loop.
struct Closures {
  std::vector<Vertex> vertices;
  std::vector<ClosedLink> links;

  /// For a trip that starts or ends on them: the loops and parallel arcs, which `links` cannot tell apart. Only labels
  /// of folded roads have any.
  std::vector<ChangedArc> parallel_arcs;

  bool empty() const { return vertices.empty() && links.empty() && parallel_arcs.empty(); }
  bool closes(Vertex vertex) const { return std::binary_search(vertices.begin(), vertices.end(), vertex); }

  /// Null if the lightest arc from `tail` to `head` is open.
  const ClosedLink* find_link(Vertex tail, Vertex head) const;

  /// What it costs now to step from `tail` to `head`, whose lightest arc weighs `weight`. Ignores closed vertices.
  Distance weight_of(Vertex tail, Vertex head, Distance weight) const {
    const ClosedLink* link = links.empty() ? nullptr : find_link(tail, head);
    return link == nullptr ? weight : link->remaining;
  }

  /// Whether every link is closed alike in both directions.
  bool is_two_way() const;

  /// Restores the order after entries were appended. Of two entries for one link, the one that closes more stays.
  void normalize();

  void add(const Closures& others);

  void clear() {
    vertices.clear();
    links.clear();
    parallel_arcs.clear();
  }
};

}  // namespace byway
