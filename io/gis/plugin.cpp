#include "io/gis/plugin.h"

#include <dlfcn.h>
#include <link.h>

#include <cstdlib>
#include <filesystem>

#include "io/gis/package_writer.h"
#include "io/text/words.h"

namespace byway::io::gis {
namespace {

namespace fs = std::filesystem;

/// Of the program or the shared library that holds this code.
fs::path own_folder() {
  Dl_info info{};
  void* map = nullptr;
  const bool is_known = dladdr1(reinterpret_cast<void*>(&own_folder), &info, &map, RTLD_DL_LINKMAP) != 0;
  const char* library = is_known ? static_cast<link_map*>(map)->l_name : "";
  std::error_code ignored;
  return fs::canonical(*library != '\0' ? library : "/proc/self/exe", ignored).parent_path();
}

/// An installed copy finds its own plug-in wherever it is moved, and never that of the build.
std::vector<fs::path> places() {
  if (const char* chosen = std::getenv("BYWAY_GIS_PLUGIN")) return {fs::path(".") / chosen};
  const fs::path folder = own_folder();
  std::error_code ignored;
  std::vector<fs::path> found{folder / BYWAY_GIS_FROM_PROGRAM, folder / BYWAY_GIS_FROM_LIBRARY};
  const fs::path build = fs::canonical(BYWAY_BUILD_FOLDER, ignored);
  if (!build.empty() && !folder.lexically_relative(build).string().starts_with(".."))
    found = {build / found.back().filename(), found.front(), found.back()};
  return found;
}

const Plugin& load() {
  if (const void* found = find_in_plugin(kPluginSymbol)) return *static_cast<const Plugin*>(found);
  throw BadInput(
      "the GIS plug-in is missing; install GDAL (libgdal-dev) and build Byway again, or convert the file with: ogr2ogr "
      "-f CSV -t_srs EPSG:4326 -lco GEOMETRY=AS_WKT OUT.csv FILE");
}

}  // namespace

const void* find_in_plugin(const char* symbol) {
  for (const fs::path& place : places()) {
    std::error_code ignored;
    if (!fs::is_regular_file(place, ignored)) continue;
    // GDAL has the serial HDF5, whose symbols must stay apart from those of the parallel one.
    void* library = dlopen(place.c_str(), RTLD_NOW | RTLD_LOCAL);
    const void* found = library != nullptr ? dlsym(library, symbol) : nullptr;
    if (found == nullptr) throw BadInput("the GIS plug-in cannot be loaded: {}", dlerror());
    return found;
  }
  return nullptr;
}

const Plugin& plugin() {
  static const Plugin& loaded = load();
  return loaded;
}

}  // namespace byway::io::gis
