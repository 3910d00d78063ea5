#include "io/query/endpoints.h"

#include <utility>

#include "io/query/terms.h"
#include "io/text/decimal.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

/// On folded labels, where a file of many places may meet many scraps.
constexpr std::size_t kMostScrapRemarks = 10;

bool is_on_globe(Position point) { return std::abs(point.x) <= 180 && std::abs(point.y) <= 90; }

}  // namespace

Endpoints::Endpoints(const Catalog& catalog, const studies::SnapOptions& options)
    : catalog_(catalog), options_(options) {}

Location Endpoints::locate(const UserId& id, const ClosedSet& avoided) const {
  if (!may_be_point(id) || catalog_.has_vertex(id)) return {catalog_.vertex(id)};
  const std::optional<Position> point = parse_point(id.text);
  if (!point) throw QueryError("{} is neither a vertex nor a point such as @42.507,1.521", cite(id.text));
  studies::require_coordinates(catalog_, id.text);
  if (!catalog_.units().geographic)
    throw QueryError("{} needs coordinates in degrees, but these labels have those of a plane", id.text);
  return snap(*point, id.text, avoided);
}

Location Endpoints::locate(Position point, const ClosedSet& avoided) const {
  studies::require_coordinates(catalog_, "a place given by x and y");
  const bool geographic = catalog_.units().geographic;
  return snap(point, geographic ? fmt::format("@{},{}", point.y, point.x) : fmt::format("({}, {})", point.x, point.y),
              avoided);
}

Location Endpoints::snap(Position point, std::string_view word, const ClosedSet& avoided) const {
  if (const std::scoped_lock hold(lock_); !snapper_) snapper_ = std::make_unique<studies::Snapper>(catalog_, options_);
  if (catalog_.units().geographic && !is_on_globe(point)) report_miss(point, word);
  const std::optional<studies::Snap> found = snapper_->nearest(point, avoided);
  if (!found) report_miss(point, word);
  if (found->scrap != studies::Snap::Scrap::kNone) remark_on_scrap(word, *found);
  return {found->spot, point, found->distance};
}

void Endpoints::report_miss(Position point, std::string_view word) const {
  if (!catalog_.units().geographic) {
    if (options_.radius) throw OffMap("{} is more than {} from every road", word, *options_.radius);
    const Box& map = snapper_->extent();
    throw OffMap("{} is off the map, whose plane coordinates run from ({}, {}) to ({}, {})", word, map.low.x, map.low.y,
                 map.high.x, map.high.y);
  }
  const Position swapped{point.y, point.x};
  const char* hint =
      is_on_globe(swapped) && snapper_->nearest(swapped) ? "; it looks swapped: the latitude comes first" : "";
  if (!is_on_globe(point)) throw QueryError("{} is not a latitude and a longitude in degrees{}", word, hint);
  throw OffMap("{} is more than {} m from every road{}", word, snapper_->radius(), hint);
}

void Endpoints::remark_on_scrap(std::string_view word, const studies::Snap& snap) const {
  constexpr std::string_view kScrap = "a scrap of road with no way to the main network or none from it";
  const bool is_taken = snap.scrap == studies::Snap::Scrap::kTaken;
  const auto away = [&](double distance) {
    return catalog_.units().geographic ? fmt::format("{:.0f} m away", distance) : fmt::format("{:g} away", distance);
  };
  const std::scoped_lock hold(lock_);
  if (!remarked_.insert(is_taken ? snap.spot.vertex : snap.other).second) return;
  if (!catalog_.is_folded()) {
    remarks_.push_back(fmt::format("warning: {} snaps to vertex {}, on {}; vertex {}, {}, has both", word,
                                   catalog_.name(snap.spot.vertex), kScrap, catalog_.name(snap.other),
                                   away(snap.other_distance)));
  } else if (remarked_.size() > kMostScrapRemarks) {
    if (remarked_.size() == kMostScrapRemarks + 1) remarks_.emplace_back("warning: more points lie by scraps of road");
  } else if (is_taken) {
    remarks_.push_back(fmt::format("warning: {} snaps to {}, as no other road is within the radius", word, kScrap));
  } else {
    remarks_.push_back(fmt::format("warning: {} snaps to a road {}; the one {} is {}", word, away(snap.distance),
                                   away(snap.other_distance), kScrap));
  }
}

std::vector<std::string> Endpoints::take_remarks() {
  const std::scoped_lock hold(lock_);
  return std::exchange(remarks_, {});
}

std::string format_snapped(double distance, const Catalog& catalog) {
  return catalog.units().geographic ? format_scaled(std::llround(100 * distance), 2) : fmt::format("{:g}", distance);
}

std::string_view trip_status(Distance distance, bool is_source_closed, bool is_target_closed) {
  if (distance != kUnreachable) return "found";
  if (is_source_closed) return is_target_closed ? "both_closed" : "source_closed";
  return is_target_closed ? "target_closed" : "cut_off";
}

bool lies_at(const UserId& id, Position point, const Catalog& catalog) {
  if (!catalog.has_coordinates() || !catalog.has_vertex(id)) return false;
  const double tolerance = std::max(1e-5, std::pow(10.0, -catalog.units().coordinate_decimals) / 2);
  const Position at = studies::position_of(catalog, catalog.vertex(id));
  return std::abs(at.x - point.x) <= tolerance && std::abs(at.y - point.y) <= tolerance;
}

bool is_endpoint(std::string_view term, const Catalog& catalog) {
  return catalog.has_vertex(parse_id(term)) || parse_point(term);
}

}  // namespace byway::io
