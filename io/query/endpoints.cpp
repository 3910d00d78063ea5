#include "io/query/endpoints.h"

#include <utility>

#include "engine/core/error.h"
#include "engine/studies/roads.h"
#include "engine/studies/snapping.h"
#include "io/query/terms.h"
#include "io/text/decimal.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

std::optional<Position> parse_point(std::string_view term) {
  const std::size_t comma = term.find(',');
  if (!term.starts_with('@') || comma == std::string_view::npos) return std::nullopt;
  const std::optional<Decimal> latitude = parse_decimal(trim(term.substr(1, comma - 1)));
  const std::optional<Decimal> longitude = parse_decimal(trim(term.substr(comma + 1)));
  if (!latitude || !longitude) return std::nullopt;
  return Position{longitude->to_double(), latitude->to_double()};
}

bool is_on_globe(Position point) { return std::abs(point.x) <= 180 && std::abs(point.y) <= 90; }

}  // namespace

Endpoints::Endpoints(const Catalog& catalog) : catalog_(catalog) {}

Endpoints::~Endpoints() = default;

Vertex Endpoints::find_point(const UserId& id) const {
  if (catalog_.has_vertex(id)) return catalog_.vertex(id);
  const std::optional<Position> point = parse_point(id.text);
  if (!point) throw QueryError("{} is neither a vertex nor a point such as @42.507,1.521", cite(id.text));
  studies::require_coordinates(catalog_, id.text);
  if (!catalog_.units().geographic)
    throw QueryError("{} needs coordinates in degrees, but these labels have those of a plane", id.text);
  std::call_once(indexed_, [&] { snapper_ = std::make_unique<studies::Snapper>(catalog_); });

  const auto snap = [&](Position at) { return is_on_globe(at) ? snapper_->nearest(at) : std::nullopt; };
  if (const std::optional<Vertex> nearest = snap(*point)) {
    if (snapper_->is_on_scrap(*nearest)) remark_on_scrap(id.text, *point, *nearest);
    return *nearest;
  }
  const char* hint = snap({point->y, point->x}) ? "; it looks swapped: the latitude comes first" : "";
  if (!is_on_globe(*point)) throw QueryError("{} is not a latitude and a longitude in degrees{}", id.text, hint);
  throw QueryError("{} is more than {} m from every road{}", id.text, studies::kSnapLimitMetres, hint);
}

Vertex Endpoints::nearest_in_plane(Position point) const {
  studies::require_coordinates(catalog_, "a place given by x and y");
  std::call_once(indexed_, [&] {
    plane_positions_ = studies::list_positions(catalog_);
    plane_extent_ = Box::around(plane_positions_);
    plane_tree_ = BoxTree(plane_positions_, [](Position at) { return Box{at, at}; });
  });
  const auto around = [&](double radius) {
    return Box{{point.x - radius, point.y - radius}, {point.x + radius, point.y + radius}};
  };
  // A plane has no unit, so only the map's size can tell a point in another system.
  const double size = std::max({plane_extent_.width(), plane_extent_.height(), 1e-6});
  if (!around(size / 10).meets(plane_extent_)) {
    throw QueryError("({}, {}) is off the map, whose plane coordinates run from ({}, {}) to ({}, {})", point.x, point.y,
                     plane_extent_.low.x, plane_extent_.low.y, plane_extent_.high.x, plane_extent_.high.y);
  }
  std::pair<double, byway::IdIndex> best{Box::kFar, {}};
  for (int halvings = 12; best.first > std::ldexp(size, -halvings - 1); --halvings) {
    plane_tree_.any_in(around(std::ldexp(size, -halvings)), [&](Vertex v) {
      const Position at = plane_positions_[v];
      best = std::min(best, {std::hypot(at.x - point.x, at.y - point.y), catalog_.id_index(v)});
      return false;
    });
  }
  return catalog_.vertex_of_index(best.second);
}

void Endpoints::remark_on_scrap(std::string_view word, Position point, Vertex vertex) const {
  const std::scoped_lock hold(remarking_);
  if (!remarked_.insert(vertex).second) return;
  const Vertex better = snapper_->nearest_off_scraps(point);
  remarks_.push_back(
      fmt::format("warning: {} snaps to vertex {}, on a scrap of road with no way to the main network or none from it; "
                  "vertex {}, {:.0f} m away, has both",
                  word, catalog_.name(vertex), catalog_.name(better),
                  metres_between(point, studies::position_of(catalog_, better))));
}

std::vector<std::string> Endpoints::take_remarks() {
  const std::scoped_lock hold(remarking_);
  return std::exchange(remarks_, {});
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
