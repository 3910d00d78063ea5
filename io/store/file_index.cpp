#include "io/store/file_index.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <array>
#include <bit>
#include <cerrno>
#include <cstring>

#include "engine/core/error.h"
#include "engine/graph/names.h"
#include "io/store/mapping.h"

namespace byway::io {
namespace {

using hdf5::check;
using hdf5::Handle;

constexpr std::size_t kLongestProperty = 65536;
constexpr std::size_t kLongestName = 200;
constexpr std::size_t kMostArrays = 10'000;

/// A file that h5repack has compressed holds more than its own size, but not this much more.
constexpr std::uint64_t kLargestCompression = 1000;

using NameList = std::vector<std::string>;

[[noreturn]] void report_foreign(const std::filesystem::path& path, std::string_view what) {
  throw Error("{} is not a Byway label file: it is {}", path.string(), what);
}

}  // namespace

FileIndex::FileIndex(const std::filesystem::path& path) : damaged(path.string() + " is damaged") {
  open_file(path);
  read_properties();
  require_known_format(path);
  list_arrays("");
  const auto listed = shapes.extract(kChecksumArray);
  std::uint64_t blocks = 0;
  for (const auto& [name, shape] : shapes) blocks += block_count(shape);
  if (!listed || listed.mapped() != ArrayShape::of<std::uint64_t>(blocks))
    throw DamagedLabels("{}: its checksums do not match its arrays", damaged);
  checksums.resize(blocks);
  read_dataset(open_dataset(kChecksumArray), listed.mapped(), checksums.data());
  if (properties["digest"] != digest_of(properties, shapes, checksums))
    throw DamagedLabels("{}: its digest does not match its contents", damaged);
}

void FileIndex::open_file(const std::filesystem::path& path) {
  const Descriptor probe(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  struct stat status {};
  if (probe < 0 || fstat(probe, &status) != 0) throw Error("cannot read {}: {}", path.string(), std::strerror(errno));
  if (!S_ISREG(status.st_mode)) report_foreign(path, "not a regular file");
  constexpr std::string_view kSignature = "\211HDF\r\n\032\n";
  std::array<char, kSignature.size()> start{};
  if (read(probe, start.data(), start.size()) != std::ssize(start) ||
      std::string_view(start.data(), start.size()) != kSignature) {
    report_foreign(path, status.st_size == 0 ? "empty" : "not HDF5; `byway build` makes labels from a graph");
  }

  const Handle access = hdf5::file_access(damaged);
  check(H5Pset_fapl_sec2(access), damaged);
  file = Handle(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access), path.string() + " is truncated or damaged");
  void* handle = nullptr;
  check(H5Fget_vfd_handle(file, access, &handle), damaged);
  descriptor = *static_cast<int*>(handle);
  if (fstat(descriptor, &status) != 0) throw Error("cannot read {}: {}", path.string(), std::strerror(errno));
  file_bytes = status.st_size;
}

void FileIndex::read_properties() {
  NameList names;
  const auto collect = [](hid_t, const char* name, const H5A_info_t*, void* found) -> herr_t {
    static_cast<NameList*>(found)->emplace_back(name);
    return 0;
  };
  check(H5Aiterate2(file, H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, collect, &names), damaged);
  for (const std::string& name : names) {
    const Handle attribute(H5Aopen(file, name.c_str(), H5P_DEFAULT), damaged);
    const Handle type(H5Aget_type(attribute), damaged);
    if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute), damaged)) != 1) continue;
    if (H5Tget_class(type) == H5T_INTEGER) {
      std::int64_t number = 0;
      check(H5Aread(attribute, H5T_NATIVE_INT64, &number), damaged);
      properties[name] = std::to_string(number);
    } else if (H5Tget_class(type) == H5T_STRING && H5Tis_variable_str(type) == 0 &&
               H5Tget_size(type) <= kLongestProperty) {
      std::vector<char> text(H5Tget_size(type) + 1);
      check(H5Aread(attribute, type, text.data()), damaged);
      properties[name] = text.data();
    }
  }
}

void FileIndex::require_known_format(const std::filesystem::path& path) const {
  const auto format = properties.find("format");
  if (format == properties.end() || format->second != kFormatName) report_foreign(path, "HDF5 of another kind");
  const auto found = properties.find("format_version");
  const std::int64_t version = found == properties.end() ? 0 : parse_numeric_id(found->second).value_or(0);
  if (version < 1) throw DamagedLabels("{}: it has no format version", damaged);
  if (version > kFormatVersion) {
    throw Error("{} has format version {}, newer than the {} that this program reads; upgrade Byway", path.string(),
                version, kFormatVersion);
  }
}

void FileIndex::list_arrays(const std::string& group) {
  NameList names;
  const auto collect = [](hid_t, const char* name, const H5L_info_t* link, void* found) -> herr_t {
    if (link->type == H5L_TYPE_HARD) static_cast<NameList*>(found)->emplace_back(name);
    return 0;
  };
  check(H5Literate_by_name(file, ('/' + group).c_str(), H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, collect, &names,
                           H5P_DEFAULT),
        damaged);
  for (const std::string& name : names) {
    if (group.size() + name.size() > kLongestName || shapes.size() > kMostArrays)
      throw DamagedLabels("{}: its groups never end", damaged);
    const Handle object(H5Oopen(file, (group + name).c_str(), H5P_DEFAULT), damaged);
    if (H5Iget_type(object) == H5I_GROUP) {
      list_arrays(group + name + '/');
    } else {
      shapes[group + name] = shape_of(object);
    }
  }
}

ArrayShape FileIndex::shape_of(hid_t dataset) const {
  const Handle type(H5Dget_type(dataset), damaged);
  const Handle space(H5Dget_space(dataset), damaged);
  const int dimensions = H5Sget_simple_extent_ndims(space);
  const std::size_t element_bytes = H5Tget_size(type);
  std::array<hsize_t, 2> extent{0, 1};
  const bool is_plain = H5Tget_class(type) == H5T_INTEGER && std::has_single_bit(element_bytes) && element_bytes <= 8 &&
                        (dimensions == 1 || dimensions == 2);
  if (is_plain) check(H5Sget_simple_extent_dims(space, extent.data(), nullptr), damaged);
  if (!is_plain || extent[1] == 0 || extent[1] > kLongestProperty ||
      extent[0] > kLargestCompression * file_bytes / (extent[1] * element_bytes)) {
    throw DamagedLabels("{}: it has a dataset of an impossible type or size", damaged);
  }
  return {extent[0], static_cast<std::uint32_t>(extent[1]), static_cast<std::uint32_t>(element_bytes),
          H5Tget_sign(type) == H5T_SGN_2};
}

Handle FileIndex::open_dataset(const std::string& name) const {
  return {H5Dopen2(file, name.c_str(), H5P_DEFAULT), damaged};
}

void FileIndex::read_dataset(hid_t dataset, const ArrayShape& shape, void* rows) const {
  if (shape.rows > 0) check(H5Dread(dataset, hdf5::element_type(shape), H5S_ALL, H5S_ALL, H5P_DEFAULT, rows), damaged);
}

}  // namespace byway::io
