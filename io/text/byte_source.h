// Streams of bytes, and the layers that turn a compressed or wide-character stream into plain UTF-8.
#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string_view>

namespace byway::io {

enum class Wait : bool { kNo, kYes };

class ByteSource {
 public:
  virtual ~ByteSource() = default;

  /// Fills some of `room`, which has at least four bytes, and returns how much: 0 at the end of the stream, or nothing
  /// if it would have to wait and may not. Throws `BadInput`.
  virtual std::optional<std::size_t> read(std::span<char> room, Wait wait) = 0;
};

/// "-" is standard input.
std::unique_ptr<ByteSource> open_bytes(const std::filesystem::path& path);

/// `text` outlives it.
std::unique_ptr<ByteSource> open_text(std::string_view text);

/// Whether `decompressed` and `as_utf8` would pass on a stream that begins so, but for a byte-order mark.
bool is_plain_text(std::string_view start);

/// Undoes gzip or bzip2 if the stream starts like one of them.
std::unique_ptr<ByteSource> decompressed(std::unique_ptr<ByteSource> source);

/// Drops a byte-order mark, and converts UTF-16 and UTF-32.
std::unique_ptr<ByteSource> as_utf8(std::unique_ptr<ByteSource> source);

}  // namespace byway::io
