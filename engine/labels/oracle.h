// One copy of the dynamic oracle: labels built on some graph, and the changes to that graph since.
#pragma once

#include <span>

#include "engine/core/numbering.h"
#include "engine/graph/graph.h"
#include "engine/labels/labels.h"

namespace byway::live {

/// Every update comes down to these: from now on the lightest arc from `tail` to `head` has this weight, which is
/// `kUnreachable` if no arc is left. Never a loop. A vertex that no arc has named yet is isolated.
using Change = Arc;

/// Used by one thread at a time.
class Oracle {
 public:
  virtual ~Oracle() = default;

  /// In order. A batch costs no more than its changes one by one.
  virtual void apply(std::span<const Change> changes) = 0;

  /// The endpoints differ, and are open.
  virtual Distance distance(const Query& query) = 0;

  /// After how many updates a fresh copy is worth building.
  virtual std::uint64_t lifetime() const = 0;

  /// Whether the changes have made it slow before its time.
  virtual bool is_worn() const { return false; }

  /// Whether more has changed than its labels can make up for, so that a query has to search the graph.
  virtual bool is_overrun() const { return false; }
};

/// The number that an oracle's changes and queries give a vertex. It stays the same through rebuilds, whose labels
/// each have numbers of their own.
using LiveVertex = Numbered<struct LiveVertexTag>;

/// Labels of a scheme that has a dynamic form of its own.
class DynamicLabels : public Labels {
 public:
  /// `number_of` is indexed by the labels' vertices. Neither it nor the labels need outlive the oracle.
  virtual std::unique_ptr<Oracle> oracle(std::span<const LiveVertex> number_of) const = 0;

  /// A rebuild has to allow for it, as the labels may have been built with a raised limit.
  virtual std::uint32_t largest_separator() const = 0;
};

/// Approximate labels that can tell how far too high an answer may be. Thread-safe.
class BoundedLabels : public Labels {
 public:
  /// At most the distance without closures.
  virtual Distance lower_bound(Vertex source, Vertex target) const = 0;
};

}  // namespace byway::live
