#include "engine/labels/stage_arrays.h"

#include <numeric>

namespace byway {

void write_joined(const Stage& stage, std::string_view field, ArraySink& sink, const std::string& array,
                  ArrayShape shape) {
  const std::vector<std::uint64_t> starts = stage.offsets(field, shape.row_bytes());
  shape.rows = starts.back();
  sink.declare(array, shape);
  stage.for_each_of_mine(field, [&](std::size_t unit, const Parcel& parcel) {
    sink.write_bytes(array, starts[unit], parcel.bytes(field));
  });
}

void write_running_totals(const Stage& stage, std::string_view field, ArraySink& sink, const std::string& array,
                          std::uint32_t width) {
  std::vector<std::uint64_t> sums;
  stage.for_each_of_mine(field, [&](std::size_t /*unit*/, const Parcel& parcel) {
    const auto counts = parcel.get<std::uint32_t>(field);
    sums.push_back(std::accumulate(counts.begin(), counts.end(), std::uint64_t{0}));
  });
  const std::vector<std::uint64_t> before = stage.running_totals(sums);
  const std::vector<std::uint64_t> starts = stage.offsets<std::uint32_t>(field);

  sink.declare(array, {.rows = starts.back() + 1, .element_bytes = width});
  if (stage.team().rank() == 0) sink.write_narrowed(array, width, 0, std::vector<std::uint64_t>{0});
  stage.for_each_of_mine(field, [&](std::size_t unit, const Parcel& parcel) {
    std::vector<std::uint64_t> totals;
    std::uint64_t total = before[unit];
    for (const std::uint32_t count : parcel.get<std::uint32_t>(field)) totals.push_back(total += count);
    sink.write_narrowed(array, width, starts[unit] + 1, totals);
  });
}

}  // namespace byway
