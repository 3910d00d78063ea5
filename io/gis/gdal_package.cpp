// The part of the plug-in that writes a GeoPackage.
#include <cpl_conv.h>
#include <gdal.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>

#include <charconv>
#include <stdexcept>

#include "io/gis/package_writer.h"

namespace byway::io::gis {
namespace {

/// While it lives, GDAL prints nothing on this thread, and its first failure is kept.
class WriteWatch {
 public:
  WriteWatch() { CPLPushErrorHandlerEx(record, this); }
  WriteWatch(const WriteWatch&) = delete;
  WriteWatch& operator=(const WriteWatch&) = delete;
  ~WriteWatch() { CPLPopErrorHandler(); }

  void require(bool holds = true) const {
    if (!failure_.empty()) throw std::runtime_error(failure_);
    if (!holds) throw std::runtime_error("GDAL failed, and gave no cause");
  }

 private:
  static void CPL_STDCALL record(CPLErr level, CPLErrorNum /*number*/, const char* message) {
    std::string& failure = static_cast<WriteWatch*>(CPLGetErrorHandlerUserData())->failure_;
    if (level >= CE_Failure && failure.empty()) failure = message;
  }

  std::string failure_;
};

template <class Number>
Number number_from(const std::string& digits) {
  Number number{};
  if (std::from_chars(digits.data(), digits.data() + digits.size(), number).ec != std::errc())
    throw std::runtime_error(digits + " does not fit its column");
  return number;
}

class GdalPackage final : public FeatureWriter {
 public:
  explicit GdalPackage(const std::string& path) {
    if (GDALGetDriverByName("GPKG") == nullptr) {
      const WriteWatch other_drivers_may_fail;
      GDALAllRegister();
    }
    const WriteWatch watch;
    GDALDriverH driver = GDALGetDriverByName("GPKG");
    if (driver == nullptr) throw std::runtime_error("this GDAL has no GeoPackage driver");
    // The file gets its name only when it is whole, so a journal would protect nothing.
    CPLSetThreadLocalConfigOption("OGR_SQLITE_PRAGMA", "journal_mode=MEMORY,synchronous=OFF");
    dataset_.reset(GDALCreate(driver, path.c_str(), 0, 0, 0, GDT_Unknown, nullptr));
    CPLSetThreadLocalConfigOption("OGR_SQLITE_PRAGMA", nullptr);
    watch.require(dataset_ != nullptr);
  }

  void add_layer(const FeatureLayout& layout) override {
    const WriteWatch watch;
    if (layer_ != nullptr) watch.require(GDALDatasetCommitTransaction(dataset_.get()) == OGRERR_NONE);
    layout_ = layout;
    create_layer();
    watch.require(layer_ != nullptr);
    for (const Field& field : layout.fields) {
      const OGRFieldType number = field.type == FieldType::kInteger ? OFTInteger64 : OFTReal;
      OGRFieldDefnH definition =
          OGR_Fld_Create(field.name.c_str(), field.type == FieldType::kText ? OFTString : number);
      const OGRErr result = OGR_L_CreateField(layer_, definition, FALSE);
      OGR_Fld_Destroy(definition);
      watch.require(result == OGRERR_NONE);
    }
    watch.require(GDALDatasetStartTransaction(dataset_.get(), FALSE) == OGRERR_NONE);
  }

  void add(const std::vector<FieldValue>& values, std::span<const Position> shape) override {
    const WriteWatch watch;
    const std::unique_ptr<std::remove_pointer_t<OGRFeatureH>, decltype(&OGR_F_Destroy)> feature(
        OGR_F_Create(OGR_L_GetLayerDefn(layer_)), OGR_F_Destroy);
    for (int i = 0; i < static_cast<int>(values.size()); ++i) {
      const std::optional<std::string>& text = values[i].text;
      if (!text) {
        OGR_F_SetFieldNull(feature.get(), i);
      } else if (layout_.fields[i].type == FieldType::kText) {
        OGR_F_SetFieldString(feature.get(), i, text->c_str());
      } else if (layout_.fields[i].type == FieldType::kInteger) {
        OGR_F_SetFieldInteger64(feature.get(), i, number_from<GIntBig>(*text));
      } else {
        OGR_F_SetFieldDouble(feature.get(), i, number_from<double>(*text));
      }
    }
    if (!shape.empty() && layout_.shape != FeatureShape::kNone) {
      OGRGeometryH geometry = OGR_G_CreateGeometry(geometry_type());
      for (const Position at : shape) OGR_G_AddPoint_2D(geometry, at.x, at.y);
      OGR_F_SetGeometryDirectly(feature.get(), geometry);
    }
    watch.require(OGR_L_CreateFeature(layer_, feature.get()) == OGRERR_NONE);
  }

  void commit() override {
    const WriteWatch watch;
    watch.require(GDALDatasetCommitTransaction(dataset_.get()) == OGRERR_NONE);
    // Closing writes the spatial index.
    GDALClose(dataset_.release());
    watch.require();
  }

 private:
  struct Abandon {
    void operator()(GDALDatasetH dataset) const {
      const WriteWatch quiet;
      GDALClose(dataset);
    }
  };

  OGRwkbGeometryType geometry_type() const {
    if (layout_.shape == FeatureShape::kNone) return wkbNone;
    return layout_.shape == FeatureShape::kPoint ? wkbPoint : wkbLineString;
  }

  void create_layer() {
    // Given no system, GDAL would call plane coordinates geographic.
    OGRSpatialReferenceH system =
        OSRNewSpatialReference(layout_.geographic ? SRS_WKT_WGS84_LAT_LONG : R"(LOCAL_CS["Undefined Cartesian SRS"])");
    OSRSetAxisMappingStrategy(system, OAMS_TRADITIONAL_GIS_ORDER);
    layer_ = GDALDatasetCreateLayer(dataset_.get(), layout_.layer.c_str(),
                                    layout_.shape == FeatureShape::kNone ? nullptr : system, geometry_type(), nullptr);
    OSRRelease(system);
  }

  FeatureLayout layout_;
  std::unique_ptr<void, Abandon> dataset_;
  OGRLayerH layer_ = nullptr;
};

std::unique_ptr<FeatureWriter> create_package(const std::string& path, const FeatureLayout& layout) {
  // GDAL takes such a path for an archive or an address.
  if (!path.starts_with('/') || path.starts_with("/vsi"))
    throw std::runtime_error("only plain local files are written");
  auto package = std::make_unique<GdalPackage>(path);
  package->add_layer(layout);
  return package;
}

}  // namespace

extern "C" __attribute__((visibility("default"))) const PackageMaker byway_gis_package_maker_1{create_package};

}  // namespace byway::io::gis
