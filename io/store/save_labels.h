// Writes labels that were built in memory, from a network that began as that of another label file.
#pragma once

#include <filesystem>

#include "engine/labels/array_set.h"

namespace byway::io {

/// The file also says how the network of `first` was read. It replaces `path` only once it is complete.
void save_labels(const ArraySet& labels, const ArraySet& first, const std::filesystem::path& path);

}  // namespace byway::io
