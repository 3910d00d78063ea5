// Distances in a parcel: narrow if this unit's all fit. The file is narrow if every unit is.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "engine/core/types.h"
#include "engine/labels/array_sink.h"
#include "engine/parallel/stage.h"

namespace byway::cells {

void put_distances(Parcel& parcel, const std::string& field, std::vector<Distance> distances);

/// Exactly one of the two is in use, unless both are empty.
struct PackedDistances {
  std::span<const std::uint32_t> narrow;
  std::span<const std::uint64_t> wide;

  PackedDistances(const Parcel& parcel, const std::string& field);
};

/// Collective: whether any unit needs wide lanes for the field.
bool needs_wide_lanes(const Stage& stage, const std::string& field);

/// Collective: joins the field into `array`. Returns where each unit's distances start, and at the end their total.
std::vector<std::uint64_t> write_distances(const Stage& stage, const std::string& field, ArraySink& sink,
                                           const std::string& array, bool is_wide);

}  // namespace byway::cells
