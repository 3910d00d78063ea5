// Output that gets its final name only when it is complete, so that a failure leaves an existing file untouched.
#pragma once

#include <cstdio>
#include <filesystem>
#include <string_view>

namespace byway::io {

/// A name beside `path` that no other process uses.
std::filesystem::path temporary_beside(const std::filesystem::path& path);

/// Throws unless a regular file can be put at `path`.
void require_writable(const std::filesystem::path& path);

/// Throws if writing `output` would replace `input`.
void require_distinct(const std::filesystem::path& input, const std::filesystem::path& output);

/// Returns once the file or folder is on the disk, or its file system has no way to say so. On failure, `errno` says
/// why.
[[nodiscard]] bool force_to_disk(int descriptor);

/// Renames `temporary`. If `forced`, its content is on the disk before that, and its new name before this returns.
void publish(const std::filesystem::path& temporary, const std::filesystem::path& path, bool forced = true);

/// A buffered stream. Unless `commit` is called, nothing of it remains.
class AtomicFile {
 public:
  explicit AtomicFile(std::filesystem::path path);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile();

  void write(std::string_view bytes);
  void commit();

 private:
  std::filesystem::path path_;
  std::filesystem::path temporary_;
  std::FILE* stream_ = nullptr;
};

}  // namespace byway::io
