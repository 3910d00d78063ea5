// A file that every rank can read for itself, at any place.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "engine/parallel/team.h"
#include "io/text/byte_source.h"

namespace byway::io {

class SharedFile {
 public:
  /// Collective. Nothing unless `path` is a regular file, and the very same one on all ranks: with the same size, inode
  /// and times, and the same bytes at both ends. A copy on a node's own disk may be stale, and so does not count.
  static std::optional<SharedFile> open(const Team& team, const std::filesystem::path& path);

  std::uint64_t size() const { return size_; }

  /// Fills `room`. Any thread may call it. Throws `BadInput`.
  void read(std::uint64_t offset, std::span<char> room) const;

  /// Fewer than `bytes` only at the end of the file.
  std::string read(std::uint64_t offset, std::size_t bytes) const;

  std::unique_ptr<ByteSource> stream(Share bytes) const;

 private:
  class Descriptor;

  std::shared_ptr<const Descriptor> descriptor_;
  std::uint64_t size_ = 0;
};

}  // namespace byway::io
