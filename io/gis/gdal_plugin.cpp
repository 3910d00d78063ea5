// The part of the plug-in that reads layers of features.
#include <cpl_vsi.h>
#include <gdal.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>

#include <array>
#include <charconv>
#include <cmath>
#include <stdexcept>

#include "io/gis/gdal_support.h"
#include "io/gis/plugin.h"

namespace byway::io::gis {
namespace {

Geometry geometry_of(OGRwkbGeometryType type) {
  type = OGR_GT_Flatten(OGR_GT_GetLinear(type));
  if (type == wkbNone) return Geometry::kNone;
  if (type == wkbPoint || type == wkbMultiPoint) return Geometry::kPoints;
  if (type == wkbLineString || type == wkbMultiLineString) return Geometry::kLines;
  return type == wkbPolygon || type == wkbMultiPolygon ? Geometry::kPolygons : Geometry::kMixed;
}

/// The shortest digits that give the number back, so that 71.5 stays 71.5.
template <class Real>
std::string digits_of(Real number) {
  std::array<char, 400> text{};
  return {text.data(), std::to_chars(text.begin(), text.end(), number, std::chars_format::fixed).ptr};
}

std::string cell_of(OGRFeatureH feature, int field) {
  if (OGR_F_IsFieldSetAndNotNull(feature, field) == 0) return "";
  OGRFieldDefnH definition = OGR_F_GetFieldDefnRef(feature, field);
  const OGRFieldSubType subtype = OGR_Fld_GetSubType(definition);
  const OGRFieldType type = OGR_Fld_GetType(definition);
  if (type == OFTInteger && subtype == OFSTBoolean)
    return OGR_F_GetFieldAsInteger(feature, field) != 0 ? "true" : "false";
  if (type == OFTReal) {
    const double number = OGR_F_GetFieldAsDouble(feature, field);
    return subtype == OFSTFloat32 ? digits_of(static_cast<float>(number)) : digits_of(number);
  }
  std::string text = OGR_F_GetFieldAsString(feature, field);
  // GDAL writes a list as "(2:a,b)".
  const bool is_list =
      type == OFTStringList || type == OFTIntegerList || type == OFTInteger64List || type == OFTRealList;
  return is_list ? "[" + text.substr(text.find(':') + 1, text.size() - text.find(':') - 2) + "]" : text;
}

Shape::Line corners_of(OGRGeometryH geometry) {
  Shape::Line line(static_cast<std::size_t>(OGR_G_GetPointCount(geometry)));
  for (int i = 0; Position & corner : line) {
    corner = {OGR_G_GetX(geometry, i), OGR_G_GetY(geometry, i)};
    if (!std::isfinite(corner.x) || !std::isfinite(corner.y)) throw std::runtime_error("a coordinate is no number");
    ++i;
  }
  return line;
}

void add_parts(OGRGeometryH geometry, Shape& shape) {
  if (OGR_G_IsEmpty(geometry) != 0) return;
  const OGRwkbGeometryType type = OGR_GT_Flatten(OGR_G_GetGeometryType(geometry));
  if (type == wkbPoint) return shape.points.push_back(corners_of(geometry).front());
  if (type == wkbLineString) return shape.lines.push_back(corners_of(geometry));
  const bool is_polygon = type == wkbPolygon || type == wkbTriangle;
  if (is_polygon) shape.polygons.emplace_back();
  for (int i = 0; i < OGR_G_GetGeometryCount(geometry); ++i) {
    OGRGeometryH part = OGR_G_GetGeometryRef(geometry, i);
    if (!is_polygon) {
      add_parts(part, shape);
    } else if (OGR_G_IsEmpty(part) == 0) {
      shape.polygons.back().push_back(corners_of(part));
    }
  }
}

class GdalDataset final : public Dataset {
 public:
  GdalDataset(const std::string& path, const char* driver) { open(path, driver); }

  explicit GdalDataset(std::string geojson) : memory_(std::make_unique<MemoryFile>(std::move(geojson))) {
    open(memory_->path, "GeoJSON");
  }

  std::vector<Layer> layers() override {
    const Confinement confinement;
    std::vector<Layer> found;
    for (int i = 0; i < GDALDatasetGetLayerCount(dataset_.get()); ++i) {
      OGRLayerH layer = GDALDatasetGetLayer(dataset_.get(), i);
      found.push_back({OGR_L_GetName(layer), geometry_of(OGR_L_GetGeomType(layer))});
    }
    confinement.require();
    return found;
  }

