#include "kernels/sorted.h"

#include <algorithm>
#include <array>
#include <bit>
#include <functional>
#include <limits>
#include <numeric>
#include <utility>

#include "kernels/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/sorted.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#ifndef BYWAY_SORTED_CONSTANTS
#define BYWAY_SORTED_CONSTANTS
namespace byway::kernels {
namespace {

constexpr std::size_t kBlock = 16;
constexpr std::uint32_t kPadding = std::numeric_limits<std::uint32_t>::max();

/// Counting takes quadratic time.
constexpr std::size_t kMostToSortByCounting = 512;

constexpr std::size_t whole_blocks(std::size_t count) { return (count + kBlock - 1) / kBlock * kBlock; }

struct SortedKernels {
  RangeIndex::Locate locate;
  void (*sort_short)(std::span<std::uint32_t> numbers);

  static SortedKernels scalar();
  static SortedKernels simd();
};

}  // namespace
}  // namespace byway::kernels
#endif

HWY_BEFORE_NAMESPACE();
namespace byway::kernels::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<std::uint32_t, kBlock>;

HWY_INLINE std::size_t count_above(const std::uint32_t* blocks, std::size_t count, std::uint32_t number) {
  const Tag tag;
  std::size_t above = 0;
  for (std::size_t i = 0; i < count; i += hn::Lanes(tag)) {
    above += hn::CountTrue(tag, hn::Lt(hn::Set(tag, number), hn::LoadU(tag, blocks + i)));
  }
  return above;
}

void locate(const RangeIndex::Blocks& blocks, std::span<const std::uint32_t> numbers, std::uint32_t* ranges) {
  const auto [starts, heads, last_range] = blocks;
  for (const std::uint32_t given : numbers) {
    const std::uint32_t number = std::min(given, kPadding - 1);
    const std::size_t first = (heads.size() - 1 - count_above(heads.data(), heads.size(), number)) * kBlock;
    *ranges++ = static_cast<std::uint32_t>(first + kBlock - 1 - count_above(starts + first, kBlock, number));
  }
}

// A number's place is the count of smaller ones. Equal numbers land on one place, and then fill the gap after it.
void sort_by_counting(std::span<std::uint32_t> numbers) {
  const Tag tag;
  std::array<std::uint32_t, kMostToSortByCounting + kBlock> given;  // NOLINT(*-member-init): only a prefix is used.
  std::array<std::uint32_t, kBlock> places{};
  std::ranges::copy(numbers, given.begin());
  std::fill_n(given.begin() + numbers.size(), kBlock, 0);
  std::ranges::fill(numbers, 0);
  for (std::size_t i = 0; i < numbers.size(); i += hn::Lanes(tag)) {
    const auto some = hn::LoadU(tag, given.data() + i);
    auto smaller = hn::Zero(tag);
    for (std::size_t other = 0; other < numbers.size(); ++other) {
      smaller = hn::IfThenElse(hn::Lt(hn::Set(tag, given[other]), some), hn::Add(smaller, hn::Set(tag, 1)), smaller);
    }
    hn::StoreU(smaller, tag, places.data());
    for (std::size_t lane = 0; lane < std::min(hn::Lanes(tag), numbers.size() - i); ++lane) {
      numbers[places[lane]] = given[i + lane];
    }
  }
  for (std::uint32_t largest = 0; std::uint32_t & number : numbers) number = largest = std::max(largest, number);
}

SortedKernels table() { return {locate, sort_by_counting}; }

}  // namespace
}  // namespace byway::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace byway::kernels {
namespace {

HWY_EXPORT(table);

void scalar_locate(const RangeIndex::Blocks& blocks, std::span<const std::uint32_t> numbers, std::uint32_t* ranges) {
  for (const std::uint32_t number : numbers) {
    std::uint32_t low = 0;
    for (std::uint32_t count = blocks.last_range + 1; count > 1; count -= count / 2) {
      low += blocks.starts[low + count / 2] <= number ? count / 2 : 0;
    }
    *ranges++ = low;
  }
}

void scalar_sort(std::span<std::uint32_t> numbers) { std::sort(numbers.begin(), numbers.end()); }

/// From the lowest digit up, with as few digits as the largest number needs.
void sort_by_digits(std::span<std::uint32_t> numbers) {
  constexpr int kMostDigitBits = 11;
  const auto bits = static_cast<int>(std::bit_width(std::reduce(numbers.begin(), numbers.end(), 1U, std::bit_or<>())));
  const int digits = (bits + kMostDigitBits - 1) / kMostDigitBits;
  const int digit_bits = (bits + digits - 1) / digits;
  const std::uint32_t mask = (1U << digit_bits) - 1;
  std::vector<std::uint32_t> spare(numbers.size());
  std::vector<std::size_t> places(mask + 1);
  std::span<std::uint32_t> from = numbers;
  std::span<std::uint32_t> to = spare;
  for (int shift = 0; shift < bits; shift += digit_bits, std::swap(from, to)) {
    std::ranges::fill(places, 0);
    for (const std::uint32_t number : from) ++places[number >> shift & mask];
    for (std::size_t sum = 0; std::size_t & place : places) place = std::exchange(sum, sum + place);
    for (const std::uint32_t number : from) to[places[number >> shift & mask]++] = number;
  }
  if (from.data() != numbers.data()) std::ranges::copy(from, numbers.begin());
}

SortedKernels SortedKernels::scalar() { return {scalar_locate, scalar_sort}; }

SortedKernels SortedKernels::simd() { return HWY_DYNAMIC_DISPATCH(table)(); }

}  // namespace

void sort(std::span<std::uint32_t> numbers) {
  if (numbers.size() < 2) return;
  if (numbers.size() > kMostToSortByCounting) return sort_by_digits(numbers);
  active<SortedKernels>().sort_short(numbers);
}

RangeIndex::RangeIndex() : locate_(active<SortedKernels>().locate) {}

void RangeIndex::seal() {
  const auto last_range = static_cast<std::uint32_t>(starts_.size() - 1);
  starts_.resize(whole_blocks(starts_.size()), kPadding);
  heads_.assign(whole_blocks(starts_.size() / kBlock), kPadding);
  for (std::size_t block = 0; block < starts_.size() / kBlock; ++block) heads_[block] = starts_[block * kBlock];
  blocks_ = {starts_.data(), heads_, last_range};
}

}  // namespace byway::kernels
#endif
