#include "io/readers/street_names.h"

#include <algorithm>

#include "io/readers/ids/text_ids.h"
#include "io/text/words.h"

namespace byway::io {

std::optional<std::string> clean_street_name(std::string_view name) {
  std::string text(name);
  std::ranges::replace_if(
      text, [](unsigned char byte) { return byte < ' ' || byte == 0x7f; }, ' ');
  return is_utf8(text) ? std::optional(std::string(trim(text))) : std::nullopt;
}

Names number_streets(const Team& team, const TextIndex& texts, std::span<std::uint32_t> streets) {
  constexpr std::uint32_t kUnused = UINT32_MAX;
  std::vector<std::uint32_t> places(texts.size(), kUnused);
  std::vector<std::string_view> used;
  for (const std::uint32_t street : streets) {
    if (places[street] != kUnused) continue;
    places[street] = static_cast<std::uint32_t>(used.size());
    used.push_back(texts.id(street));
  }
  Names names = distinct_texts(team, used);
  const std::vector<std::uint32_t> indexes = find_texts(team, names, used);
  for (std::uint32_t& street : streets) street = indexes[places[street]];
  return names;
}

void drop_empty_details(const Team& team, RoadDetails& details) {
  if (team.max(details.kinds.empty() ? 0 : std::ranges::max(details.kinds)) == 0) details.kinds = {};
  if (team.sum(details.street_names.text.size()) == 0) {
    details.streets = {};
    details.street_names = {};
  }
  if (team.sum(details.shape_points.size()) == 0) details.shape_sizes = {};
}

}  // namespace byway::io
