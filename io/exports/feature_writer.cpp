#include "io/exports/feature_writer.h"

#include <fmt/format.h>

#include <cassert>
#include <cmath>

#include "engine/core/error.h"
#include "engine/studies/roads.h"
#include "io/atomic_file.h"
#include "io/exports/geojson.h"
#include "io/exports/quoting.h"
#include "io/gis/package_writer.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

using Corners = std::vector<Position>;

/// As RFC 7946 asks in section 3.1.9, since a map would draw the step across it all round the world.
std::vector<Corners> parts_between_antimeridians(std::span<const Position> line, bool geographic) {
  std::vector<Corners> parts{{line.front()}};
  for (const Position to : line.subspan(1)) {
    const Position from = parts.back().back();
    if (geographic && std::abs(to.x - from.x) > 180) {
      const double edge = from.x > to.x ? 180 : -180;
      const double span = to.x + 2 * edge - from.x;
      const double latitude = span == 0 ? from.y : std::lerp(from.y, to.y, (edge - from.x) / span);
      if (from.x != edge) parts.back().push_back({edge, latitude});
      parts.push_back({{-edge, latitude}});
      if (to == parts.back().back()) continue;
    }
    parts.back().push_back(to);
  }
  std::erase_if(parts, [](const Corners& part) { return part.size() < 2; });
  // A line needs two positions, even if they are the same.
  if (parts.empty()) parts.push_back({line.front(), line.front()});
  return parts;
}

/// For the formats whose column holds single lines: one that crosses the antimeridian runs on past 180 degrees.
Corners unbroken(std::span<const Position> shape, const FeatureLayout& layout) {
  Corners corners(shape.begin(), shape.end());
  if (layout.shape == FeatureShape::kLine && corners.size() == 1) corners.push_back(shape.front());
  for (std::size_t i = 1; layout.geographic && i < corners.size(); ++i) {
    const double step = corners[i].x - corners[i - 1].x;
    if (std::abs(step) > 180) corners[i].x -= std::copysign(360, step);
  }
  return corners;
}

class CsvFeatures final : public FeatureWriter {
 public:
  CsvFeatures(const std::filesystem::path& path, FeatureLayout layout) : file_(path), layout_(std::move(layout)) {
    for (const Field& field : layout_.fields) {
      const bool is_plain = field.name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == std::string::npos;
      row_ += (is_plain ? field.name : csv_cell(field.name)) + ',';
    }
    if (layout_.csv_has_shapes) row_ += "geometry,";
    end_row();
  }

  void add(const std::vector<FieldValue>& values, std::span<const Position> shape) override {
    assert(values.size() == layout_.fields.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (const auto& text = values[i].text)
        row_ += layout_.fields[i].type == FieldType::kText ? csv_cell(*text) : *text;
      row_ += ',';
    }
    if (layout_.csv_has_shapes) {
      if (!shape.empty()) append_wkt(shape);
      row_ += ',';
    }
    end_row();
  }

  void commit() override { file_.commit(); }

 private:
  void append_wkt(std::span<const Position> shape) {
    row_ += layout_.shape == FeatureShape::kPoint ? "\"POINT (" : "\"LINESTRING (";
    for (const Position at : unbroken(shape, layout_)) fmt::format_to(std::back_inserter(row_), "{} {},", at.x, at.y);
    row_.back() = ')';
    row_ += '"';
  }

  void end_row() {
    row_.back() = '\n';
    file_.write(row_);
    row_.clear();
  }

  AtomicFile file_;
  FeatureLayout layout_;
  std::string row_;
};

class GeoJsonFeatures final : public FeatureWriter {
 public:
  GeoJsonFeatures(const std::filesystem::path& path, FeatureLayout layout)
      : file_(path), layout_(std::move(layout)), stream_([this](std::string_view text) { file_.write(text); }) {
    for (const Field& field : layout_.fields)
      keys_.push_back((keys_.empty() ? "" : ",") + json_string(field.name) + ':');
  }

  void add(const std::vector<FieldValue>& values, std::span<const Position> shape) override {
    assert(values.size() == layout_.fields.size());
    std::string feature = ",\n{\"type\":\"Feature\",\"properties\":{";
    for (std::size_t i = 0; i < values.size(); ++i) {
      const std::optional<std::string>& text = values[i].text;
      feature += keys_[i];
      feature += !text ? "null" : layout_.fields[i].type == FieldType::kText ? json_string(*text) : *text;
    }
    feature += "},\"geometry\":";
    if (layout_.shape == FeatureShape::kPoint && !shape.empty()) {
      feature += fmt::format(R"({{"type":"Point","coordinates":[{},{}]}})", shape.front().x, shape.front().y);
    } else {
      append_geojson_line(feature, shape, layout_.geographic);
    }
    stream_.write(feature + '}');
  }

  void commit() override {
    stream_.finish();
    file_.commit();
  }

 private:
  AtomicFile file_;
  FeatureLayout layout_;
  FeatureStream stream_;
  std::vector<std::string> keys_;
};

