#include "io/readers/positions.h"

#include <atomic>
#include <cmath>

#include "engine/parallel/delivery.h"
#include "io/readers/arc_list.h"
#include "io/readers/ids/text_ids.h"
#include "io/readers/split_table.h"

namespace byway::io {
namespace {

constexpr int kDegreeDecimals = 7;
constexpr int kMicrodegreeDecimals = 6;
constexpr double kLargestStored = std::numeric_limits<Point::Element>::max();

PointRow extent_of(const PointRow& one, const PointRow& other) {
  return {.x = std::max(std::abs(one.x), std::abs(other.x)),
          .y = std::max(std::abs(one.y), std::abs(other.y)),
          .places = std::max(one.places, other.places)};
}

}  // namespace

PointRow PointRow::of(const Decimal& x, const Decimal& y) {
  const PointRow row{.x = x.to_double(), .y = y.to_double(), .places = std::max(x.places(), y.places())};
  if (!row.within(kLargestStored, kLargestStored)) {
    throw BadInput("the point ({}, {}) is beyond the limit of 2^31", row.x, row.y);
  }
  return row;
}

Positions::Positions(const Team& team, LoadedSlice& loaded, GrowingArray<PointRow> rows)
    : team_(team), loaded_(loaded) {
  const auto is_stranger = [](const PointRow& row) { return row.vertex == kNoVertex; };
  const std::uint64_t strangers = sum_over_indexes(rows.size(), [&](std::size_t i) { return is_stranger(rows[i]); });
  if (strangers > 0) rows.shrink(std::remove_if(rows.begin(), rows.end(), is_stranger) - rows.begin());
  strangers_ = team.sum(strangers);
  const Owners owners(loaded.slice.vertex_count, team);
  rows_ = send_to_owners(team, std::move(rows), [&](const PointRow& row) { return owners(row.vertex); });
  find_first_rows();
  const PointRow here = join_over_indexes(
      rows_.size(), PointRow(), [&](std::size_t i) { return rows_[i]; }, extent_of);
  for (const PointRow& part : gather_values(team, here)) extent_ = extent_of(extent_, part);
}

void Positions::find_first_rows() {
  first_rows_.resize(loaded_.slice.held.vertex_names.count);
  for_each_index(first_rows_.size(), [&](std::size_t v) { first_rows_[v] = kNoRow; });
  for_each_index(narrow<std::uint32_t>(rows_.size()), [&](std::size_t i) {
    const std::atomic_ref first(first_rows_[rows_[i].vertex - loaded_.slice.first]);
    for (std::uint32_t seen = first.load(std::memory_order_relaxed);
         seen == kNoRow || rows_[i].line < rows_[seen].line;) {
      if (first.compare_exchange_weak(seen, static_cast<std::uint32_t>(i), std::memory_order_relaxed)) break;
    }
  });
  missing_ = sum_over_indexes(first_rows_.size(), [&](std::size_t v) { return first_rows_[v] == kNoRow; });
}

BadRows Positions::conflicts() const {
  BadRows bad;
  const bool has_repeats = rows_.size() > first_rows_.size() - missing_;
  for (std::size_t i = 0; has_repeats && i < rows_.size(); ++i) {
    const Vertex v = rows_[i].vertex - loaded_.slice.first;
    const PointRow& first = rows_[first_rows_[v]];
    if (rows_[i].x == first.x && rows_[i].y == first.y) continue;
    bad.add(rows_[i].line,
            fmt::format("vertex {} already has another point", cite(loaded_.slice.held.vertex_names.name(v))));
  }
  merge_over_ranks(team_, bad);
  return bad;
}

void Positions::require_all() const {
  const NetworkSlice& slice = loaded_.slice;
  const std::uint64_t missing = team_.sum(missing_);
  if (missing == 0) return;
  const auto here = static_cast<Vertex>(std::ranges::find(first_rows_, kNoRow) - first_rows_.begin());
  const Vertex first = std::ranges::min(gather_values(team_, missing_ > 0 ? slice.first + here : kNoVertex));
  throw BadFile("{} of {} vertices have no point; the first is {}", missing, slice.vertex_count,
                cite(names_at(team_, slice.held.vertex_names, {first}).front()));
}

PointUnit Positions::guess_unit() {
  const bool degrees = extent_.places > 0 && extent_.within(180, 90);
  loaded_.notes.emplace_back(degrees ? "the coordinates are taken as longitude and latitude, in that order"
                                     : "the coordinates are taken as x and y in a plane");
  return degrees ? PointUnit::kDegrees : PointUnit::kPlane;
}

void Positions::store(PointUnit unit) {
  require_all();
  if (unit == PointUnit::kUnknown) unit = guess_unit();
  Units& units = loaded_.slice.held.units;
  units.geographic = unit != PointUnit::kPlane;
  int decimals = unit == PointUnit::kMicrodegrees ? 0 : unit == PointUnit::kDegrees ? kDegreeDecimals : extent_.places;
  decimals = std::min(decimals, kDegreeDecimals);
  while (std::max(extent_.x, extent_.y) * std::pow(10.0, decimals) > kLargestStored) --decimals;
  units.coordinate_decimals = unit == PointUnit::kMicrodegrees ? kMicrodegreeDecimals : decimals;

  const double scale = std::pow(10.0, decimals);
  const auto scaled = [&](double value) { return static_cast<Point::Element>(std::lround(value * scale)); };
  std::vector<Point>& points = loaded_.slice.held.coordinates;
  resize_on_threads(points, first_rows_.size());
  loaded_.slice.has_coordinates = true;
  const std::uint64_t rounded = sum_over_indexes(points.size(), [&](std::size_t v) {
    const PointRow& row = rows_[first_rows_[v]];
    points[v] = {scaled(row.x), scaled(row.y)};
    return row.places > decimals;
  });
  note_count(loaded_, fmt::format("points rounded to {} decimal places", decimals), team_.sum(rounded));
  note_count(loaded_, "points skipped, as no arc has their id", strangers_);
  note_count(loaded_, "repeated points skipped", team_.sum(rows_.size() - points.size()));
}

}  // namespace byway::io
