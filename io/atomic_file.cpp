#include "io/atomic_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <random>
#include <utility>

#include "engine/core/error.h"
#include "io/store/mapping.h"

namespace byway::io {

namespace fs = std::filesystem;

namespace {

[[noreturn]] void report_failure(const fs::path& path, int error = errno) {
  throw Error("cannot write {}: {}", path.string(), std::strerror(error));
}

}  // namespace

fs::path temporary_beside(const fs::path& path) {
  return fmt::format("{}.{:08x}.partial", path.string(), std::random_device()());
}

void require_writable(const fs::path& path) {
  std::error_code ignored;
  const fs::file_status status = fs::status(path, ignored);
  if (!path.has_filename() || (fs::exists(status) && !fs::is_regular_file(status))) {
    throw Error("cannot write {}: it is not a regular file", path.string());
  }
  if (access(fs::absolute(path).parent_path().c_str(), W_OK | X_OK) != 0) report_failure(path);
}

void require_distinct(const fs::path& input, const fs::path& output) {
  std::error_code ignored;
  const bool has_same_name = !input.empty() && fs::absolute(input, ignored).lexically_normal() ==
                                                   fs::absolute(output, ignored).lexically_normal();
  if (has_same_name || fs::equivalent(input, output, ignored))
    throw Error("the output {} would replace an input", output.string());
}

bool force_to_disk(int descriptor) { return fsync(descriptor) == 0 || errno == EINVAL || errno == ENOTSUP; }

void publish(const fs::path& temporary, const fs::path& path, bool forced) {
  if (forced) {
    Descriptor file(open(temporary.c_str(), O_RDONLY | O_CLOEXEC));
    if (file < 0 || !force_to_disk(file) || !file.close()) report_failure(path);
  }
  if (std::rename(temporary.c_str(), path.c_str()) != 0) report_failure(path);
  if (!forced) return;
  // A folder may allow writing and not reading. Then only its whole file system can be forced.
  const Descriptor folder(open(fs::absolute(path).parent_path().c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (folder >= 0 ? !force_to_disk(folder) : syncfs(Descriptor(open(path.c_str(), O_RDONLY | O_CLOEXEC))) != 0)
    throw Error("{} is written, but may not have reached the disk: {}", path.string(), std::strerror(errno));
}

AtomicFile::AtomicFile(fs::path path) : path_(std::move(path)), temporary_(temporary_beside(path_)) {
  require_writable(path_);
  stream_ = std::fopen(temporary_.c_str(), "wbx");
  if (stream_ == nullptr) report_failure(path_);
}

AtomicFile::~AtomicFile() {
  if (stream_ != nullptr) std::fclose(stream_);
  std::error_code ignored;
  fs::remove(temporary_, ignored);
}

void AtomicFile::write(std::string_view bytes) {
  if (!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(), stream_) != bytes.size()) report_failure(path_);
}

void AtomicFile::commit() {
  if (std::fclose(std::exchange(stream_, nullptr)) != 0) report_failure(path_);
  publish(temporary_, path_);
}

}  // namespace byway::io
