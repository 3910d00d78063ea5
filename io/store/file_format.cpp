#include "io/store/file_format.h"

#include <fmt/format.h>

#include "engine/core/hash.h"

namespace byway::io {

std::string digest_of(const Properties& properties, const std::map<std::string, ArrayShape>& shapes,
                      std::span<const std::uint64_t> checksums) {
  std::string listing;
  for (const auto& [name, value] : properties) {
    if (name != "digest") listing += fmt::format("{}={}\n", name, value);
  }
  for (const auto& [name, shape] : shapes) {
    listing += fmt::format("{} {} {} {}{}\n", name, shape.rows, shape.columns, shape.is_signed ? 'i' : 'u',
                           shape.element_bytes);
  }
  return to_hex(hash_of(checksums, hash_of(listing)));
}

}  // namespace byway::io
