// Turns closures in any form into a `ClosedSet`: terms, files, and shapes in memory. docs/closures.md has the rules.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "engine/labels/catalog/closed_set.h"
#include "io/tables/shape.h"

namespace byway::io {

class ShapeCloser;
class Table;
class UnknownIds;

struct ClosureOptions {
  std::string by;     ///< "node", "road", "edge", "way" or "shape", where the file leaves that open.
  std::string layer;  ///< Of a GIS file.
  bool skip_unknown = false;
  std::string spare;                   ///< What areas and rasters leave open: a list of bridges, tunnels, ferries.
  std::optional<double> depth_closes;  ///< In the raster's unit.
  std::filesystem::path depth_slows;   ///< A table of depth and speed.
  std::optional<double> reach;         ///< How far a line or a point may lie from its road, in metres.
  bool keep_shapes = false;
};

struct ClosureFile {
  ClosedSet closed;                ///< Not normalized.
  std::vector<std::string> notes;  ///< What the user should be told.
  Shape shapes;  ///< With `keep_shapes`, in the map's coordinates. A raster gives small polygons where it is wet.

  void add(ClosureFile other);
};

/// Thread-safe, and cheap to make. The first shape or point makes it index the roads, so keep it between calls.
class ClosureReader {
 public:
  /// Throws `UsageError` for a bad option, and `Error` for a bad curve.
  explicit ClosureReader(const Catalog& catalog, ClosureOptions options = {});
  ~ClosureReader();

  const Catalog& catalog() const { return catalog_; }
  const ClosureOptions& options() const { return options_; }

  /// Terms as on a query line, one each: "17", "slow:2:way:5", "@41.1,-8.6". Throws `QueryError`.
  ClosureFile read_terms(std::span<const std::string> terms) const;

  /// One such term, from `parse_closure`. `unknown` decides what is skipped. Throws `QueryError`.
  void add(const ClosureName& name, ClosedSet& closed, UnknownIds& unknown) const;

  /// Terms, any number to a line; a table or a GIS layer of ids or shapes; or a raster of depths. Throws `Error`.
  ClosureFile read_file(const std::filesystem::path& path) const;

  /// The rows of such a table or layer. Throws `Error`.
  ClosureFile read_table(Table& table) const;

  /// In the map's coordinates; see `parse_wkt` and `parse_wkb`. `name` is for messages. Throws `Error`.
  ClosureFile read_shape(const Shape& shape, const std::string& name = "the shape") const;

  const ShapeCloser& shapes() const { return *shapes_; }

 private:
  const Catalog& catalog_;
  ClosureOptions options_;
  std::unique_ptr<ShapeCloser> shapes_;
};

}  // namespace byway::io
