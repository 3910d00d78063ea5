#include "io/text/shared_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>

#include "engine/core/hash.h"
#include "engine/parallel/sums.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

class FileRange final : public ByteSource {
 public:
  FileRange(SharedFile file, Share bytes) : file_(std::move(file)), left_(bytes) {}

  std::optional<std::size_t> read(std::span<char> room, Wait /*wait*/) override {
    room = room.first(std::min<std::uint64_t>(room.size(), left_.size()));
    file_.read(left_.begin, room);
    left_.begin += room.size();
    return room.size();
  }

 private:
  SharedFile file_;
  Share left_;
};

/// Never 0. The device's number is left out, as each node gives a shared file system its own.
std::uint64_t identity_of(const SharedFile& file, const struct stat& status) {
  constexpr std::size_t kEndBytes = std::size_t{1} << 14;
  const std::array<std::int64_t, 6> facts{status.st_size,        static_cast<std::int64_t>(status.st_ino),
                                          status.st_mtim.tv_sec, status.st_mtim.tv_nsec,
                                          status.st_ctim.tv_sec, status.st_ctim.tv_nsec};
  const std::string ends =
      file.read(0, kEndBytes) + file.read(file.size() - std::min<std::uint64_t>(file.size(), kEndBytes), kEndBytes);
  return hash_of(ends, hash_of(facts)) | 1;
}

}  // namespace

class SharedFile::Descriptor {
 public:
  explicit Descriptor(const std::filesystem::path& path)
      : number(::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (number >= 0) close(number);
  }

  const int number;
};

std::optional<SharedFile> SharedFile::open(const Team& team, const std::filesystem::path& path) {
  SharedFile file;
  std::uint64_t identity = 0;
  // Merely opening a pipe would disturb its writer.
  if (std::error_code ignored; path != "-" && std::filesystem::is_regular_file(path, ignored)) {
    file.descriptor_ = std::make_shared<Descriptor>(path);
    struct stat status {};
    try {
      if (fstat(file.descriptor_->number, &status) == 0) {
        file.size_ = status.st_size;
        identity = identity_of(file, status);
      }
    } catch (const BadInput&) {
      identity = 0;
    }
  }
  if (std::ranges::count(gather_values(team, identity), identity) < team.size() || identity == 0) return std::nullopt;
  return file;
}

void SharedFile::read(std::uint64_t offset, std::span<char> room) const {
  while (!room.empty()) {
    const ssize_t count = pread(descriptor_->number, room.data(), room.size(), static_cast<off_t>(offset));
    if (count == 0) throw BadInput("it was cut short while it was being read");
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) throw BadInput("cannot read it: {}", std::strerror(errno));
    room = room.subspan(count);
    offset += count;
  }
}

std::string SharedFile::read(std::uint64_t offset, std::size_t bytes) const {
  std::string text(std::min<std::uint64_t>(bytes, size_ - std::min(offset, size_)), '\0');
  read(offset, text);
  return text;
}

std::unique_ptr<ByteSource> SharedFile::stream(Share bytes) const { return std::make_unique<FileRange>(*this, bytes); }

}  // namespace byway::io
