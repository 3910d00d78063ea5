// Takes a map's driving rules over to another numbering, or to the network that updates have made of it.
#pragma once

#include <functional>

#include "engine/graph/network.h"

namespace byway::live {

/// Leaves out a rule with a vertex whose number is `kNoVertex`.
DrivingRules renumbered_rules(const DrivingRules& rules, const std::function<Vertex(Vertex)>& number_of);

/// Gives `present` the rules under which a car drives on it as on `first` with the added roads, and with the removed
/// ones closed. Vertices are matched by their ids. One thing no rule can say: a junction that is left with exactly two
/// neighbours ceases to be a place to turn round.
void carry_rules(const Network& first, Network& present);

}  // namespace byway::live
