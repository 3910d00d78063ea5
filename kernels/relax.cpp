#include "kernels/relax.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/relax.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace byway::kernels::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Wide = hn::CappedTag<std::uint64_t, kPadLanes>;

HWY_INLINE hn::Vec<Wide> load_widened(const std::uint64_t* row) {
  // Lanes past the row's end hold anything, and must not make a sum wrap.
  return hn::And(hn::LoadU(Wide(), row), hn::Set(Wide(), kInfinite<std::uint64_t>));
}

HWY_INLINE hn::Vec<Wide> load_widened(const std::uint32_t* row) {
  const Wide wide;
  const auto lanes = hn::PromoteTo(wide, hn::LoadU(hn::Rebind<std::uint32_t, Wide>(), row));
  return hn::IfThenElse(hn::Eq(lanes, hn::Set(wide, kInfinite<std::uint32_t>)), hn::Set(wide, kInfinite<std::uint64_t>),
                        lanes);
}

/// Keeps, for each lane position, the least key so far and the index where it was.
HWY_INLINE void track_least(hn::Vec<Wide> keys, std::size_t first, hn::Vec<Wide>& least, hn::Vec<Wide>& least_at) {
  least_at = hn::IfThenElse(hn::Lt(keys, least), hn::Set(Wide(), first), least_at);
  least = hn::Min(keys, least);
}

HWY_INLINE LeastKey overall_least(hn::Vec<Wide> least, hn::Vec<Wide> least_at) {
  const Wide wide;
  const auto overall = hn::MinOfLanes(wide, least);
  const auto places = hn::IfThenElse(hn::Eq(least, overall), hn::Add(least_at, hn::Iota(wide, 0)),
                                     hn::Set(wide, kInfinite<std::uint64_t>));
  return {hn::GetLane(overall), hn::GetLane(hn::MinOfLanes(wide, places))};
}

// Whole vectors are stored, since a load that follows a narrower store has to wait for it.
HWY_INLINE void make_infinite(std::uint64_t* lanes, std::size_t index) {
  const Wide wide;
  const std::size_t within = index % hn::Lanes(wide);
  std::uint64_t* const vector = lanes + (index - within);
  const auto is_index = hn::Eq(hn::Iota(wide, 0), hn::Set(wide, within));
  hn::StoreU(hn::IfThenElse(is_index, hn::Set(wide, kInfinite<std::uint64_t>), hn::LoadU(wide, vector)), wide, vector);
}

template <Lane T>
LeastKey relax(const BoundaryKeys& boundary, std::size_t from, const T* row, std::uint64_t reached) {
  const Wide wide;
  const auto [keys, potentials, count] = boundary;
  if (from < count) {
    make_infinite(keys, from);
    make_infinite(potentials, from);
  }
  const auto infinite = hn::Set(wide, kInfinite<std::uint64_t>);
  const auto start = hn::Set(wide, reached);
  auto least = hn::Set(Wide(), kInfinite<std::uint64_t>);
  auto least_at = hn::Zero(Wide());
  for (std::size_t j = 0; j < count; j += hn::Lanes(wide)) {
    const auto onward = hn::Min(hn::Add(load_widened(row + j), hn::LoadU(wide, potentials + j)), infinite);
    const auto relaxed = hn::Min(hn::LoadU(wide, keys + j), hn::Add(start, onward));
    hn::StoreU(relaxed, wide, keys + j);
    track_least(relaxed, j, least, least_at);
  }
  return overall_least(least, least_at);
}

LeastKey least_but(std::uint64_t* keys, std::size_t count, std::size_t settled) {
  const Wide wide;
  make_infinite(keys, settled);
  const auto infinite = hn::Set(wide, kInfinite<std::uint64_t>);
  auto least = infinite;
  auto least_at = hn::Zero(wide);
  for (std::size_t j = 0; j < count; j += hn::Lanes(wide)) {
    const auto is_counted = hn::Lt(hn::Iota(wide, 0), hn::Set(wide, count - j));
    track_least(hn::IfThenElse(is_counted, hn::LoadU(wide, keys + j), infinite), j, least, least_at);
  }
  return overall_least(least, least_at);
}

std::size_t find(const std::uint16_t* hubs, std::size_t count, std::uint16_t hub) {
  const hn::CappedTag<std::uint16_t, kOverreadBytes / sizeof(std::uint16_t)> tag;
  for (std::size_t j = 0; j < count; j += hn::Lanes(tag)) {
    const std::intptr_t found = hn::FindFirstTrue(tag, hn::Eq(hn::LoadU(tag, hubs + j), hn::Set(tag, hub)));
    if (found >= 0) return j + found;
  }
  return count;
}

RelaxKernels table() { return {relax<std::uint32_t>, relax<std::uint64_t>, least_but, find}; }

}  // namespace
}  // namespace byway::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace byway::kernels {
namespace {

HWY_EXPORT(table);

LeastKey scalar_least(const std::uint64_t* keys, std::size_t count) {
  const std::uint64_t* least = std::min_element(keys, keys + count);
  return {*least, static_cast<std::size_t>(least - keys)};
}

template <Lane T>
LeastKey scalar_relax(const BoundaryKeys& boundary, std::size_t from, const T* row, std::uint64_t reached) {
  if (from < boundary.count) boundary.keys[from] = boundary.potentials[from] = kInfinite<std::uint64_t>;
  for (std::size_t j = 0; j < boundary.count; ++j) {
    const std::uint64_t onward = std::min(widen(row[j]) + boundary.potentials[j], kInfinite<std::uint64_t>);
    boundary.keys[j] = std::min(boundary.keys[j], reached + onward);
  }
  return scalar_least(boundary.keys, boundary.count);
}

LeastKey scalar_least_but(std::uint64_t* keys, std::size_t count, std::size_t settled) {
  keys[settled] = kInfinite<std::uint64_t>;
  return scalar_least(keys, count);
}

std::size_t scalar_find(const std::uint16_t* hubs, std::size_t count, std::uint16_t hub) {
  return std::find(hubs, hubs + count, hub) - hubs;
}

}  // namespace

RelaxKernels RelaxKernels::scalar() {
  return {scalar_relax<std::uint32_t>, scalar_relax<std::uint64_t>, scalar_least_but, scalar_find};
}

RelaxKernels RelaxKernels::simd() { return HWY_DYNAMIC_DISPATCH(table)(); }

}  // namespace byway::kernels
#endif
