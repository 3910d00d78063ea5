#include "io/store/hdf5.h"

#include <array>
#include <bit>

#include "engine/core/error.h"
#include "engine/graph/names.h"
#include "engine/parallel/memory_use.h"

namespace byway::io::hdf5 {

static_assert(std::endian::native == std::endian::little, "label files are little-endian, and mapped as they are");

std::unique_lock<std::recursive_mutex> lock() {
  static std::recursive_mutex mutex;
  std::unique_lock hold(mutex);
  // After one rank fails, closing its files at exit would wait for the other ranks.
  H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  return hold;
}

void report_failure(const std::string& context) {
  if (memory_is_exhausted()) throw std::bad_alloc();
  std::string cause;
  const auto take_innermost = [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, take_innermost, &cause);
  // A failed system call comes with a page of details, of which one matters.
  constexpr std::string_view kSystemError = "error message = '";
  if (const std::size_t at = cause.find(kSystemError); at != std::string::npos) {
    cause.erase(0, at + kSystemError.size());
    cause = cause.substr(0, cause.find('\''));
  }
  throw Error("{}: {}", context, cause.empty() ? "HDF5 gave no reason" : cause);
}

Handle file_access(const std::string& context) {
  Handle access(H5Pcreate(H5P_FILE_ACCESS), context);
  check(H5Pset_file_locking(access, false, true), context);
  return access;
}

hid_t element_type(const ArrayShape& shape) {
  const std::array unsigned_types{H5T_STD_U8LE, H5T_STD_U16LE, H5T_STD_U32LE, H5T_STD_U64LE};
  const std::array signed_types{H5T_STD_I8LE, H5T_STD_I16LE, H5T_STD_I32LE, H5T_STD_I64LE};
  return (shape.is_signed ? signed_types : unsigned_types).at(std::countr_zero(shape.element_bytes));
}

Handle space_of(const ArrayShape& shape, const std::string& context) {
  const std::array<hsize_t, 2> extent{shape.rows, shape.columns};
  return {H5Screate_simple(shape.columns == 1 ? 1 : 2, extent.data(), nullptr), context};
}

void write_attribute(hid_t object, const std::string& name, const std::string& value, const std::string& context) {
  // A digest may happen to be all digits, but is always text.
  constexpr std::size_t kDigestLength = 16;
  const std::optional<std::int64_t> number = value.size() == kDigestLength ? std::nullopt : parse_numeric_id(value);
  const Handle type(H5Tcopy(number ? H5T_STD_I64LE : H5T_C_S1), context);
  if (!number) check(H5Tset_size(type, value.size() + 1), context);
  const Handle scalar(H5Screate(H5S_SCALAR), context);
  const Handle attribute(H5Acreate2(object, name.c_str(), type, scalar, H5P_DEFAULT, H5P_DEFAULT), context);
  check(H5Awrite(attribute, type, number ? static_cast<const void*>(&*number) : value.c_str()), context);
}

}  // namespace byway::io::hdf5
