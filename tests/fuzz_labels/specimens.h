// Small labels of every scheme, and ways to spoil them. The fuzzer and the tests of what it found share these.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "engine/schemes/label_set.h"

namespace byway::fuzz {

struct Specimen {
  std::string name;
  std::shared_ptr<const ArraySet> arrays;
};

const std::vector<Specimen>& specimens();

/// Puts `value`, cut to size, in one element of an array, or in the property of that name.
struct Edit {
  std::string name;
  std::uint64_t element;
  std::int64_t value;
};

/// As a file would read whose checksums were made after the edits.
std::shared_ptr<const ArraySet> edited(const ArraySet& arrays, std::span<const Edit> edits);

void write_file(const ArraySet& arrays, const std::filesystem::path& path);

/// Uses all that labels offer, and returns the answers as text. Throws what they throw, except `QueryError`.
/// With `only`, takes just the one kind of use that it chooses, which is several times quicker.
std::string exercise(const LabelSet& labels, std::optional<unsigned> only = std::nullopt);

}  // namespace byway::fuzz
