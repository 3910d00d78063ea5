// The arrays that hold rows by slot, as one unit of the build makes them.
#pragma once

#include <span>
#include <vector>

#include "engine/core/error.h"
#include "engine/labels/array_sink.h"
#include "engine/parallel/stage.h"
#include "engine/schemes/planar/layout.h"

namespace byway::planar {

/// The bytes for each value of the arrays whose width depends on the graph.
struct Widths {
  std::uint32_t portal;
  std::uint32_t length;
  std::uint32_t address;
  std::uint32_t port;
};

class SlotArrays {
 public:
  /// One unit's part of a `VariableWidthArray`.
  struct Column {
    const char* name;
    std::uint32_t width;
    Bytes bytes{};

    void push(std::uint64_t value);
  };

  /// Columns with the same rows, and the number of rows of each slot.
  struct Table {
    const char* index_name;
    std::vector<Column> columns;
    std::vector<std::uint32_t> counts{};

    void begin_slot(std::size_t rows) { counts.push_back(narrow<std::uint32_t>(rows)); }

    /// Values beyond the last column, which are those for routing, are dropped.
    void push(std::initializer_list<std::uint64_t> row) {
      for (std::size_t index = 0; index < columns.size(); ++index) columns[index].push(row.begin()[index]);
    }
  };

  SlotArrays(bool routing, Widths widths);

  Table& connections() { return tables_[0]; }  ///< Portal, length, address.
  Table& relays() { return tables_[1]; }       ///< Portal, span, inward port, outward port.
  Table& forks() { return tables_[2]; }        ///< Portal, address, port. Only with routing.

  /// Appends slots, each with its rows in the first of the packed `layers`, then those in the second, and so on.
  void interleave(std::span<const Parcel> layers);

  Parcel pack() &&;

  /// Collective. The stage's units are packed arrays of this shape.
  void write(const Stage& stage, ArraySink& sink) const;

 private:
  std::vector<Table> tables_;
};

}  // namespace byway::planar
