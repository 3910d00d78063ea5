#include "kernels/hub_scan.h"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/hub_scan.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace byway::kernels::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

template <Lane T>
using Tag = hn::CappedTag<T, kOverreadBytes / sizeof(T)>;

/// The entries from `i` on, in lanes of type `T`.
template <Lane T>
HWY_INLINE hn::Vec<Tag<T>> entries_at(PackedRow row, std::size_t i) {
  const Tag<T> tag;
  const auto halves = hn::LoadU(hn::Rebind<std::uint16_t, Tag<T>>(), row.offset + i);
  const auto offsets = hn::PromoteTo(hn::Rebind<std::uint32_t, Tag<T>>(), halves);
  const auto bases = hn::LoadU(tag, static_cast<const T*>(row.base) + i);
  if constexpr (sizeof(T) == sizeof(std::uint32_t)) {
    return hn::Add(bases, offsets);
  } else {
    return hn::Add(bases, hn::PromoteTo(tag, offsets));
  }
}

template <Lane T>
HWY_INLINE hn::Vec<Tag<T>> sums_at(PackedRow a, PackedRow b, std::size_t i) {
  return hn::Add(entries_at<T>(a, i), entries_at<T>(b, i));
}

template <Lane T>
std::uint64_t scan(PackedRow a, PackedRow b, std::size_t count) {
  const Tag<T> tag;
  auto least = hn::Set(tag, kInfinite<T>);
  std::size_t i = 0;
  for (; i + hn::Lanes(tag) < count; i += hn::Lanes(tag)) least = hn::Min(least, sums_at<T>(a, b, i));
  least = hn::IfThenElse(hn::FirstN(tag, count - i), hn::Min(least, sums_at<T>(a, b, i)), least);
  return widen(hn::GetLane(hn::MinOfLanes(tag, least)));
}

/// For rows of a few vectors: the loop over them unrolls, and the fixed row stays in registers. Its vectors are
/// arguments because those of SVE cannot be put in an array.
template <Lane T, class... Vectors>
HWY_INLINE void scan_each_against(std::span<const PackedRow> rows, std::size_t count, std::uint64_t* results,
                                  hn::Vec<Tag<T>> last, Vectors... whole) {
  const Tag<T> tag;
  const std::size_t last_at = sizeof...(whole) * hn::Lanes(tag);
  const auto is_counted = hn::FirstN(tag, count - last_at);
  for (const PackedRow row : rows) {
    auto least = hn::IfThenElse(is_counted, hn::Add(last, entries_at<T>(row, last_at)), hn::Set(tag, kInfinite<T>));
    [[maybe_unused]] std::size_t k = 0;
    ((least = hn::Min(least, hn::Add(whole, entries_at<T>(row, k++ * hn::Lanes(tag))))), ...);
    *results++ = widen(hn::GetLane(hn::MinOfLanes(tag, least)));
  }
}

/// For rows that have the vectors numbered `kWhole`, and end in the next.
template <Lane T, std::size_t... kWhole>
void scan_each_short(PackedRow a, std::span<const PackedRow> rows, std::size_t count, std::uint64_t* results) {
  const std::size_t lanes = hn::Lanes(Tag<T>());
  scan_each_against<T>(rows, count, results, entries_at<T>(a, sizeof...(kWhole) * lanes),
                       entries_at<T>(a, kWhole * lanes)...);
}

template <Lane T>
void scan_each(PackedRow a, std::span<const PackedRow> rows, std::size_t count, std::uint64_t* results) {
  static constexpr std::array kShortScans{
      scan_each_short<T>,          scan_each_short<T, 0>,          scan_each_short<T, 0, 1>,
      scan_each_short<T, 0, 1, 2>, scan_each_short<T, 0, 1, 2, 3>, scan_each_short<T, 0, 1, 2, 3, 4>};
  if (const std::size_t last = (count - 1) / hn::Lanes(Tag<T>()); last < kShortScans.size()) {
    return kShortScans[last](a, rows, count, results);
  }
  for (const PackedRow row : rows) *results++ = scan<T>(a, row, count);
}

