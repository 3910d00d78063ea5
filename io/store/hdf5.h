// Owned HDF5 handles, and HDF5's failures as errors. The library is not thread-safe: hold `lock()` while calling it.
#pragma once

#include <hdf5.h>

#include <mutex>
#include <string>
#include <utility>

#include "engine/labels/array.h"

namespace byway::io::hdf5 {

/// Also starts the library.
std::unique_lock<std::recursive_mutex> lock();

/// Throws `Error`: `context`, then the library's own account of its last failure.
[[noreturn]] void report_failure(const std::string& context);

template <class Status>
Status check(Status status, const std::string& context) {
  if (status < 0) report_failure(context);
  return status;
}

class Handle {
 public:
  Handle() = default;
  Handle(hid_t id, const std::string& context) : id_(check(id, context)) {}
  Handle(Handle&& other) noexcept : id_(other.release()) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }

  operator hid_t() const { return id_; }
  hid_t release() { return std::exchange(id_, H5I_INVALID_HID); }

 private:
  hid_t id_ = H5I_INVALID_HID;
};

/// The start of every file access list. It takes no locks: many cluster file systems refuse them, and a file is never
/// changed once it has its name.
Handle file_access(const std::string& context);

/// The little-endian integer type of an array's elements.
hid_t element_type(const ArrayShape& shape);

/// One dimension for an array of one column, and two otherwise.
Handle space_of(const ArrayShape& shape, const std::string& context);

void write_attribute(hid_t object, const std::string& name, const std::string& value, const std::string& context);

}  // namespace byway::io::hdf5
