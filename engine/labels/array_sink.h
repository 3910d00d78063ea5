// Where builders put their arrays.
#pragma once

#include <fmt/format.h>

#include <ranges>
#include <span>
#include <string>

#include "engine/labels/array.h"
#include "engine/parallel/team.h"

namespace byway {

/// Every rank declares the same arrays and properties in the same order. Each row is then written exactly once, by any
/// rank. Only the thread that started the build may call a sink. A scheme's names start with "labels/".
class ArraySink {
 public:
  virtual ~ArraySink() = default;

  virtual void declare(const std::string& name, ArrayShape shape) = 0;
  virtual void write_bytes(const std::string& name, std::uint64_t first_row, std::span<const std::byte> rows) = 0;
  virtual void set_text(const std::string& property, std::string value) = 0;

  /// Announces that about `bytes` more are to be checkpointed and written. Throws if they cannot fit.
  /// Only the first rank need call it.
  virtual void expect(std::uint64_t /*bytes*/) {}

  template <class Value>
  void set(const std::string& property, const Value& value) {
    set_text(property, fmt::format("{}", value));
  }

  template <class Rows>
  void write(const std::string& name, std::uint64_t first_row, const Rows& rows) {
    write_bytes(name, first_row, std::as_bytes(std::span(rows)));
  }

  /// Writes to an array of `width` bytes a row, for `VariableWidthArray`.
  void write_narrowed(const std::string& name, std::uint32_t width, std::uint64_t first_row,
                      std::span<const std::uint64_t> values);

  /// Declares an array that every rank holds whole, and writes this rank's share of it.
  template <class Rows>
  void put(const Team& team, const std::string& name, const Rows& rows) {
    declare(name, ArrayShape::of<std::ranges::range_value_t<Rows>>(rows.size()));
    const Share share = team.share_of(rows.size());
    write(name, share.begin, std::span(rows).subspan(share.begin, share.size()));
  }

  /// Likewise, in as few bytes a row as the values need, for `VariableWidthArray`.
  void put_narrowed(const Team& team, const std::string& name, std::span<const std::uint64_t> values);
};

}  // namespace byway
