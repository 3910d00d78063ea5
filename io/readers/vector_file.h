// One of RoutingKit's vectors: 32-bit little-endian values without a header, perhaps gzipped.
#pragma once

#include "engine/parallel/growing_array.h"
#include "io/readers/formats.h"
#include "io/text/shared_file.h"

namespace byway::io {

/// Ranks read their own parts of a plain file that all see. Otherwise the first rank reads it and deals it out. All is
/// collective, and all ranks throw the same `Error`.
class VectorFile {
 public:
  static bool exists(const InputPath& folder, const std::string& name);

  VectorFile(const InputPath& folder, const std::string& name);

  const std::string& path() const { return path_; }

  /// The number of values. A stream is read through for it.
  std::uint64_t count() const;

  struct Part {
    GrowingArray<std::uint32_t> values;
    std::uint64_t count;  ///< Of the whole vector.
  };

  /// The values with these indexes, as far as there are any. The ranks' parts may overlap.
  Part read(Share wanted) const;

 private:
  std::uint64_t deal(Share wanted_bytes, GrowingArray<std::uint32_t>& values) const;

  const InputPath& folder_;
  std::string path_;
  std::optional<SharedFile> shared_;
};

}  // namespace byway::io
