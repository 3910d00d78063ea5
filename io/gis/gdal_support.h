// What the parts of the plug-in share. Only they know GDAL.
#pragma once

#include <cpl_conv.h>
#include <cpl_http.h>
#include <gdal.h>
#include <ogr_srs_api.h>

#include <memory>
#include <mutex>
#include <stdexcept>
#include <string>

namespace byway::io::gis {

template <class Handle, auto Release>
struct Releaser {
  void operator()(Handle handle) const { Release(handle); }
};

template <class Handle, auto Release>
using Owned = std::unique_ptr<std::remove_pointer_t<Handle>, Releaser<Handle, Release>>;

/// While it lives, GDAL prints nothing and fetches nothing on this thread. A GeoJSON file can name an address for its
/// coordinate system.
class Confinement {
 public:
  Confinement() {
    CPLPushErrorHandlerEx(record, this);
    CPLHTTPPushFetchCallback(refuse, this);
  }
  Confinement(const Confinement&) = delete;
  Confinement& operator=(const Confinement&) = delete;
  ~Confinement() {
    CPLHTTPPopFetchCallback();
    CPLPopErrorHandler();
  }

  /// GDAL reports a damaged feature and carries on, which would drop a road.
  void require(bool holds = true, const char* otherwise = "") const {
    if (!failure_.empty()) throw std::runtime_error(failure_);
    if (!holds) throw std::runtime_error(otherwise);
  }

  void forgive() { failure_.clear(); }

 private:
  static void CPL_STDCALL record(CPLErr level, CPLErrorNum /*number*/, const char* message) {
    std::string& failure = static_cast<Confinement*>(CPLGetErrorHandlerUserData())->failure_;
    if (level >= CE_Failure && failure.empty()) failure = message;
  }

  static CPLHTTPResult* refuse(const char* /*address*/, CSLConstList /*options*/, GDALProgressFunc /*progress*/,
                               void* /*progress_data*/, CPLHTTPFetchWriteFunc /*write*/, void* /*write_data*/,
                               void* self) {
    static_cast<Confinement*>(self)->failure_ = "the file refers to an address on the network, which is not fetched";
    auto* result = static_cast<CPLHTTPResult*>(CPLCalloc(1, sizeof(CPLHTTPResult)));
    result->nStatus = 1;
    return result;
  }

  std::string failure_;
};

inline void register_drivers(Confinement& confinement) {
  static std::once_flag registered;
  std::call_once(registered, GDALAllRegister);
  confinement.forgive();
}

/// GDAL takes other paths for an archive or an address.
inline void require_plain_path(const std::string& path) {
  if (!path.starts_with('/') || path.starts_with("/vsi")) throw std::runtime_error("only plain local files are read");
}

/// A GeoPackage without a system names one of two that are called "Undefined".
inline bool is_on_earth(OGRSpatialReferenceH system) {
  if (system == nullptr || OSRIsLocal(system) != 0) return false;
  const char* name = OSRGetName(system);
  return name == nullptr || !std::string_view(name).starts_with("Undefined");
}

using Transformation = Owned<OGRCoordinateTransformationH, OCTDestroyCoordinateTransformation>;

enum class Toward : bool { kDegrees, kSystem };

/// Between `system` and the longitude and latitude of WGS 84.
inline Transformation transformation_with_degrees(OGRSpatialReferenceH system, Toward toward,
                                                  Confinement& confinement) {
  const Owned<OGRSpatialReferenceH, OSRRelease> degrees(OSRNewSpatialReference(SRS_WKT_WGS84_LAT_LONG));
  OSRSetAxisMappingStrategy(degrees.get(), OAMS_TRADITIONAL_GIS_ORDER);
  Transformation found(toward == Toward::kDegrees ? OCTNewCoordinateTransformation(system, degrees.get())
                                                  : OCTNewCoordinateTransformation(degrees.get(), system));
  // The search for the best transformation complains of each grid that is not installed.
  if (found) confinement.forgive();
  confinement.require(found != nullptr, "its coordinate system cannot be turned into WGS 84");
  return found;
}

}  // namespace byway::io::gis
