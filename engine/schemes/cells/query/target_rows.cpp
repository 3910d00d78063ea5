#include "engine/schemes/cells/query/target_rows.h"

#include <algorithm>

namespace byway::cells {

void TargetRows::set(std::span<const Vertex> targets) {
  targets_ = targets;
  entries_.clear();
  std::vector<std::size_t> starts;
  starts.reserve(targets.size());
  for (const Vertex target : targets) {
    starts.push_back(entries_.size());
    climber_.append_row(target, kBackward, entries_);
  }
  entries_.resize(entries_.size() + kernels::kPadLanes);
  rows_.clear();
  for (const std::size_t start : starts) rows_.push_back(entries_.data() + start);
}

void TargetRows::distances_from(Vertex source, std::span<Distance> results) {
  source_row_.clear();
  climber_.append_row(source, kForward, source_row_);
  source_row_.resize(source_row_.size() + kernels::kPadLanes);
  std::size_t begin = 0;
  std::size_t end = targets_.size();
  const auto index_of = [&](Vertex v) -> std::size_t {
    return std::lower_bound(targets_.data() + begin, targets_.data() + end, v) - targets_.data();
  };
  for (Place place = view_.root(); begin < end;) {
    const auto scan = [&](std::size_t from, std::size_t to) {
      if (from == to) return;
      kernels_.scan_each_plain(source_row_.data(), std::span(rows_).subspan(from, to - from), place.hub_end(),
                               results.data() + from);
    };
    if (place.separates(source)) return scan(begin, end);
    const Place child = view_.child_towards(place, source);
    const std::size_t child_begin = index_of(child.first);
    const std::size_t child_end = child.end == place.end ? end : index_of(child.end);
    scan(begin, child_begin);
    scan(child_end, end);
    begin = child_begin;
    end = child_end;
    place = child;
  }
}

}  // namespace byway::cells
