#include "kernels/min_plus.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/min_plus.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace byway::kernels::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Wide = hn::CappedTag<std::uint64_t, kPadLanes>;

void eliminate(std::uint64_t* matrix, std::size_t stride, std::size_t size, std::size_t kept) {
  const Wide wide;
  for (std::size_t pivot = size; pivot-- > kept;) {
    const std::uint64_t* from_pivot = matrix + pivot * stride;
    const std::size_t count = padded(pivot);
    for (std::size_t i = 0; i < pivot; ++i) {
      std::uint64_t* row = matrix + i * stride;
      if (row[pivot] == kInfinite<std::uint64_t>) continue;
      const auto to_pivot = hn::Set(wide, row[pivot]);
      for (std::size_t j = 0; j < count; j += hn::Lanes(wide)) {
        hn::StoreU(hn::Min(hn::LoadU(wide, row + j), hn::Add(to_pivot, hn::LoadU(wide, from_pivot + j))), wide,
                   row + j);
      }
    }
  }
}

void combine(std::uint64_t* result, std::span<const WeightedRow> terms, std::size_t count) {
  const Wide wide;
  const std::size_t lanes = hn::Lanes(wide);
  const auto infinite = hn::Set(wide, kInfinite<std::uint64_t>);
  count = padded(count);
  std::size_t j = 0;
  for (; j + 4 * lanes <= count; j += 4 * lanes) {
    auto least0 = infinite, least1 = infinite, least2 = infinite, least3 = infinite;
    for (const WeightedRow& term : terms) {
      const auto weight = hn::Set(wide, term.weight);
      least0 = hn::Min(least0, hn::Add(weight, hn::LoadU(wide, term.row + j)));
      least1 = hn::Min(least1, hn::Add(weight, hn::LoadU(wide, term.row + j + lanes)));
      least2 = hn::Min(least2, hn::Add(weight, hn::LoadU(wide, term.row + j + 2 * lanes)));
      least3 = hn::Min(least3, hn::Add(weight, hn::LoadU(wide, term.row + j + 3 * lanes)));
    }
    hn::StoreU(least0, wide, result + j);
    hn::StoreU(least1, wide, result + j + lanes);
    hn::StoreU(least2, wide, result + j + 2 * lanes);
    hn::StoreU(least3, wide, result + j + 3 * lanes);
  }
  for (; j < count; j += lanes) {
    auto least = infinite;
    for (const WeightedRow& term : terms) {
      least = hn::Min(least, hn::Add(hn::Set(wide, term.weight), hn::LoadU(wide, term.row + j)));
    }
    hn::StoreU(least, wide, result + j);
  }
}

void ascend(std::uint64_t* distances, const std::uint64_t* rows, std::size_t stride, std::size_t size,
            std::size_t kept) {
  const Wide wide;
  for (std::size_t pivot = size; pivot-- > kept;) {
    if (distances[pivot] == kInfinite<std::uint64_t>) continue;
    const std::uint64_t* row = rows + (pivot - kept) * stride;
    const auto to_pivot = hn::Set(wide, distances[pivot]);
    for (std::size_t j = 0; j < padded(pivot); j += hn::Lanes(wide)) {
      hn::StoreU(hn::Min(hn::LoadU(wide, distances + j), hn::Add(to_pivot, hn::LoadU(wide, row + j))), wide,
                 distances + j);
    }
  }
}

MinPlusKernels table() { return {eliminate, combine, ascend}; }

}  // namespace
}  // namespace byway::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace byway::kernels {
namespace {

HWY_EXPORT(table);

void update_row(std::uint64_t* row, WeightedRow term, std::size_t count) {
  for (std::size_t j = 0; j < padded(count); ++j) row[j] = std::min(row[j], term.weight + term.row[j]);
}

void scalar_eliminate(std::uint64_t* matrix, std::size_t stride, std::size_t size, std::size_t kept) {
  for (std::size_t pivot = size; pivot-- > kept;) {
    for (std::size_t i = 0; i < pivot; ++i) {
      std::uint64_t* row = matrix + i * stride;
      if (row[pivot] != kInfinite<std::uint64_t>) update_row(row, {matrix + pivot * stride, row[pivot]}, pivot);
    }
  }
}

void scalar_combine(std::uint64_t* result, std::span<const WeightedRow> terms, std::size_t count) {
  std::fill_n(result, padded(count), kInfinite<std::uint64_t>);
  for (const WeightedRow& term : terms) update_row(result, term, count);
}

void scalar_ascend(std::uint64_t* distances, const std::uint64_t* rows, std::size_t stride, std::size_t size,
                   std::size_t kept) {
  for (std::size_t pivot = size; pivot-- > kept;) {
    if (distances[pivot] != kInfinite<std::uint64_t>)
      update_row(distances, {rows + (pivot - kept) * stride, distances[pivot]}, pivot);
  }
}

}  // namespace

MinPlusKernels MinPlusKernels::scalar() { return {scalar_eliminate, scalar_combine, scalar_ascend}; }

MinPlusKernels MinPlusKernels::simd() { return HWY_DYNAMIC_DISPATCH(table)(); }

}  // namespace byway::kernels
#endif
