#include "io/gis/layer_table.h"

#include "io/text/words.h"

namespace byway::io {
namespace {

std::size_t choose_layer(std::span<const gis::Layer> layers, const LayerChoice& choice) {
  if (layers.empty()) throw BadInput("there is no layer of features; if it holds a raster, save that as GeoTIFF");
  if (layers.size() == 1 && choice.name.empty()) return 0;
  std::vector<std::size_t> fitting;
  std::string names;
  for (std::size_t i = 0; i < layers.size(); ++i) {
    const gis::Geometry geometry = layers[i].geometry;
    const bool is_any = geometry == gis::Geometry::kMixed || choice.geometry == gis::Geometry::kMixed;
    const bool fits = choice.name.empty() ? geometry == choice.geometry || (is_any && geometry != gis::Geometry::kNone)
                                          : lower_case(layers[i].name) == lower_case(choice.name);
    if (fits) fitting.push_back(i);
    names += (i == 0 ? "" : ", ") + cite(layers[i].name);
  }
  if (fitting.size() == 1) return fitting.front();
  if (!choice.name.empty()) throw BadInput("there is no layer {}; the layers are {}", cite(choice.name), names);
  if (choice.flag.empty()) throw BadInput("it has the layers {}; save the one that is meant on its own", names);
  throw BadInput("it has the layers {}; choose one with {}", names, choice.flag);
}

class LayerTable final : public Table {
 public:
  template <class Open>
  LayerTable(const std::string& name, const FileType& type, const LayerChoice& choice, const Open& open,
             std::uint64_t most_features = UINT64_MAX)
      : Table(name, "feature"), most_features_(most_features) {
    try {
      dataset_ = open();
      const std::vector<gis::Layer> layers = dataset_->layers();
      const std::size_t layer = choose_layer(layers, choice);
      if (layers.size() > 1) layer_name_ = layers[layer].name;
      gis::Fields fields = dataset_->select(layer, choice.to_degrees);
      frame_ = fields.declares_system && choice.to_degrees ? Frame::kDegrees : Frame::kUndeclared;
      const bool has_shapes = layers[layer].geometry != gis::Geometry::kNone;
      if (has_shapes) fields.names.emplace_back("geometry");
      header_ = TableHeader(fields.names, fields.names.size());
      header_.use(header_.find_single({"fid"}));
      if (has_shapes) header_.given.shape = header_.width() - 1;
    } catch (const std::runtime_error& fault) {
      fail(fmt::format("this is {}, but {}", type.name, fault.what()));
    }
  }

  Frame frame() const override { return frame_; }

  bool next() override {
    ++line_;
    try {
      if (!dataset_->next(texts_, feature_)) return false;
    } catch (const std::runtime_error& fault) {
      fail(fault.what());
    }
    if (line_ > most_features_) fail_at(0, R"(a feature lacks "type": "Feature", spelled just so)");
    texts_.resize(header_.width());
    cells_.clear();
    for (const std::string& text : texts_) cells_.push_back(trim(text));
    return true;
  }

  const Shape& shape(std::size_t column) override {
    return column == header_.given.shape ? feature_ : Table::shape(column);
  }

  std::vector<std::string> notes() const override {
    std::vector<std::string> notes = Table::notes();
    if (!layer_name_.empty()) notes.push_back(fmt::format("the layer read from {} is {}", name(), cite(layer_name_)));
    return notes;
  }

 private:
  std::uint64_t most_features_;
  std::unique_ptr<gis::Dataset> dataset_;
  std::string layer_name_;  ///< If there are several.
  Frame frame_ = Frame::kUndeclared;
  std::vector<std::string> texts_;
  Shape feature_;
};

/// Without it GDAL reads the lines all the same, and every one-way street would go both ways.
void require_attributes(std::filesystem::path shapefile) {
  std::error_code ignored;
  for (const char* extension : {".dbf", ".DBF"}) {
    if (std::filesystem::exists(shapefile.replace_extension(extension), ignored)) return;
  }
  throw BadInput("the .dbf file with its attributes is missing");
}

/// GDAL reads a feature of another type too, but may drop its properties.
std::uint64_t count_feature_types(std::string_view geojson) {
  if (geojson.find("\"properties\"") == std::string_view::npos) return UINT64_MAX;
  std::uint64_t count = 0;
  for (std::size_t at = 0; (at = geojson.find("\"Feature\"", at)) != std::string_view::npos; ++at) ++count;
  return count;
}

}  // namespace

std::unique_ptr<Table> open_geojson_layer(std::string text, const std::string& name, const LayerChoice& choice) {
  return std::make_unique<LayerTable>(
      name, FileType{FileKind::kGeoJson, "GeoJSON"}, choice,
      [&] { return gis::plugin().open_geojson(std::move(text)); }, count_feature_types(text));
}

std::unique_ptr<Table> open_layer(LineReader& lines, const FileType& type, const LayerChoice& choice) {
  if (type.kind == FileKind::kGeoJson) return open_geojson_layer(read_document(lines), lines.name(), choice);
  return std::make_unique<LayerTable>(lines.name(), type, choice, [&] {
    const std::filesystem::path path = std::filesystem::absolute(lines.name());
    if (!is_regular_file(lines) || path.extension() == ".gz" || path.extension() == ".bz2")
      throw BadInput("it can be neither piped nor compressed; name the plain file");
    if (type.kind == FileKind::kShapefile) require_attributes(path);
    const char* driver = type.kind == FileKind::kGeoPackage  ? "GPKG"
                         : type.kind == FileKind::kShapefile ? "ESRI Shapefile"
                                                             : "FlatGeobuf";
    return gis::plugin().open_file(path.string(), driver);
  });
}

}  // namespace byway::io
