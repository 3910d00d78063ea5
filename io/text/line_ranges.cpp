#include "io/text/line_ranges.h"

#include "engine/parallel/first_fault.h"
#include "engine/parallel/sums.h"
#include "io/text/split_text.h"

namespace byway::io {
namespace {

/// The offset just after the `count`th line ending from `offset` on, or `limit` if that is less.
std::uint64_t pass_endings(const SharedFile& file, std::uint64_t offset, std::uint64_t count, std::uint64_t limit) {
  constexpr std::size_t kScanBytes = std::size_t{1} << 12;
  while (count > 0 && offset < limit) {
    // One more byte tells a CR that ends its line from one before an LF.
    const std::string text = file.read(offset, kScanBytes + 1);
    for (std::size_t i = 0; i < std::min(text.size(), kScanBytes) && count > 0; ++i, ++offset) {
      if (text[i] == '\n' || (text[i] == '\r' && text[i + 1] != '\n')) --count;
    }
  }
  return std::min(offset, limit);
}

}  // namespace

Share range_of_lines(const Team& team, const SharedFile& file, const std::string& name, std::uint64_t skipped_lines) {
  const auto read_together = [&](const auto& work) { fail_together(team, [&] { name_faults(name, work); }); };
  std::uint64_t body = 0;
  read_together([&] {
    if (team.rank() > 0) return;
    const std::size_t mark = file.read(0, kByteOrderMark.size()) == kByteOrderMark ? kByteOrderMark.size() : 0;
    body = pass_endings(file, mark, skipped_lines, file.size());
  });
  broadcast_value(team, body);

  // A line belongs to the rank in whose even share it starts. Where a search gives up, the line is too long to be read.
  const auto line_start_from = [&](std::uint64_t offset) {
    const std::uint64_t limit = std::min(file.size(), body + offset + kLongestLine + 2);
    return offset == 0 ? body : pass_endings(file, body + offset - 1, 1, limit);
  };
  const Share even = team.share_of(file.size() - body);
  Share range{};
  read_together([&] { range = {line_start_from(even.begin), line_start_from(even.end)}; });
  return range;
}

}  // namespace byway::io
