#include "io/readers/vector_file.h"

#include <bit>

#include "engine/parallel/index_loops.h"
#include "engine/parallel/interrupt.h"

namespace byway::io {
namespace {

static_assert(std::endian::native == std::endian::little);
constexpr std::size_t kValueBytes = sizeof(std::uint32_t);

/// Collective: the file's name within the folder, as the first rank finds it, or nothing.
std::string find_vector(const InputPath& folder, const std::string& name) {
  std::string found;
  for (const std::string& choice : {name + ".gz", name}) {
    std::error_code ignored;
    if (folder.team.rank() == 0 && std::filesystem::is_regular_file(folder.path / choice, ignored)) found = choice;
  }
  folder.team.broadcast(found);
  return found;
}

/// Fills `chunk` up to `bytes`, or to the end of the stream, and keeps what the last read gave beyond that.
void fill_chunk(ByteSource& source, std::vector<char>& chunk, std::size_t bytes) {
  std::size_t size = chunk.size();
  chunk.resize(bytes + kValueBytes);
  for (std::size_t count = 1; size < bytes && count > 0; size += count) {
    count = *source.read(std::span(chunk).subspan(size), Wait::kYes);
  }
  chunk.resize(size);
}

}  // namespace

bool VectorFile::exists(const InputPath& folder, const std::string& name) { return !find_vector(folder, name).empty(); }

VectorFile::VectorFile(const InputPath& folder, const std::string& name) : folder_(folder) {
  const std::string found = find_vector(folder, name);
  if (found.empty()) throw BadFile("there is no RoutingKit vector named {} in this folder", cite(name));
  path_ = (folder.path / found).string();
  if (!found.ends_with(".gz")) shared_ = SharedFile::open(folder.team, path_);
  folder.team.broadcast(path_);
}

/// Returns the size of the stream.
std::uint64_t VectorFile::deal(Share wanted_bytes, GrowingArray<std::uint32_t>& values) const {
  const Team& team = folder_.team;
  const std::vector<Share> wishes = gather_values(team, wanted_bytes);
  const std::size_t chunk_bytes = 4 * kValueBytes * folder_.block_bytes;
  std::unique_ptr<ByteSource> source;
  std::vector<char> chunk;
  for (std::uint64_t offset = 0;; offset += chunk_bytes) {
    poll_interrupt();
    fail_together(team, [&] {
      if (team.rank() > 0) return;
      if (!source) source = path_.ends_with(".gz") ? decompressed(open_bytes(path_)) : open_bytes(path_);
      name_faults(path_, [&] { fill_chunk(*source, chunk, chunk_bytes); });
    });
    const std::uint64_t size = team.max(std::min(chunk.size(), chunk_bytes));
    const auto in_chunk = [&](std::uint64_t place) { return std::clamp(place, offset, offset + size) - offset; };
    std::vector<std::span<const std::byte>> outgoing(team.size());
    for (int rank = 0; rank < team.size() && team.rank() == 0; ++rank) {
      outgoing[rank] =
          std::as_bytes(std::span(chunk).first(in_chunk(wishes[rank].end)).subspan(in_chunk(wishes[rank].begin)));
    }
    // A stray byte at the end is dropped here, and refused by the caller.
    const Bytes mine = std::move(team.exchange(std::span(std::as_const(outgoing))).front());
    values.append_bytes(std::span(mine).first(mine.size() / kValueBytes * kValueBytes));
    if (size < chunk_bytes) return offset + size;
    if (team.rank() == 0) chunk.erase(chunk.begin(), chunk.begin() + static_cast<std::ptrdiff_t>(size));
  }
}

std::uint64_t VectorFile::count() const { return read({0, 0}).count; }

VectorFile::Part VectorFile::read(Share wanted) const {
  Part part{};
  const std::uint64_t bytes =
      shared_ ? shared_->size() : deal({wanted.begin * kValueBytes, wanted.end * kValueBytes}, part.values);
  if (bytes % kValueBytes != 0) throw Error("{}: {} bytes are not a whole number of 32-bit values", path_, bytes);
  part.count = bytes / kValueBytes;
  if (!shared_) return part;

  part.values.resize(std::min(wanted.end, part.count) - std::min(wanted.begin, part.count));
  const auto read_run = [&](const IndexRun& run) {
    shared_->read((wanted.begin + run.begin()) * kValueBytes,
                  {reinterpret_cast<char*>(&part.values[run.begin()]), run.size() * kValueBytes});
  };
  fail_together(folder_.team, [&] {
    name_faults(path_, [&] { tbb::parallel_for(IndexRun(0, part.values.size(), 4 * folder_.block_bytes), read_run); });
  });
  return part;
}

}  // namespace byway::io
