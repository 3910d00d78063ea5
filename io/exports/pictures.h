// The maps of `byway plot`, as SVG documents. The labels have coordinates.
#pragma once

#include <filesystem>
#include <string>

#include "engine/schemes/label_set.h"
#include "io/tables/shape.h"

namespace byway::io {

struct NamedPlace {
  Position position;
  std::string name;
};

/// What any map may show beside its subject.
struct Backdrop {
  ClosedSet closed;  ///< Normalized.
  Shape flood;       ///< The shapes that the closures came from.
  std::vector<NamedPlace> facilities;
};

struct PlaceAccess {
  NamedPlace place;
  std::optional<double> before;  ///< In the input's unit. Nothing without a route.
  std::optional<double> after;
  bool is_flooded = false;
  std::optional<double> population;
};

/// From the output of `byway access`.
std::vector<PlaceAccess> read_place_access(const std::filesystem::path& path, const Catalog& catalog);

/// The coarsest `levels` levels of the scheme's separators or nets, and the regions that they make. An empty `title`
/// gives one that says so.
std::string draw_hierarchy(const LabelSet& labels, unsigned levels, std::string title);

std::string draw_closures(const LabelSet& labels, const Backdrop& backdrop, const std::string& title);

struct TripEnd {
  Spot spot;
  std::string name;
};

/// The route with nothing closed, and the route round the closures.
std::string draw_query(const LabelSet& labels, const TripEnd& source, const TripEnd& target, const Backdrop& backdrop,
                       const std::string& title);

/// The places, coloured by their delay. There is at least one.
std::string draw_access(const LabelSet& labels, std::span<const PlaceAccess> places, const Backdrop& backdrop,
                        const std::string& title);

}  // namespace byway::io
