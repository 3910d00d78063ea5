#include "engine/labels/array_sink.h"

#include <algorithm>
#include <vector>

namespace byway {

void ArraySink::write_narrowed(const std::string& name, std::uint32_t width, std::uint64_t first_row,
                               std::span<const std::uint64_t> values) {
  if (width == 2) return write(name, first_row, std::vector<std::uint16_t>(values.begin(), values.end()));
  if (width == 4) return write(name, first_row, std::vector<std::uint32_t>(values.begin(), values.end()));
  write(name, first_row, values);
}

void ArraySink::put_narrowed(const Team& team, const std::string& name, std::span<const std::uint64_t> values) {
  const std::uint32_t width = VariableWidthArray::width_for(values.empty() ? 0 : std::ranges::max(values));
  const Share share = team.share_of(values.size());
  declare(name, {.rows = values.size(), .element_bytes = width});
  write_narrowed(name, width, share.begin, values.subspan(share.begin, share.size()));
}

}  // namespace byway
