// Writes rows that have a place on the map, one at a time, as CSV, GeoJSON or GeoPackage.
//
//   const auto file = open_features("out.gpkg", {"places", {{"name", FieldType::kText}}, FeatureShape::kPoint, true});
//   file->add({"Bonfim"}, std::array{Position{-8.59, 41.15}});
//   file->commit();
#pragma once

#include <concepts>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/core/error.h"
#include "engine/core/types.h"
#include "engine/graph/geometry.h"

namespace byway {
class Catalog;
}  // namespace byway

namespace byway::io {

enum class FeatureFormat : std::uint8_t { kCsv, kGeoJson, kGeoPackage };
enum class FieldType : std::uint8_t { kText, kInteger, kReal };
enum class FeatureShape : std::uint8_t { kNone, kPoint, kLine };

struct Field {
  std::string name;
  FieldType type;
};

struct FeatureLayout {
  std::string layer;  ///< Its name in a GeoPackage.
  std::vector<Field> fields;
  FeatureShape shape = FeatureShape::kNone;
  bool geographic = false;      ///< WGS 84. Otherwise the positions are in a plane of no declared system.
  bool csv_has_shapes = false;  ///< As well-known text, in a last column `geometry`.
};

/// Text, or a number as its digits, so that a text format loses none. By default it is empty: null, or an empty cell.
struct FieldValue {
  __extension__ using Wide = unsigned __int128;

  std::optional<std::string> text;

  // NOLINTBEGIN(google-explicit-constructor)
  FieldValue() = default;
  FieldValue(std::string words) : text(std::move(words)) {}
  FieldValue(std::string_view words) : text(words) {}
  FieldValue(const char* words) : text(words) {}
  FieldValue(std::integral auto number) : text(std::to_string(number)) {}
  FieldValue(double number);  ///< Empty unless it is finite.
  // NOLINTEND(google-explicit-constructor)

  /// number / 10^decimals, without trailing zeros.
  static FieldValue scaled(Wide number, int decimals);

  /// The same, but empty if unreachable.
  static FieldValue distance(Distance length, int decimals) {
    return length == kUnreachable ? FieldValue() : scaled(length, decimals);
  }
};

/// Unless `commit` is called, nothing of the file remains, and one that was there is untouched.
class FeatureWriter {
 public:
  virtual ~FeatureWriter() = default;

  /// One value for each field. `shape` is a point, the corners of a line, or empty for a row without a geometry.
  virtual void add(const std::vector<FieldValue>& values, std::span<const Position> shape) = 0;

  /// Later rows go to another layer. Only a GeoPackage can have several.
  virtual void add_layer(const FeatureLayout& layout) {
    throw UsageError("the layer '{}' needs a .gpkg file, as no other holds several", layout.layer);
  }

  virtual void commit() = 0;
};

/// By the extension: .csv, .geojson or .json, or .gpkg. Throws `UsageError` for another.
FeatureFormat feature_format(const std::filesystem::path& path);

/// To call before long work. Throws if the format needs coordinates that the labels lack, or a missing plug-in.
void require_feature_output(const std::filesystem::path& path, const Catalog& catalog);

std::unique_ptr<FeatureWriter> open_features(const std::filesystem::path& path, FeatureLayout layout);

/// A GeoJSON geometry: null without corners, and a MultiLineString if the line crosses the antimeridian.
void append_geojson_line(std::string& text, std::span<const Position> line, bool geographic);

}  // namespace byway::io