template <Lane T>
void add_base_scans(PackedRow a, const void* const* bases, std::span<const std::uint32_t> counts, std::uint64_t* sums) {
  const Tag<T> tag;
  for (std::size_t row = 0; row < counts.size(); ++row) {
    if (counts[row] == 0) {
      sums[row] += kInfinite<std::uint64_t>;
      continue;
    }
    const auto sums_from = [&, base = static_cast<const T*>(bases[row])](std::size_t i)
                               HWY_ATTR { return hn::Add(entries_at<T>(a, i), hn::LoadU(tag, base + i)); };
    // Counts vary from row to row, so the first three vectors take no branch; one may be read more than once.
    const std::size_t lanes = hn::Lanes(tag);
    const std::size_t last = (counts[row] - 1) / lanes * lanes;
    const auto counted_from = [&](std::size_t i) HWY_ATTR {
      return hn::IfThenElse(hn::Lt(hn::Iota(tag, 0), hn::Set(tag, static_cast<T>(counts[row] - i))), sums_from(i),
                            hn::Set(tag, kInfinite<T>));
    };
    auto least = hn::Min(counted_from(last), hn::Min(counted_from(0), counted_from(std::min(lanes, last))));
    for (std::size_t i = 2 * lanes; i < last; i += lanes) least = hn::Min(least, sums_from(i));
    sums[row] += widen(hn::GetLane(hn::MinOfLanes(tag, least)));
  }
}

template <Lane T>
void unpack(PackedRow row, std::size_t count, std::uint64_t* results) {
  const Tag<std::uint64_t> wide;
  const hn::Rebind<std::uint32_t, Tag<std::uint64_t>> narrow;
  for (std::size_t i = 0; i < count; i += hn::Lanes(wide)) {
    const auto is_counted = hn::Lt(hn::Iota(wide, 0), hn::Set(wide, count - i));
    if constexpr (sizeof(T) == sizeof(std::uint64_t)) {
      hn::BlendedStore(entries_at<T>(row, i), is_counted, wide, results + i);
    } else {
      const auto offsets =
          hn::PromoteTo(narrow, hn::LoadU(hn::Rebind<std::uint16_t, decltype(narrow)>(), row.offset + i));
      const auto entries =
          hn::PromoteTo(wide, hn::Add(hn::LoadU(narrow, static_cast<const T*>(row.base) + i), offsets));
      const auto is_infinite = hn::Eq(entries, hn::Set(wide, kInfinite<T>));
      hn::BlendedStore(hn::IfThenElse(is_infinite, hn::Set(wide, kInfinite<std::uint64_t>), entries), is_counted, wide,
                       results + i);
    }
  }
}

bool count_hubs(std::span<const std::uint32_t> vertices, VertexRange cell, std::uint32_t hubs, VertexRange child,
                std::uint32_t* counts) {
  const Tag<std::uint32_t> tag;
  auto any = hn::FirstN(tag, 0);
  for (std::size_t i = 0; i < vertices.size(); i += hn::Lanes(tag)) {
    const auto some = hn::LoadU(tag, vertices.data() + i);
    const auto places = hn::Sub(some, hn::Set(tag, cell.first));
    const auto own_hubs = hn::Min(hn::Add(places, hn::Set(tag, 1)), hn::Set(tag, hubs));
    const auto added = hn::IfThenElseZero(hn::Lt(places, hn::Set(tag, cell.size)), own_hubs);
    hn::StoreU(hn::Add(hn::LoadU(tag, counts + i), added), tag, counts + i);
    any = hn::Or(any, hn::Lt(hn::Sub(some, hn::Set(tag, child.first)), hn::Set(tag, child.size)));
  }
  return !hn::AllFalse(tag, any);
}

template <Lane T>
bool fuse(PackedRow row, std::size_t count, std::uint64_t shift, void* lanes) {
  const Tag<T> tag;
  const auto infinite = hn::Set(tag, kInfinite<T>);
  auto largest = hn::Zero(tag);
  for (std::size_t i = 0; i < count; i += hn::Lanes(tag)) {
    const auto entries = entries_at<T>(row, i);
    const auto is_counted =
        hn::And(hn::Lt(hn::Iota(tag, 0), hn::Set(tag, static_cast<T>(count - i))), hn::Lt(entries, infinite));
    const auto sums = hn::Add(entries, hn::Set(tag, static_cast<T>(shift)));
    largest = hn::Max(largest, hn::IfThenElseZero(is_counted, sums));
    T* const fused = static_cast<T*>(lanes) + i;
    hn::StoreU(hn::Min(hn::LoadU(tag, fused), hn::IfThenElse(is_counted, sums, infinite)), tag, fused);
  }
  return hn::AllTrue(tag, hn::Lt(largest, hn::Set(tag, kFiniteLimit<T>)));
}

