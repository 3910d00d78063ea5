#include "engine/core/hash.h"

#include <fmt/format.h>
#include <xxhash.h>

#include <memory>

namespace byway {

std::uint64_t hash_bytes(std::span<const std::byte> bytes, std::uint64_t seed) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

std::uint64_t hash_joined(std::span<const std::span<const std::byte>> buffers) {
  const std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> state(XXH3_createState(), XXH3_freeState);
  if (!state) throw std::bad_alloc();
  XXH3_64bits_reset(state.get());
  for (const std::span<const std::byte> buffer : buffers) XXH3_64bits_update(state.get(), buffer.data(), buffer.size());
  return XXH3_64bits_digest(state.get());
}

std::string to_hex(std::uint64_t hash) { return fmt::format("{:016x}", hash); }

}  // namespace byway
