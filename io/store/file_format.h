// What makes an HDF5 file a label file. docs/label-file.md describes it for other programs.
#pragma once

#include <map>
#include <span>
#include <string>

#include "engine/labels/array_set.h"

namespace byway::io {

inline constexpr std::string_view kFormatName = "byway-labels";

/// A file has the first version, which outside readers know, unless its build sets another.
inline constexpr std::int64_t kFirstFormatVersion = 1;
inline constexpr std::int64_t kFormatVersion = 2;

/// One checksum covers this many bytes of an array. A query checks only the blocks that it reads.
inline constexpr std::uint64_t kBlockBytes = 16384;

/// The checksums of all blocks, array after array in the order of their names.
inline constexpr const char* kChecksumArray = "checksums";

inline std::uint64_t block_count(const ArrayShape& shape) { return (shape.bytes() + kBlockBytes - 1) / kBlockBytes; }

/// Covers every property but "digest", the arrays' names and shapes, and, through the checksums, their content.
std::string digest_of(const Properties& properties, const std::map<std::string, ArrayShape>& shapes,
                      std::span<const std::uint64_t> checksums);

}  // namespace byway::io
