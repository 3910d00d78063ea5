// The checks that a study makes of its files before it starts.
#pragma once

#include <filesystem>
#include <initializer_list>
#include <string_view>
#include <vector>

namespace byway::jobs {

/// Returns the index of the output's extension among `extensions`. Throws if it has none of them, cannot be written or
/// is one of the `inputs`, or if several inputs are standard input.
std::size_t check_study_files(const std::filesystem::path& output, std::initializer_list<std::string_view> extensions,
                              const std::vector<std::filesystem::path>& inputs);

}  // namespace byway::jobs
