// Exported labels. A part is a label file that holds only some rows of each array, with their original positions.
#pragma once

#include <filesystem>
#include <memory>
#include <span>

#include "engine/schemes/label_set.h"

namespace byway::io {

/// The digest of a whole file, or of the whole file that a part came from.
const std::string& build_digest(const ArraySet& arrays);

/// Writes the labels of `vertices`, and nothing else.
void export_labels(const LabelSet& labels, std::vector<Vertex> vertices, const std::filesystem::path& path);

/// Opens one whole file, or joins parts of one build. Throws if they come from different builds.
std::unique_ptr<LabelSet> open_labels(std::span<const std::filesystem::path> paths, bool preload);

inline std::unique_ptr<LabelSet> open_labels(const std::filesystem::path& path, bool preload = false) {
  return open_labels({&path, 1}, preload);
}

}  // namespace byway::io
