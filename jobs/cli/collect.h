// Brings the ranks' output together.
#pragma once

#include <string>

#include "engine/parallel/team.h"

namespace byway::jobs {

/// Collective: leaves every rank's text on rank 0, in rank order.
inline void collect(const Team& team, std::string& text) {
  if (team.size() == 1) return;
  std::vector<Bytes> messages(team.size());
  messages.front() = to_bytes(text);
  text.clear();
  for (const Bytes& part : team.exchange(messages))
    text.append(reinterpret_cast<const char*>(part.data()), part.size());
}

}  // namespace byway::jobs
