// Turns the word for an endpoint into a vertex: an id, or "@lat,lon" for the vertex nearest to that point.
#pragma once

#include <memory>
#include <mutex>
#include <string>
#include <unordered_set>
#include <vector>

#include "engine/graph/geometry.h"
#include "engine/graph/spot.h"
#include "engine/labels/catalog/catalog.h"

namespace byway::studies {
class Snapper;
}  // namespace byway::studies

namespace byway::io {

/// Thread-safe. The first point that it is asked for makes it index the coordinates.
class Endpoints {
 public:
  explicit Endpoints(const Catalog& catalog);
  ~Endpoints();

  /// Throws `QueryError`.
  Spot find(const UserId& id) const {
    return !id.number && id.text.starts_with('@') ? find_point(id) : catalog_.vertex(id);
  }

  /// For labels with plane coordinates: the vertex nearest to a point that is on the map or close to it.
  Vertex nearest_in_plane(Position point) const;

  /// Warnings about points that snapped to a scrap of road since the last call; one for each such vertex, ever.
  std::vector<std::string> take_remarks();

 private:
  Vertex find_point(const UserId& id) const;
  void remark_on_scrap(std::string_view word, Position point, Vertex vertex) const;

  const Catalog& catalog_;
  mutable std::once_flag indexed_;
  mutable std::unique_ptr<studies::Snapper> snapper_;
  mutable std::vector<Position> plane_positions_;
  mutable Box plane_extent_;
  mutable BoxTree plane_tree_;
  mutable std::mutex remarking_;
  mutable std::unordered_set<Vertex> remarked_;
  mutable std::vector<std::string> remarks_;
};

/// Whether `id` is a vertex that lies at `point`, to about a metre.
bool lies_at(const UserId& id, Position point, const Catalog& catalog);

/// Whether the word has the form of a point, or is the id of a vertex.
bool is_endpoint(std::string_view term, const Catalog& catalog);

}  // namespace byway::io
