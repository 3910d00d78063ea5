// Turns a restriction's ways into the vertices that a car passes.
#pragma once

#include <map>

#include "io/readers/osm/current_turns.h"

namespace byway::io {

struct MemberWay {
  std::vector<Vertex> vertices;  ///< None twice in a row. `kNoVertex` stands for nodes that the file lacks.
  bool goes_forward = false;
  bool goes_backward = false;
};

/// By their ids: the members that the network has.
struct Members {
  std::map<std::int64_t, MemberWay> ways;
  std::map<std::int64_t, Vertex> nodes;
};

/// Adds the restriction's paths to `turns`, if they are beyond doubt, and returns how it counts.
TurnCounts::Kind trace_restriction(const Restriction& rule, const Members& members, std::vector<TurnRule>& turns);

}  // namespace byway::io
