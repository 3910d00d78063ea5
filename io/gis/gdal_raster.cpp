// The part of the plug-in that reads GeoTIFF.
#include <array>
#include <cmath>
#include <filesystem>
#include <vector>

#include "io/gis/gdal_support.h"
#include "io/gis/raster.h"

namespace byway::io::gis {
namespace {

/// The files beside a raster that GDAL may read. It would open overviews and masks with any driver.
std::vector<std::string> companions_of(const std::filesystem::path& path) {
  const std::string name = path.filename().string();
  const std::string stem = path.stem().string();
  std::error_code ignored;
  if (std::filesystem::exists(path.string() + ".msk", ignored))
    throw std::runtime_error("its mask is in a .msk file; use a no-data value, or an internal mask");
  std::vector<std::string> names{name};
  for (const std::string& other : {name + ".aux.xml", stem + ".tfw", stem + ".TFW", stem + ".tifw", stem + ".wld"}) {
    if (std::filesystem::exists(path.parent_path() / other, ignored)) names.push_back(other);
  }
  return names;
}

class GdalRaster final : public Raster {
 public:
  GdalRaster(const std::string& path, int band, bool map_in_degrees) {
    Confinement confinement;
    register_drivers(confinement);
    const std::array<const char*, 2> drivers{"GTiff", nullptr};
    const std::vector<std::string> companions = companions_of(path);
    std::vector<const char*> siblings(companions.size() + 1);
    std::ranges::transform(companions, siblings.begin(), [](const std::string& name) { return name.c_str(); });
    dataset_.reset(GDALOpenEx(path.c_str(), GDAL_OF_RASTER | GDAL_OF_READONLY | GDAL_OF_VERBOSE_ERROR, drivers.data(),
                              nullptr, siblings.data()));
    confinement.require(dataset_ != nullptr, "the file is damaged");
    choose_band(band);
    layout_ = {GDALGetRasterXSize(dataset_.get()), GDALGetRasterYSize(dataset_.get())};
    GDALGetBlockSize(band_, &layout_.block_width, &layout_.block_height);
    layout_.unit = GDALGetRasterUnitType(band_);
    const bool is_placed = GDALGetGeoTransform(dataset_.get(), from_cells_.data()) == CE_None &&
                           GDALInvGeoTransform(from_cells_.data(), to_cells_.data()) != 0;
    confinement.require(is_placed, "it does not say where its cells lie");

    OGRSpatialReferenceH system = GDALGetSpatialRef(dataset_.get());
    layout_.declares_system = is_on_earth(system);
    if (!map_in_degrees) return;
    const bool is_in_degrees =
        !layout_.declares_system ||
        (OSRIsGeographic(system) != 0 && std::abs(OSRGetAngularUnits(system, nullptr) / kRadiansInDegree - 1) < 1e-6);
    if (is_in_degrees) middle_longitude_ = mapped(from_cells_, {layout_.width / 2.0, layout_.height / 2.0}).x;
    if (!layout_.declares_system) return;
    to_system_ = transformation_with_degrees(system, Toward::kSystem, confinement);
    to_degrees_ = transformation_with_degrees(system, Toward::kDegrees, confinement);
  }

  const RasterLayout& layout() const override { return layout_; }

  void to_cells(std::span<Position> positions) override {
    transform(to_system_, positions);
    for (Position& at : positions) {
      // Climate models count longitudes from 0 to 360.
      if (std::abs(at.x - middle_longitude_) > 180) at.x += std::copysign(360, middle_longitude_ - at.x);
      at = mapped(to_cells_, at);
    }
  }

  void to_map(std::span<Position> positions) override {
    for (Position& at : positions) at = mapped(from_cells_, at);
    transform(to_degrees_, positions);
  }

  void read(const Window& window, std::span<float> values) override {
    const Confinement confinement;
    const auto read_band = [&](GDALRasterBandH band, void* buffer, GDALDataType type) {
      const CPLErr result = GDALRasterIO(band, GF_Read, window.column, window.row, window.width, window.height, buffer,
                                         static_cast<int>(values.size()) / window.height, window.height, type, 0, 0);
      confinement.require(result == CE_None, "its cells cannot be read");
    };
    read_band(band_, values.data(), GDT_Float32);
    const double scale = GDALGetRasterScale(band_, nullptr);
    const double offset = GDALGetRasterOffset(band_, nullptr);
    if (scale != 1 || offset != 0) {
      for (float& value : values) value = static_cast<float>(value * scale + offset);
    }
    if ((GDALGetMaskFlags(band_) & GMF_ALL_VALID) != 0) return;
    mask_.resize(values.size());
    read_band(GDALGetMaskBand(band_), mask_.data(), GDT_Byte);
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (mask_[i] == 0) values[i] = NAN;
    }
  }

  void forget() override {
    const Confinement confinement;
    GDALFlushCache(dataset_.get());
  }

 private:
  using Affine = std::array<double, 6>;

  static Position mapped(const Affine& by, Position at) {
    return {by[0] + at.x * by[1] + at.y * by[2], by[3] + at.x * by[4] + at.y * by[5]};
  }

  static void transform(const Transformation& transformation, std::span<Position> positions) {
    if (!transformation) return;
    const Confinement confinement;
    std::vector<double> x(positions.size());
    std::vector<double> y(positions.size());
    std::vector<int> succeeded(positions.size());
    std::ranges::transform(positions, x.begin(), &Position::x);
    std::ranges::transform(positions, y.begin(), &Position::y);
    OCTTransformEx(transformation.get(), static_cast<int>(x.size()), x.data(), y.data(), nullptr, succeeded.data());
    for (std::size_t i = 0; i < positions.size(); ++i)
      positions[i] = succeeded[i] != 0 && std::isfinite(x[i] + y[i]) ? Position{x[i], y[i]} : Position{NAN, NAN};
  }

  void choose_band(int number) {
    const int count = GDALGetRasterCount(dataset_.get());
    const bool has_alpha =
        count == 2 && GDALGetRasterColorInterpretation(GDALGetRasterBand(dataset_.get(), 2)) == GCI_AlphaBand;
    if (number > count || (number == 0 && count != 1 && !has_alpha)) {
      throw std::runtime_error("it has " + std::to_string(count) +
                               " bands; give the number of the one with the depths as --closed-layer");
    }
    band_ = GDALGetRasterBand(dataset_.get(), std::max(number, 1));
  }

  Owned<GDALDatasetH, GDALClose> dataset_;
  GDALRasterBandH band_ = nullptr;
  RasterLayout layout_;
  Affine from_cells_{};
  Affine to_cells_{};
  double middle_longitude_ = NAN;  ///< If the raster and the map are in degrees.
  Transformation to_system_;
  Transformation to_degrees_;
  std::vector<unsigned char> mask_;
};

std::unique_ptr<Raster> open_geotiff(const std::string& path, int band, bool map_in_degrees) {
  require_plain_path(path);
  return std::make_unique<GdalRaster>(path, band, map_in_degrees);
}

}  // namespace

extern "C" __attribute__((visibility("default"))) const RasterPlugin byway_gis_raster_1{open_geotiff};

}  // namespace byway::io::gis
