#include "engine/parallel/relayed_hash.h"

// The layout of the state is private to each build of the library, so this file has its own.
#define XXH_INLINE_ALL
#ifndef NDEBUG
#define XXH_NO_INLINE_HINTS 1  // GCC cannot obey them at -Og.
#endif
#include <xxhash.h>

#include "engine/parallel/sums.h"

namespace byway {

std::uint64_t relayed_hash(const Team& team, std::span<const std::byte> mine, std::uint64_t seed) {
  XXH3_state_t state{};
  XXH3_64bits_reset_withSeed(&state, seed);
  const unsigned char* const secret_here = state.extSecret;
  const std::vector<std::size_t> sizes = gather_values(team, mine.size());
  for (int rank = 0; rank < team.size(); ++rank) {
    if (sizes[rank] == 0) continue;
    if (rank == team.rank()) XXH3_64bits_update(&state, mine.data(), mine.size());
    broadcast_value(team, state, rank);
    state.extSecret = secret_here;
  }
  return XXH3_64bits_digest(&state);
}

}  // namespace byway
