// Named flat arrays: the only form in which builders hand over labels and decoders read them.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <type_traits>

#include "engine/core/prefetch.h"

namespace byway {

/// A row of an array is one integer, or a struct of integers of one type that it names as `Element`.
template <class Row>
struct ElementOf {
  using Type = typename Row::Element;
};
template <std::integral Row>
struct ElementOf<Row> {
  using Type = Row;
};

struct ArrayShape {
  std::uint64_t rows = 0;
  std::uint32_t columns = 1;
  std::uint32_t element_bytes = 1;
  bool is_signed = false;

  template <class Row>
  static ArrayShape of(std::uint64_t rows) {
    using Element = typename ElementOf<Row>::Type;
    static_assert(std::has_unique_object_representations_v<Row>, "padding would make the digest vary");
    constexpr std::uint32_t kElementBytes = sizeof(Element);
    return {rows, sizeof(Row) / kElementBytes, kElementBytes,
            std::is_signed_v<Element> && !std::same_as<Element, char>};
  }

  std::uint64_t row_bytes() const { return std::uint64_t{columns} * element_bytes; }
  std::uint64_t bytes() const { return rows * row_bytes(); }
  bool operator==(const ArrayShape&) const = default;
};

/// Stands between a decoder and bytes that may be damaged, or absent from an exported part. Thread-safe.
class ArrayGuard {
 public:
  virtual ~ArrayGuard() = default;

  /// Throws unless the bytes from `begin` up to `end` can be trusted.
  virtual void require(std::uint64_t begin, std::uint64_t end) const = 0;
};

/// An array that a store holds open. `kernels::kOverreadBytes` readable bytes follow it.
struct StoredArray {
  std::string name;
  ArrayShape shape;
  const std::byte* data = nullptr;
  const ArrayGuard* guard = nullptr;  ///< Null once all of the array is known to be good.

  [[noreturn]] void report_overrun(std::uint64_t begin, std::uint64_t count) const;

  /// The checked bytes of `count` rows from row `begin`.
  std::span<const std::byte> read(std::uint64_t begin, std::uint64_t count) const;
};

/// A typed view of a stored array. Every access is checked against the bounds and the guard, so take one slice for a
/// loop rather than one row for each turn.
template <class Row>
class Array {
 public:
  Array() = default;
  explicit Array(const StoredArray& stored)
      : data_(reinterpret_cast<const Row*>(stored.data)),
        size_(stored.shape.rows),
        guard_(stored.guard),
        stored_(&stored) {}

  std::uint64_t size() const { return size_; }
  const StoredArray& stored() const { return *stored_; }

  std::span<const Row> slice(std::uint64_t begin, std::uint64_t count) const {
    if (begin > size_ || count > size_ - begin) [[unlikely]]
      stored_->report_overrun(begin, count);
    if (guard_ != nullptr) [[unlikely]]
      guard_->require(begin * sizeof(Row), (begin + count) * sizeof(Row));
    return {data_ + begin, count};
  }
  std::span<const Row> all() const { return slice(0, size_); }
  const Row& operator[](std::uint64_t index) const { return *slice(index, 1).data(); }

  /// Unchecked: a prefetch reads nothing and cannot fault.
  void prefetch(std::uint64_t index) const { prefetch_line(data_, index * sizeof(Row)); }

 private:
  const Row* data_ = nullptr;
  std::uint64_t size_ = 0;
  const ArrayGuard* guard_ = nullptr;
  const StoredArray* stored_ = nullptr;
};

/// Unsigned integers stored in 2, 4 or 8 bytes each, whichever the largest of them needs.
class VariableWidthArray {
 public:
  class Slice {
   public:
    Slice(const std::byte* data, std::uint32_t width) : data_(data), width_(width) {}

    const std::byte* data() const { return data_; }
    std::uint32_t width() const { return width_; }

    std::uint64_t operator[](std::size_t index) const {
      if (width_ == 2) return reinterpret_cast<const std::uint16_t*>(data_)[index];
      if (width_ == 4) return reinterpret_cast<const std::uint32_t*>(data_)[index];
      return reinterpret_cast<const std::uint64_t*>(data_)[index];
    }

   private:
    const std::byte* data_;
    std::uint32_t width_;
  };

  /// The bytes for each element of an array whose largest value is `largest`.
  static std::uint32_t width_for(std::uint64_t largest) { return largest >> 16 == 0 ? 2 : largest >> 32 == 0 ? 4 : 8; }

  VariableWidthArray() = default;
  explicit VariableWidthArray(const StoredArray& stored);

  std::uint64_t size() const { return size_; }
  const StoredArray& stored() const { return *stored_; }

  std::uint32_t width() const { return width_; }

  Slice slice(std::uint64_t begin, std::uint64_t count) const {
    if (begin > size_ || count > size_ - begin) [[unlikely]]
      stored_->report_overrun(begin, count);
    if (stored_->guard != nullptr) [[unlikely]]
      stored_->guard->require(begin * width_, (begin + count) * width_);
    return {data_ + begin * width_, width_};
  }
  std::uint64_t operator[](std::uint64_t index) const { return slice(index, 1)[0]; }
  void prefetch(std::uint64_t index) const { prefetch_line(data_, index * width_); }

 private:
  const std::byte* data_ = nullptr;
  std::uint64_t size_ = 0;
  std::uint32_t width_ = 0;
  const StoredArray* stored_ = nullptr;
};

}  // namespace byway
