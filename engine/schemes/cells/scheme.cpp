// The `cells` scheme: exact forbidden-set labels from a tree of vertex separators.
#include "engine/labels/scheme.h"

#include <cmath>

#include "engine/schemes/cells/construction/builder.h"
#include "engine/schemes/cells/query/cells_labels.h"

namespace byway::cells {
namespace {

class CellsScheme final : public SlicedScheme {
 public:
  SchemeTraits traits() const override {
    return {.name = "cells", .has_compact_form = true, .folds = true, .renumbers = true};
  }

  BuildEstimate estimate(const NetworkSlice& network, const BuildOptions& options, const Team& team,
                         int ranks) const override {
    return cells::estimate(network, options, team, ranks);
  }

  std::uint64_t ample_label_bytes(const NetworkSlice& network, const BuildOptions& options) const override {
    // Road networks have about 2 × n^(1/3) hubs a vertex. This allows for five times that, in both directions.
    const double vertices = network.vertex_count;
    return static_cast<std::uint64_t>(vertices * (300 + (options.compact ? 0 : 50 * std::cbrt(vertices))));
  }

  void build(NetworkSlice network, const BuildOptions& options, Workshop& workshop, ArraySink& sink) const override {
    cells::build(std::move(network), options, workshop, sink);
  }

  std::unique_ptr<Labels> open(const ArraySet& arrays) const override { return open_labels(arrays); }
};

}  // namespace

const Scheme& scheme() {
  static const CellsScheme instance;
  return instance;
}

}  // namespace byway::cells
