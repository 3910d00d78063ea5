#include "engine/schemes/cells/construction/packed_distances.h"

#include <algorithm>

#include "kernels/pack_rows.h"

namespace byway::cells {

using Narrow = std::uint32_t;

void put_distances(Parcel& parcel, const std::string& field, std::vector<Distance> distances) {
  // The low bits of wide infinity are narrow infinity. The margin leaves room for a row's offsets.
  std::vector<Narrow> narrowed(distances.size());
  Distance largest = 0;
  for (std::size_t i = 0; i < distances.size(); ++i) {
    narrowed[i] = static_cast<Narrow>(distances[i]) & kernels::kInfinite<Narrow>;
    largest = std::max(largest, distances[i] == kUnreachable ? 0 : distances[i]);
  }
  if (largest + kernels::kLargestOffset < kernels::kFiniteLimit<Narrow>) {
    parcel.put(field + "/narrow", std::move(narrowed));
  } else {
    parcel.put(field + "/wide", std::move(distances));
  }
}

PackedDistances::PackedDistances(const Parcel& parcel, const std::string& field)
    : narrow(parcel.get<Narrow>(field + "/narrow")), wide(parcel.get<Distance>(field + "/wide")) {}

bool needs_wide_lanes(const Stage& stage, const std::string& field) {
  return stage.offsets<Distance>(field + "/wide").back() > 0;
}

std::vector<std::uint64_t> write_distances(const Stage& stage, const std::string& field, ArraySink& sink,
                                           const std::string& array, bool is_wide) {
  std::vector<std::uint64_t> starts = stage.offsets<Narrow>(field + "/narrow");
  const std::vector<std::uint64_t> wide_starts = stage.offsets<Distance>(field + "/wide");
  for (std::size_t unit = 0; unit < starts.size(); ++unit) starts[unit] += wide_starts[unit];

  sink.declare(array, {.rows = starts.back(), .element_bytes = is_wide ? 8U : 4U});
  stage.for_each_of_mine(field, [&](std::size_t unit, const Parcel& parcel) {
    const PackedDistances packed(parcel, field);
    if (!is_wide) {
      sink.write(array, starts[unit], packed.narrow);
    } else if (packed.narrow.empty()) {
      sink.write(array, starts[unit], packed.wide);
    } else {
      std::vector<Distance> widened(packed.narrow.size());
      std::ranges::transform(packed.narrow, widened.begin(), kernels::widen<Narrow>);
      sink.write(array, starts[unit], widened);
    }
  });
  return starts;
}

}  // namespace byway::cells
