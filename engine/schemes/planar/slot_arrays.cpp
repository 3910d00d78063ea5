#include "engine/schemes/planar/slot_arrays.h"

#include <bit>

#include "engine/labels/stage_arrays.h"

namespace byway::planar {

using namespace array_names;

void SlotArrays::Column::push(std::uint64_t value) {
  static_assert(std::endian::native == std::endian::little);
  for (const std::byte byte : std::as_bytes(std::span(&value, 1)).first(width)) bytes.push_back(byte);
}

SlotArrays::SlotArrays(bool routing, Widths widths)
    : tables_{{kConnectionFirst,
               {{kConnectionPortal, widths.portal},
                {kConnectionLength, widths.length},
                {kConnectionAddress, widths.address}}},
              {kRelayFirst, {{kRelayPortal, widths.portal}, {kRelaySpan, sizeof(Span)}}}} {
  if (!routing) return;
  relays().columns.insert(relays().columns.end(), {{kRelayInward, widths.port}, {kRelayOutward, widths.port}});
  tables_.push_back(
      {kForkFirst, {{kForkPortal, widths.portal}, {kForkAddress, widths.address}, {kForkPort, widths.port}}});
}

void SlotArrays::interleave(std::span<const Parcel> layers) {
  for (Table& table : tables_) {
    std::vector<std::span<const std::uint32_t>> counts;
    for (const Parcel& layer : layers) counts.push_back(layer.get<std::uint32_t>(table.index_name));
    const std::size_t slots = counts.front().size();
    for (std::size_t slot = 0; slot < slots; ++slot) {
      std::size_t rows = 0;
      for (const auto& of_layer : counts) rows += of_layer[slot];
      table.begin_slot(rows);
    }
    for (Column& column : table.columns) {
      std::vector<const std::byte*> next;
      std::size_t filled = column.bytes.size();
      for (const Parcel& layer : layers) {
        next.push_back(layer.bytes(column.name).data());
        column.bytes.resize(column.bytes.size() + layer.bytes(column.name).size());
      }
      for (std::size_t slot = 0; slot < slots; ++slot) {
        for (std::size_t layer = 0; layer < layers.size(); ++layer) {
          const std::size_t size = std::size_t{counts[layer][slot]} * column.width;
          std::copy_n(next[layer], size, column.bytes.data() + filled);
          next[layer] += size;
          filled += size;
        }
      }
    }
  }
}

Parcel SlotArrays::pack() && {
  Parcel parcel;
  for (Table& table : tables_) {
    parcel.put(table.index_name, std::move(table.counts));
    for (Column& column : table.columns) parcel.put(column.name, std::move(column.bytes));
  }
  return parcel;
}

void SlotArrays::write(const Stage& stage, ArraySink& sink) const {
  for (const Table& table : tables_) {
    write_running_totals(stage, table.index_name, sink, table.index_name);
    for (const Column& column : table.columns)
      write_joined(stage, column.name, sink, column.name, {.element_bytes = column.width});
  }
}

}  // namespace byway::planar
