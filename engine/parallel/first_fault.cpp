#include "engine/parallel/first_fault.h"

#include <algorithm>

#include "engine/parallel/sums.h"

namespace byway {

void FirstFault::note(std::uint64_t place, const Error& fault) {
  if (facts_.is_noted && facts_.place <= place) return;
  facts_ = {place, true, dynamic_cast<const UsageError*>(&fault) != nullptr};
  message_ = fault.what();
}

void FirstFault::raise(const Team& team) const {
  if (team.max(facts_.is_noted ? 1 : 0) == 0) return;
  const std::vector<Facts> all = gather_values(team, facts_);
  const auto first =
      std::ranges::min_element(all, {}, [](const Facts& facts) { return std::pair(!facts.is_noted, facts.place); });
  // An exchange, as no rank leaves one before all have entered it. So none is interrupted before it throws too.
  const bool is_mine = first - all.begin() == team.rank();
  const std::vector<char> message =
      team.all_gather(is_mine ? std::vector<char>(message_.begin(), message_.end()) : std::vector<char>());
  const std::string_view text(message.data(), message.size());
  if (first->is_misuse) throw UsageError("{}", text);
  throw Error("{}", text);
}

}  // namespace byway
