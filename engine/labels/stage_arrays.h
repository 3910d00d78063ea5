// Arrays made of one field of a stage's units, joined in unit order. Each rank streams its own units. All collective.
#pragma once

#include "engine/labels/array_sink.h"
#include "engine/parallel/stage.h"

namespace byway {

/// The rows of `shape` are ignored.
void write_joined(const Stage& stage, std::string_view field, ArraySink& sink, const std::string& array,
                  ArrayShape shape);

template <class Row>
void write_joined(const Stage& stage, std::string_view field, ArraySink& sink, const std::string& array) {
  write_joined(stage, field, sink, array, ArrayShape::of<Row>(0));
}

/// For a field of 32-bit counts: writes their running totals from 0, one more than there are counts, `width` bytes
/// each. This makes the index of an array that `write_joined` writes.
void write_running_totals(const Stage& stage, std::string_view field, ArraySink& sink, const std::string& array,
                          std::uint32_t width = 8);

}  // namespace byway