/// SQLite would apply the old file's log to the new one.
void require_no_open_package(const std::filesystem::path& path) {
  for (const char* suffix : {"-wal", "-journal"}) {
    const std::string log = path.string() + suffix;
    std::error_code ignored;
    if (std::filesystem::exists(log, ignored))
      throw Error("cannot write {}: another program has it open; close it there, or remove {}", path.string(), log);
  }
}

const gis::PackageMaker& package_maker(const std::filesystem::path& path) {
  require_no_open_package(path);
  const void* found = gis::find_in_plugin(gis::kPackageMakerSymbol);
  if (found == nullptr) {
    throw Error(
        "cannot write {}: a GeoPackage needs the GIS plug-in, which is missing; install GDAL (libgdal-dev) and build "
        "Byway again, or write .geojson",
        path.string());
  }
  return *static_cast<const gis::PackageMaker*>(found);
}

class PackageFeatures final : public FeatureWriter {
 public:
  PackageFeatures(const std::filesystem::path& path, FeatureLayout layout)
      : path_(path), layout_(std::move(layout)), temporary_{std::filesystem::absolute(temporary_beside(path))} {
    require_writable(path);
    const gis::PackageMaker& maker = package_maker(path);
    naming_the_file([&] { package_ = maker.create(temporary_.path, layout_); });
  }

  void add(const std::vector<FieldValue>& values, std::span<const Position> shape) override {
    assert(values.size() == layout_.fields.size());
    row_ = values;
    for (FieldValue& value : row_) {
      if (value.text && !is_utf8(*value.text)) value.text = sound_utf8(*value.text);
    }
    naming_the_file([&] { package_->add(row_, unbroken(shape, layout_)); });
  }

  void add_layer(const FeatureLayout& layout) override {
    layout_ = layout;
    naming_the_file([&] { package_->add_layer(layout_); });
  }

  void commit() override {
    naming_the_file([&] { package_->commit(); });
    require_no_open_package(path_);
    publish(temporary_.path, path_);
  }

 private:
  struct Temporary {
    std::filesystem::path path;

    ~Temporary() {
      std::error_code ignored;
      std::filesystem::remove(path, ignored);
    }
  };

  template <class Work>
  void naming_the_file(const Work& work) const {
    try {
      work();
    } catch (const std::runtime_error& failure) {
      throw Error("cannot write {}: {}", path_.string(), failure.what());
    }
  }

  std::filesystem::path path_;
  FeatureLayout layout_;
  Temporary temporary_;
  std::unique_ptr<FeatureWriter> package_;
  std::vector<FieldValue> row_;
};

}  // namespace

FieldValue::FieldValue(double number) {
  if (std::isfinite(number)) text = fmt::format("{}", number);
}

FieldValue FieldValue::scaled(Wide number, int decimals) {
  for (; decimals > 0 && number % 10 == 0; --decimals) number /= 10;
  std::string digits = fmt::format("{:0{}}", number, decimals + 1);
  if (decimals > 0) digits.insert(digits.end() - decimals, '.');
  return digits;
}

FeatureFormat feature_format(const std::filesystem::path& path) {
  const std::string extension = lower_case(path.extension().string());
  if (extension == ".csv") return FeatureFormat::kCsv;
  if (extension == ".geojson" || extension == ".json") return FeatureFormat::kGeoJson;
  if (extension == ".gpkg") return FeatureFormat::kGeoPackage;
  throw UsageError("the output {} must end in .csv or .geojson or .gpkg", path.string());
}

void require_feature_output(const std::filesystem::path& path, const Catalog& catalog) {
  const FeatureFormat format = feature_format(path);
  if (format == FeatureFormat::kCsv) return;
  studies::require_coordinates(catalog, format == FeatureFormat::kGeoJson ? "GeoJSON" : "a GeoPackage");
  if (format == FeatureFormat::kGeoPackage) package_maker(path);
}

std::unique_ptr<FeatureWriter> open_features(const std::filesystem::path& path, FeatureLayout layout) {
  const FeatureFormat format = feature_format(path);
  if (format == FeatureFormat::kCsv) return std::make_unique<CsvFeatures>(path, std::move(layout));
  if (format == FeatureFormat::kGeoJson) return std::make_unique<GeoJsonFeatures>(path, std::move(layout));
  return std::make_unique<PackageFeatures>(path, std::move(layout));
}

void append_geojson_line(std::string& text, std::span<const Position> line, bool geographic) {
  if (line.empty()) {
    text += "null";
    return;
  }
  const std::vector<Corners> parts = parts_between_antimeridians(line, geographic);
  const bool is_cut = parts.size() > 1;
  text += is_cut ? R"({"type":"MultiLineString","coordinates":[)" : R"({"type":"LineString","coordinates":)";
  for (const Corners& part : parts) {
    text += &part == parts.data() ? "[" : ",[";
    for (const Position& at : part)
      fmt::format_to(std::back_inserter(text), "{}[{},{}]", &at == part.data() ? "" : ",", at.x, at.y);
    text += ']';
  }
  text += is_cut ? "]}" : "}";
}

}  // namespace byway::io
