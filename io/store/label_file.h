// Opens a label file. Large arrays are mapped, so opening is quick and workers share one copy in memory. Each block is
// checked against its checksum before its first use.
#pragma once

#include <filesystem>
#include <memory>
#include <string_view>
#include <vector>

#include "engine/labels/array_set.h"

namespace byway::io {

/// From now on, `warn` is told of each file whose large arrays cannot be mapped. Call it before any is opened.
void warn_of_unmapped_files(void (*warn)(std::string_view message));

class LabelFile final : public ArraySet {
 public:
  /// With `preload`, reads and checks everything now, and later reads cost no checks.
  LabelFile(const std::filesystem::path& path, bool preload);
  ~LabelFile() override;

 private:
  class Content;
  std::vector<std::uint64_t> checksums_;
  std::vector<std::unique_ptr<Content>> contents_;
};

}  // namespace byway::io
