// A path in the sketch graph. Each step stands for a path in G − F of exactly its length.
#pragma once

#include <vector>

#include "engine/schemes/planar/layout.h"

namespace byway::planar {

enum class StepKind : std::uint8_t { kAlongTail, kLink, kToPortal, kFromPortal };

struct Step {
  StepKind kind;
  Place from;
  Place to;
  Distance length;
  Membership member{};  ///< For a connection: the end that stores it.
  Portal portal = 0;    ///< Likewise, the other end.

  Step reversed() const {
    Step back{kind, to, from, length, member, portal};
    if (kind == StepKind::kToPortal) back.kind = StepKind::kFromPortal;
    if (kind == StepKind::kFromPortal) back.kind = StepKind::kToPortal;
    return back;
  }
};

struct Plan {
  Distance length = kUnreachable;
  std::vector<Step> steps;
};

}  // namespace byway::planar
