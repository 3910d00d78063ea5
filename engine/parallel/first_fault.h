// Lets ranks that check different parts of an input all fail with the error that one process would have met first.
#pragma once

#include <cstdint>
#include <string>

#include "engine/core/error.h"
#include "engine/parallel/team.h"

namespace byway {

class FirstFault {
 public:
  /// Keeps the fault with the least `place`, such as a line's number; among equals, the one noted first.
  void note(std::uint64_t place, const Error& fault);

  /// Collective: if any rank has noted a fault, all throw the first as `Error` or `UsageError`. Among equal places,
  /// the lowest rank's counts.
  void raise(const Team& team) const;

 private:
  struct Facts {
    std::uint64_t place = UINT64_MAX;
    bool is_noted = false;
    bool is_misuse = false;
  };

  Facts facts_;
  std::string message_;
};

/// Collective: runs `work`, which is not. If it throws `Error` on some ranks, all throw that of the lowest.
template <class Work>
void fail_together(const Team& team, const Work& work) {
  if (team.size() == 1) return work();
  FirstFault first;
  try {
    work();
  } catch (const Error& fault) {
    first.note(0, fault);
  }
  first.raise(team);
}

}  // namespace byway
