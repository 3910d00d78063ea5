#include "io/query/scenario_spool.h"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <utility>

#include "engine/core/error.h"
#include "engine/core/hash.h"

namespace byway::io {
namespace {

constexpr std::size_t kMostBuffered = 1 << 18;

/// What a scenario's place in the buffer costs, counted in closures.
constexpr std::size_t kCostOfScenario = 16;

/// The three lists follow it.
struct ChunkHead {
  std::uint64_t previous;
  std::uint64_t vertices;
  std::uint64_t arcs;
  std::uint64_t slowed;
};

/// Calls `pread` or `pwrite` until all is done.
template <class Byte, class Transfer>
bool transfer_all(const Transfer& transfer, int descriptor, std::span<Byte> bytes, std::uint64_t offset) {
  while (!bytes.empty()) {
    const ssize_t count = transfer(descriptor, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) return false;
    bytes = bytes.subspan(count);
    offset += count;
  }
  return true;
}

}  // namespace

ScenarioSpool::ScenarioSpool(const std::filesystem::path& folder) : folder_(folder), slots_(16, kFree) {
  std::string path = (folder / ".byway-scenarios-XXXXXX").string();
  descriptor_ = mkostemp(path.data(), O_CLOEXEC);
  if (descriptor_ < 0) throw Error("cannot make a temporary file in {}: {}", folder.string(), std::strerror(errno));
  unlink(path.c_str());
}

ScenarioSpool::~ScenarioSpool() { close(descriptor_); }

std::uint32_t& ScenarioSpool::slot_of(std::string_view name) {
  std::size_t slot = hash_of(name) % slots_.size();
  while (slots_[slot] != kFree && this->name(slots_[slot]) != name) slot = (slot + 1) % slots_.size();
  return slots_[slot];
}

std::size_t ScenarioSpool::index_of(std::string_view name) {
  std::uint32_t& slot = slot_of(name);
  if (slot != kFree) return slot;
  slot = narrow<std::uint32_t>(size());
  entries_.push_back({names_.append(name).size()});
  if (2 * size() > slots_.size()) {
    slots_.assign(2 * slots_.size(), kFree);
    for (std::uint32_t scenario = 0; scenario < size(); ++scenario) slot_of(this->name(scenario)) = scenario;
  }
  return size() - 1;
}

void ScenarioSpool::add(std::size_t scenario, const ClosedSet& closed) {
  if (closed.empty()) return;
  const std::size_t count = closed.vertices.size() + closed.arcs.size() + closed.slowed.size();
  const std::size_t scenarios = buffer_.size();
  // The hint is right while a scenario's rows stay together.
  const auto last = buffer_.empty() ? buffer_.end() : std::prev(buffer_.end());
  buffer_.try_emplace(last, scenario)->second.add(closed);
  entries_[scenario].count += count;
  buffered_ += count + (buffer_.size() - scenarios) * kCostOfScenario;
  if (buffered_ >= kMostBuffered) flush();
}

void ScenarioSpool::flush() {
  std::vector<std::byte> bytes;
  const auto append = [&](const auto& items) {
    const auto raw = std::as_bytes(std::span(items));
    bytes.insert(bytes.end(), raw.begin(), raw.end());
  };
  for (const auto& [scenario, closed] : buffer_) {
    const std::uint64_t previous = std::exchange(entries_[scenario].last_chunk, file_size_ + bytes.size());
    append(std::array{ChunkHead{previous, closed.vertices.size(), closed.arcs.size(), closed.slowed.size()}});
    append(closed.vertices);
    append(closed.arcs);
    append(closed.slowed);
  }
  if (!transfer_all(pwrite, descriptor_, std::span(bytes), file_size_))
    throw Error("cannot write the scenarios to a temporary file in {}: {}", folder_.string(), std::strerror(errno));
  file_size_ += bytes.size();
  file_hash_ = hash_of(bytes, file_hash_);
  buffer_.clear();
  buffered_ = 0;
}

std::string_view ScenarioSpool::name(std::size_t scenario) const {
  const std::uint64_t begin = scenario == 0 ? 0 : entries_[scenario - 1].name_end;
  return std::string_view(names_).substr(begin, entries_[scenario].name_end - begin);
}

std::optional<double> ScenarioSpool::probability(std::size_t scenario) const {
  return entries_[scenario].probability < 0 ? std::nullopt : std::optional(entries_[scenario].probability);
}

ClosedSet ScenarioSpool::closed(std::size_t scenario) const {
  ClosedSet closed;
  for (std::uint64_t offset = entries_[scenario].last_chunk; offset != kNoChunk;) {
    const auto read = [&](const auto items) {
      if (!transfer_all(pread, descriptor_, std::as_writable_bytes(items), offset))
        throw Error("cannot read the scenarios back from a temporary file in {}", folder_.string());
      offset += items.size_bytes();
    };
    const auto append = [&](auto& items, std::uint64_t count) {
      items.resize(items.size() + count);
      read(std::span(items).last(count));
    };
    ChunkHead head{};
    read(std::span(&head, 1));
    append(closed.vertices, head.vertices);
    append(closed.arcs, head.arcs);
    append(closed.slowed, head.slowed);
    offset = head.previous;
  }
  closed.normalize();
  return closed;
}

std::uint64_t ScenarioSpool::digest() const { return hash_of(entries_, hash_of(names_, file_hash_)); }

}  // namespace byway::io
