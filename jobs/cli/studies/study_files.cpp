#include "jobs/cli/studies/study_files.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/atomic_file.h"
#include "io/store/parts.h"
#include "io/text/words.h"
#include "jobs/cli/console.h"

namespace byway::jobs {

std::size_t check_study_files(const std::filesystem::path& output, std::initializer_list<std::string_view> extensions,
                              const std::vector<std::filesystem::path>& inputs) {
  if (std::ranges::count(inputs, "-") > 1) throw UsageError("only one file can come from standard input");
  for (const std::filesystem::path& input : inputs) io::require_distinct(input == "-" ? "/dev/stdin" : input, output);
  const auto* found = std::ranges::find(extensions, io::lower_case(output.extension().string()));
  if (found == extensions.end())
    throw UsageError("the output {} must end in {}", output.string(),
                     fmt::join(extensions.begin(), extensions.end(), " or "));
  io::require_writable(output);
  return found - extensions.begin();
}

std::unique_ptr<LabelSet> open_labels_for_study(const std::filesystem::path& path, bool reads_most) {
  constexpr std::uintmax_t kSmallFileBytes = std::uintmax_t{256} << 20;
  std::error_code ignored;
  return io::open_labels(path, reads_most || std::filesystem::file_size(path, ignored) <= kSmallFileBytes);
}

void say_notes(const io::PlaceFile& one, const io::PlaceFile& other, io::Endpoints& endpoints) {
  for (const std::string& note : one.notes) say(note);
  for (const std::string& note : other.notes) {
    if (std::ranges::count(one.notes, note) == 0) say(note);
  }
  for (const std::string& remark : endpoints.take_remarks()) say(remark);
}

}  // namespace byway::jobs
