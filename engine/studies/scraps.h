// Tells scraps of road, which a car cannot reach from the main network or cannot leave for it, by asking the labels.
#pragma once

#include <mutex>
#include <unordered_map>
#include <vector>

#include "engine/schemes/label_set.h"

namespace byway::studies {

/// A scrap is a strong component with fewer vertices than this, and than half of the largest one.
inline constexpr std::uint32_t kScrapLimit = 1000;

inline std::uint32_t scrap_limit_beside(std::uint32_t largest) { return std::min((largest + 1) / 2, kScrapLimit); }

/// A sample of the vertices finds the large components. A spot with a route to one and back is on no scrap, which costs
/// two queries; only for other spots is their component measured, up to the limit. Turns and barriers count, as the
/// labels know them. For a whole file. Thread-safe.
class Scraps {
 public:
  explicit Scraps(const Catalog& catalog);

  bool contain(const Spot& spot) const;

 private:
  class Asker;

  struct Component {
    Spot member;
    bool is_scrap;
  };

  /// The catalog's arrays, opened again, since those who snap points hold only a catalog.
  LabelSet labels_;
  std::uint32_t limit_ = 0;
  std::vector<Vertex> anchors_;  ///< One in each large component that the sample met, the largest first.

  mutable std::mutex lock_;
  mutable std::vector<std::unique_ptr<Decoder>> idle_decoders_;
  mutable std::unordered_map<Vertex, Component> measured_;
};

}  // namespace byway::studies