  Fields select(std::size_t layer, bool to_degrees) override {
    Confinement confinement;
    layer_ = GDALDatasetGetLayer(dataset_.get(), static_cast<int>(layer));
    Fields fields;
    OGRFeatureDefnH definition = OGR_L_GetLayerDefn(layer_);
    for (int i = 0; i < OGR_FD_GetFieldCount(definition); ++i)
      fields.names.emplace_back(OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(definition, i)));
    // A table's key, such as link_id, becomes the feature's number and is no longer among the fields.
    const std::string key = OGR_L_GetFIDColumn(layer_);
    has_key_ = !key.empty() && OGR_FD_GetFieldIndex(definition, key.c_str()) < 0;
    if (has_key_) fields.names.push_back(key);

    OGRSpatialReferenceH system = OGR_L_GetSpatialRef(layer_);
    confinement.require();
    fields.declares_system = is_on_earth(system);
    if (fields.declares_system && to_degrees) {
      transformation_ = transformation_with_degrees(system, Toward::kDegrees, confinement);
    }
    return fields;
  }

  bool next(std::vector<std::string>& cells, Shape& shape) override {
    const Confinement confinement;
    const Owned<OGRFeatureH, OGR_F_Destroy> feature(OGR_L_GetNextFeature(layer_));
    confinement.require();
    if (!feature) return false;
    cells.clear();
    for (int i = 0; i < OGR_F_GetFieldCount(feature.get()); ++i) cells.push_back(cell_of(feature.get(), i));
    if (has_key_) cells.push_back(std::to_string(OGR_F_GetFID(feature.get())));

    shape = {};
    Owned<OGRGeometryH, OGR_G_DestroyGeometry> geometry(OGR_F_StealGeometry(feature.get()));
    if (geometry && OGR_G_HasCurveGeometry(geometry.get(), FALSE) != 0)
      geometry.reset(OGR_G_GetLinearGeometry(geometry.get(), 0, nullptr));
    if (!geometry || OGR_G_IsEmpty(geometry.get()) != 0) return true;
    OGR_G_FlattenTo2D(geometry.get());
    if (transformation_ && OGR_G_Transform(geometry.get(), transformation_.get()) != OGRERR_NONE)
      throw std::runtime_error("its positions lie outside the coordinate system that the file declares");
    add_parts(geometry.get(), shape);
    return true;
  }

 private:
  struct MemoryFile {
    std::string text;
    std::string path = "/vsimem/byway-" + std::to_string(reinterpret_cast<std::uintptr_t>(this)) + ".geojson";

    explicit MemoryFile(std::string content) : text(std::move(content)) {
      VSIFCloseL(VSIFileFromMemBuffer(path.c_str(), reinterpret_cast<GByte*>(text.data()), text.size(), FALSE));
    }
    MemoryFile(const MemoryFile&) = delete;
    MemoryFile& operator=(const MemoryFile&) = delete;
    ~MemoryFile() { VSIUnlink(path.c_str()); }
  };

  void open(const std::string& path, const char* driver) {
    Confinement confinement;
    register_drivers(confinement);
    const std::array<const char*, 2> drivers{driver, nullptr};
    const std::array<const char*, 2> options{memory_ ? "DATE_AS_STRING=YES" : nullptr, nullptr};
    dataset_.reset(GDALOpenEx(path.c_str(), GDAL_OF_VECTOR | GDAL_OF_READONLY | GDAL_OF_VERBOSE_ERROR, drivers.data(),
                              options.data(), nullptr));
    confinement.require(dataset_ != nullptr, "the file is damaged");
  }

  std::unique_ptr<MemoryFile> memory_;
  Owned<GDALDatasetH, GDALClose> dataset_;
  Transformation transformation_;
  OGRLayerH layer_ = nullptr;
  bool has_key_ = false;
};

std::unique_ptr<Dataset> open_file(const std::string& path, const char* driver) {
  require_plain_path(path);
  return std::make_unique<GdalDataset>(path, driver);
}

std::unique_ptr<Dataset> open_geojson(std::string text) { return std::make_unique<GdalDataset>(std::move(text)); }

}  // namespace

extern "C" __attribute__((visibility("default"))) const Plugin byway_gis_plugin_1{open_file, open_geojson};

}  // namespace byway::io::gis
