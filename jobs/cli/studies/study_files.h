// The checks that a study makes of its files before it starts.
#pragma once

#include <filesystem>
#include <initializer_list>
#include <string_view>
#include <vector>

#include "io/query/endpoint_tables.h"

namespace byway::jobs {

/// Returns the index of the output's extension among `extensions`. Throws if it has none of them, cannot be written or
/// is one of the `inputs`, or if several inputs are standard input.
std::size_t check_study_files(const std::filesystem::path& output, std::initializer_list<std::string_view> extensions,
                              const std::vector<std::filesystem::path>& inputs);

/// Reads and checks the whole file at once, which spares a test at each later read, if the work `reads_most` of it
/// anyway or the file is small.
std::unique_ptr<LabelSet> open_labels_for_study(const std::filesystem::path& path, bool reads_most);

/// Tells what two files of places have to report, and once only if they are the same file.
void say_notes(const io::PlaceFile& one, const io::PlaceFile& other, io::Endpoints& endpoints);

}  // namespace byway::jobs
