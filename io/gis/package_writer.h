// The plug-in's way to write a GeoPackage.
#pragma once

#include "io/exports/feature_writer.h"

namespace byway::io::gis {

struct PackageMaker {
  /// Writes straight to `path`, which is absolute and new. It and the writer throw `std::runtime_error` with the cause.
  std::unique_ptr<FeatureWriter> (*create)(const std::string& path, const FeatureLayout& layout);
};

/// Its number changes whenever this header or the types of `feature_writer.h` do.
inline constexpr const char* kPackageMakerSymbol = "byway_gis_package_maker_1";

/// Loads the plug-in. Null if there is none; throws `BadInput` if it cannot be loaded or lacks the symbol.
const void* find_in_plugin(const char* symbol);

}  // namespace byway::io::gis
