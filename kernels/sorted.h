// Sorting and searching short lists by counting. Comparisons that branch would spend their time on mispredictions.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace byway::kernels {

/// Ascending.
void sort(std::span<std::uint32_t> numbers);

/// Consecutive ranges of numbers, given by their ascending starts. The first starts at 0.
class RangeIndex {
 public:
  RangeIndex();

  void clear() { starts_.clear(); }
  void push_back(std::uint32_t start) { starts_.push_back(start); }

  /// After the last start, before the first `locate`.
  void seal();

  /// For each number, the last range that starts at or below it.
  void locate(std::span<const std::uint32_t> numbers, std::uint32_t* ranges) const {
    locate_(blocks_, numbers, ranges);
  }

  /// The starts in whole blocks, and the first start of each block, also in whole blocks.
  struct Blocks {
    const std::uint32_t* starts;
    std::span<const std::uint32_t> heads;
    std::uint32_t last_range;
  };

  using Locate = void (*)(const Blocks& blocks, std::span<const std::uint32_t> numbers, std::uint32_t* ranges);

 private:
  Locate locate_;
  std::vector<std::uint32_t> starts_;
  std::vector<std::uint32_t> heads_;
  Blocks blocks_{};
};

}  // namespace byway::kernels
