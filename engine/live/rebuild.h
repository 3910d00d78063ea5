// Labels for a graph that updates have changed, and the oracles over them.
#pragma once

#include <memory>

#include "engine/labels/memory_store.h"
#include "engine/live/dynamic_oracle.h"
#include "engine/schemes/label_set.h"

namespace byway::live {

/// How some labels were built.
class Recipe {
 public:
  /// Throws unless the labels are whole, and of a scheme that can follow updates.
  explicit Recipe(const LabelSet& labels, std::uint32_t max_separator = 0);

  /// Labels as at first; or, if the scheme refuses the network, `cells` labels, which take any.
  std::unique_ptr<MemoryStore> build(Network network, const std::atomic<bool>& is_cancelled = false) const;

  /// Likewise, without the hub rows and routing tables that no oracle reads.
  Rebuilt build_oracle(const Graph& graph, const std::atomic<bool>& is_cancelled) const;

 private:
  std::unique_ptr<MemoryStore> build(Network network, const BuildOptions& options,
                                     const std::atomic<bool>& is_cancelled) const;

  const Scheme* scheme_;
  BuildOptions options_;
};

/// In the labels' own numbering, which is that of their simplified `graph`.
std::unique_ptr<Oracle> open_oracle(std::shared_ptr<const LabelSet> labels, const Graph& graph);

}  // namespace byway::live
