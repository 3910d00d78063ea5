// Seeded test networks, by the name that `byway generate` knows them by.
#pragma once

#include <string_view>
#include <vector>

#include "engine/graph/network.h"

namespace byway {

std::vector<std::string_view> generator_kinds();

/// The same arguments give the same network everywhere. Ids count from 1, and each arc is a record, in arc order.
/// Throws `UsageError` for an unknown kind or an impossible size.
Network generate(std::string_view kind, Vertex vertex_count, std::uint64_t seed);

}  // namespace byway