void scan_each_plain(const std::uint64_t* a, std::span<const std::uint64_t* const> rows, std::size_t count,
                     std::uint64_t* results) {
  const Tag<std::uint64_t> tag;
  const auto infinite = hn::Set(tag, kInfinite<std::uint64_t>);
  const std::size_t last = count == 0 ? 0 : (count - 1) / hn::Lanes(tag) * hn::Lanes(tag);
  const auto is_counted = hn::FirstN(tag, count - last);
  const auto end_of_a = hn::LoadU(tag, a + last);
  for (const std::uint64_t* row : rows) {
    auto least = hn::IfThenElse(is_counted, hn::Min(infinite, hn::Add(end_of_a, hn::LoadU(tag, row + last))), infinite);
    for (std::size_t i = 0; i < last; i += hn::Lanes(tag))
      least = hn::Min(least, hn::Add(hn::LoadU(tag, a + i), hn::LoadU(tag, row + i)));
    *results++ = hn::GetLane(hn::MinOfLanes(tag, least));
  }
}

template <Lane T>
constexpr PackedRowKernels kPacked{scan<T>, scan_each<T>, add_base_scans<T>, unpack<T>, fuse<T>};

HubScanKernels table() { return {kPacked<std::uint32_t>, kPacked<std::uint64_t>, count_hubs, scan_each_plain}; }

}  // namespace
}  // namespace byway::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace byway::kernels {
namespace {

HWY_EXPORT(table);

template <Lane T>
std::uint64_t scalar_scan(PackedRow a, PackedRow b, std::size_t count) {
  T least = kInfinite<T>;
  for (std::size_t i = 0; i < count; ++i) {
    least = std::min<T>(
        least, static_cast<const T*>(a.base)[i] + a.offset[i] + static_cast<const T*>(b.base)[i] + b.offset[i]);
  }
  return widen(least);
}

template <Lane T>
void scalar_scan_each(PackedRow a, std::span<const PackedRow> rows, std::size_t count, std::uint64_t* results) {
  for (const PackedRow row : rows) *results++ = scalar_scan<T>(a, row, count);
}

template <Lane T>
void scalar_add_base_scans(PackedRow a, const void* const* bases, std::span<const std::uint32_t> counts,
                           std::uint64_t* sums) {
  for (std::size_t row = 0; row < counts.size(); ++row) {
    T least = kInfinite<T>;
    for (std::size_t i = 0; i < counts[row]; ++i) {
      least = std::min<T>(least, static_cast<const T*>(a.base)[i] + a.offset[i] + static_cast<const T*>(bases[row])[i]);
    }
    sums[row] += widen(least);
  }
}

template <Lane T>
void scalar_unpack(PackedRow row, std::size_t count, std::uint64_t* results) {
  for (std::size_t i = 0; i < count; ++i) results[i] = widen<T>(static_cast<const T*>(row.base)[i] + row.offset[i]);
}

template <Lane T>
bool scalar_fuse(PackedRow row, std::size_t count, std::uint64_t shift, void* lanes) {
  bool fits = true;
  for (std::size_t i = 0; i < count; ++i) {
    const T entry = static_cast<const T*>(row.base)[i] + row.offset[i];
    if (entry >= kInfinite<T>) continue;
    const T sum = entry + static_cast<T>(shift);
    fits = fits && sum < kFiniteLimit<T>;
    static_cast<T*>(lanes)[i] = std::min(static_cast<T*>(lanes)[i], sum);
  }
  return fits;
}

template <Lane T>
constexpr PackedRowKernels kScalarPacked{scalar_scan<T>, scalar_scan_each<T>, scalar_add_base_scans<T>,
                                         scalar_unpack<T>, scalar_fuse<T>};

bool scalar_count_hubs(std::span<const std::uint32_t> vertices, VertexRange cell, std::uint32_t hubs, VertexRange child,
                       std::uint32_t* counts) {
  bool any = false;
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    if (vertices[i] - cell.first < cell.size) counts[i] += std::min(vertices[i] - cell.first + 1, hubs);
    any = any || vertices[i] - child.first < child.size;
  }
  return any;
}

void scalar_scan_each_plain(const std::uint64_t* a, std::span<const std::uint64_t* const> rows, std::size_t count,
                            std::uint64_t* results) {
  for (const std::uint64_t* row : rows) {
    std::uint64_t least = kInfinite<std::uint64_t>;
    for (std::size_t i = 0; i < count; ++i) least = std::min(least, a[i] + row[i]);
    *results++ = least;
  }
}

}  // namespace

HubScanKernels HubScanKernels::scalar() {
  return {kScalarPacked<std::uint32_t>, kScalarPacked<std::uint64_t>, scalar_count_hubs, scalar_scan_each_plain};
}

HubScanKernels HubScanKernels::simd() { return HWY_DYNAMIC_DISPATCH(table)(); }

}  // namespace byway::kernels
#endif
