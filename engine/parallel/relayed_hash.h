#pragma once

#include "engine/parallel/team.h"

namespace byway {

/// Collective: `hash_bytes` of every rank's bytes, joined in rank order. The ranks take turns, and only the state of
/// the hash travels.
std::uint64_t relayed_hash(const Team& team, std::span<const std::byte> mine, std::uint64_t seed);

}  // namespace byway
