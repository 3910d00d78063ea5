#include "kernels/source_lanes.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/source_lanes.cpp"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace byway::kernels::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// Four rows go together, and share the loads of `by_hub`. Past the end, the last row stands in.
void extend(const SourceLanes* by_hub, std::span<const std::uint16_t> hubs, std::span<const PackedRow> rows,
            SourceLanes* results) {
  const hn::CappedTag<std::uint32_t, kSourceLanes> tag;
  for (std::size_t first = 0; first < rows.size(); first += 4) {
    const auto index = [&](std::size_t i) { return std::min(first + i, rows.size() - 1); };
    const std::array four{rows[index(0)], rows[index(1)], rows[index(2)], rows[index(3)]};
    for (std::size_t lane = 0; lane < kSourceLanes; lane += hn::Lanes(tag)) {
      const auto infinite = hn::Set(tag, kInfinite<std::uint32_t>);
      auto least0 = infinite, least1 = infinite, least2 = infinite, least3 = infinite;
      for (const std::size_t hub : hubs) {
        const auto reached = hn::LoadU(tag, by_hub[hub].lanes.data() + lane);
        const auto sums = [&](const PackedRow& row) HWY_ATTR {
          return hn::Add(reached, hn::Set(tag, static_cast<const std::uint32_t*>(row.base)[hub] + row.offset[hub]));
        };
        least0 = hn::Min(least0, sums(four[0]));
        least1 = hn::Min(least1, sums(four[1]));
        least2 = hn::Min(least2, sums(four[2]));
        least3 = hn::Min(least3, sums(four[3]));
      }
      hn::StoreU(least0, tag, results[index(0)].lanes.data() + lane);
      hn::StoreU(least1, tag, results[index(1)].lanes.data() + lane);
      hn::StoreU(least2, tag, results[index(2)].lanes.data() + lane);
      hn::StoreU(least3, tag, results[index(3)].lanes.data() + lane);
    }
  }
}

// A tile is turned on its side in the cache, so that each row of the results is written in long runs.
void deal(const SourceLanes* by_place, std::span<const std::uint32_t> order, std::size_t lanes, std::uint64_t* results,
          std::size_t stride) {
  constexpr std::size_t kTile = 256;
  constexpr std::size_t kAhead = 32;
  const hn::CappedTag<std::uint64_t, kPadLanes> wide;
  const hn::Rebind<std::uint32_t, decltype(wide)> narrow;
  std::array<std::array<std::uint32_t, kTile + kSourceLanes>, kSourceLanes> tile{};
  for (std::size_t first = 0; first < order.size(); first += kTile) {
    const std::size_t count = std::min(kTile, order.size() - first);
    for (std::size_t i = 0; i < count; ++i) {
      hwy::Prefetch(by_place + order[std::min(first + i + kAhead, order.size() - 1)]);
      const SourceLanes& place = by_place[order[first + i]];
#pragma GCC unroll 16
      for (std::size_t lane = 0; lane < kSourceLanes; ++lane) tile[lane][i] = place.lanes[lane];
    }
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      std::uint64_t* const row = results + lane * stride + first;
      std::size_t i = 0;
      for (; i + hn::Lanes(wide) <= count; i += hn::Lanes(wide)) {
        const auto some = hn::PromoteTo(wide, hn::LoadU(narrow, tile[lane].data() + i));
        const auto is_infinite = hn::Eq(some, hn::Set(wide, kInfinite<std::uint32_t>));
        hn::StoreU(hn::IfThenElse(is_infinite, hn::Set(wide, kInfinite<std::uint64_t>), some), wide, row + i);
      }
      for (; i < count; ++i) row[i] = widen(tile[lane][i]);
    }
  }
}

SourceLaneKernels table() { return {extend, deal}; }

}  // namespace
}  // namespace byway::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace byway::kernels {
namespace {

HWY_EXPORT(table);

void scalar_extend(const SourceLanes* by_hub, std::span<const std::uint16_t> hubs, std::span<const PackedRow> rows,
                   SourceLanes* results) {
  for (const PackedRow row : rows) {
    SourceLanes least{};
    least.lanes.fill(kInfinite<std::uint32_t>);
    for (const std::size_t hub : hubs) {
      const std::uint32_t entry = static_cast<const std::uint32_t*>(row.base)[hub] + row.offset[hub];
      for (std::size_t lane = 0; lane < kSourceLanes; ++lane)
        least.lanes[lane] = std::min(least.lanes[lane], by_hub[hub].lanes[lane] + entry);
    }
    *results++ = least;
  }
}

void scalar_deal(const SourceLanes* by_place, std::span<const std::uint32_t> order, std::size_t lanes,
                 std::uint64_t* results, std::size_t stride) {
  for (std::size_t i = 0; i < order.size(); ++i) {
    for (std::size_t lane = 0; lane < lanes; ++lane) results[lane * stride + i] = widen(by_place[order[i]].lanes[lane]);
  }
}

}  // namespace

SourceLaneKernels SourceLaneKernels::scalar() { return {scalar_extend, scalar_deal}; }

SourceLaneKernels SourceLaneKernels::simd() { return HWY_DYNAMIC_DISPATCH(table)(); }

}  // namespace byway::kernels
#endif
