// Turns the word for an endpoint into a spot: an id, or "@lat,lon" for the place on the network nearest to that point.
#pragma once

#include <memory>
#include <mutex>
#include <string>
#include <unordered_set>
#include <vector>

#include "engine/core/error.h"
#include "engine/studies/snapping.h"

namespace byway::io {

/// A point is too far from every road.
class OffMap : public QueryError {
 public:
  using QueryError::QueryError;
};

struct Location {
  Spot spot;
  std::optional<Position> point;  ///< The user's, unless the place was given by its id.
  double snapped = 0;             ///< From that to the spot: in metres, or the unit of plane coordinates.
};

/// Thread-safe. The look-ups throw `QueryError`. They move a point, but never an id, off the roads that the normalized
/// `avoided` closes, if an open one is within the radius.
class Endpoints {
 public:
  explicit Endpoints(const Catalog& catalog, const studies::SnapOptions& options = {});

  Spot find(const UserId& id) const { return may_be_point(id) ? locate(id).spot : catalog_.vertex(id); }

  Location locate(const UserId& id, const ClosedSet& avoided = {}) const;

  /// For a point in the labels' own coordinates, degrees or not.
  Location locate(Position point, const ClosedSet& avoided = {}) const;

  /// Warnings about points and scraps of road since the last call; at most one for each vertex of a scrap, ever.
  std::vector<std::string> take_remarks();

 private:
  static bool may_be_point(const UserId& id) { return !id.number && id.text.starts_with('@'); }

  Location snap(Position point, std::string_view word, const ClosedSet& avoided) const;
  [[noreturn]] void report_miss(Position point, std::string_view word) const;
  void remark_on_scrap(std::string_view word, const studies::Snap& snap) const;

  const Catalog& catalog_;
  studies::SnapOptions options_;
  mutable std::mutex lock_;
  mutable std::unique_ptr<studies::Snapper> snapper_;  ///< Made for the first point.
  mutable std::unordered_set<Vertex> remarked_;
  mutable std::vector<std::string> remarks_;
};

/// A distance snapped, as outputs show it.
std::string format_snapped(double distance, const Catalog& catalog);

/// Why there is a route or none, as outputs show it: found, source_closed, target_closed, both_closed or cut_off.
std::string_view trip_status(Distance distance, bool is_source_closed, bool is_target_closed);

/// Whether `id` is a vertex that lies at `point`, to about a metre.
bool lies_at(const UserId& id, Position point, const Catalog& catalog);

/// Whether the word has the form of a point, or is the id of a vertex.
bool is_endpoint(std::string_view term, const Catalog& catalog);

}  // namespace byway::io
