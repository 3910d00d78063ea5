#include "io/store/checkpoint_log.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <array>
#include <cerrno>
#include <cstring>

#include "engine/core/error.h"
#include "engine/core/hash.h"

// A record is a header, the key padded to a multiple of 8, and the content: the length of a directory, the directory,
// and the fields one after another. The header vouches for the directory, and the directory for each field, so that
// one field can be checked without the others.
namespace byway::io {
namespace {

struct Header {
  std::uint64_t key_bytes;
  std::uint64_t content_bytes;
  std::uint64_t directory_checksum;
  std::uint64_t checksum;  ///< Of the fields above and the key.

  std::uint64_t expected_checksum(std::string_view key) const {
    constexpr std::uint64_t kLayoutVersion = 2;
    return hash_of(key, hash_of(std::array{key_bytes, content_bytes, directory_checksum}, kLayoutVersion));
  }
  std::uint64_t bytes_before_content() const { return sizeof(Header) + (key_bytes + 7) / 8 * 8; }
};

/// In the directory, each is followed by its field's name.
struct FieldEntry {
  std::uint64_t name_bytes;
  std::uint64_t bytes;
  std::uint64_t checksum;
};

/// One read of this much has the header and the key, and nearly always the directory.
constexpr std::uint64_t kHeadBytes = 4096;
constexpr std::uint64_t kLongestKey = 1024;

bool read_at(int file, std::uint64_t offset, std::span<std::byte> bytes) {
  while (!bytes.empty()) {
    const ssize_t count = pread(file, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) return false;
    offset += count;
    bytes = bytes.subspan(count);
  }
  return true;
}

template <class T>
T value_at(std::span<const std::byte> bytes, std::size_t offset) {
  T value{};
  std::memcpy(&value, bytes.data() + offset, sizeof value);
  return value;
}

std::string_view text_at(std::span<const std::byte> bytes, std::size_t offset, std::size_t length) {
  return {reinterpret_cast<const char*>(bytes.data()) + offset, length};
}

template <class Range>
void append_to(Bytes& bytes, const Range& items) {
  const auto more = std::as_bytes(std::span(items));
  bytes.insert(bytes.end(), more.begin(), more.end());
}

std::optional<Header> sound_header(std::span<const std::byte> head) {
  if (head.size() < sizeof(Header)) return std::nullopt;
  const auto header = value_at<Header>(head, 0);
  if (header.key_bytes > kLongestKey || header.bytes_before_content() + sizeof(std::uint64_t) > head.size() ||
      header.checksum != header.expected_checksum(text_at(head, sizeof(Header), header.key_bytes)))
    return std::nullopt;
  return header;
}

}  // namespace

LogReader::LogReader(const std::filesystem::path& path) : file_(open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
  if (file_ < 0) throw Error("cannot read the checkpoint {}: {}", path.string(), std::strerror(errno));
#ifdef AT_STATX_FORCE_SYNC
  // This host may remember the log from when it was shorter.
  struct statx status {};
  statx(file_, "", AT_EMPTY_PATH | AT_STATX_FORCE_SYNC, STATX_SIZE, &status);
#endif
}

std::vector<LogRecord> LogReader::scan() const {
  std::vector<LogRecord> records;
  struct stat status {};
  const std::uint64_t size = fstat(file_, &status) == 0 ? status.st_size : 0;
  Bytes head;
  for (std::uint64_t offset = 0; offset < size; offset += records.back().bytes) {
    head.resize(std::min(kHeadBytes, size - offset));
    const std::optional<Header> header = read_at(file_, offset, head) ? sound_header(head) : std::nullopt;
    if (!header || header->content_bytes > size - offset - header->bytes_before_content()) break;
    records.push_back({std::string(text_at(head, sizeof(Header), header->key_bytes)), offset,
                       header->bytes_before_content() + header->content_bytes});
  }
  return records;
}

std::optional<Parcel> LogReader::read(const LogRecord& record, std::string_view prefix) const {
  Bytes head(std::min(kHeadBytes, record.bytes));
  const std::optional<Header> header = read_at(file_, record.offset, head) ? sound_header(head) : std::nullopt;
  if (!header || text_at(head, sizeof(Header), header->key_bytes) != record.key) return std::nullopt;
  const auto fill = [&](std::uint64_t at, Bytes& bytes) {
    if (at + bytes.size() > head.size()) return read_at(file_, record.offset + at, bytes);
    std::copy_n(head.data() + at, bytes.size(), bytes.data());
    return true;
  };

  std::uint64_t at = header->bytes_before_content() + sizeof(std::uint64_t);
  const auto directory_bytes = value_at<std::uint64_t>(head, header->bytes_before_content());
  if (directory_bytes > record.bytes - at) return std::nullopt;
  Bytes directory(directory_bytes);
  if (!fill(at, directory) || hash_bytes(directory) != header->directory_checksum) return std::nullopt;
  at += directory_bytes;

  Parcel parcel;
  for (std::size_t next = 0; next < directory.size();) {
    const auto field = value_at<FieldEntry>(directory, next);
    const std::string_view name = text_at(directory, next + sizeof field, field.name_bytes);
    if (name.starts_with(prefix)) {
      Bytes content(field.bytes);
      if (!fill(at, content) || hash_bytes(content) != field.checksum) return std::nullopt;
      parcel.put(std::string(name), std::move(content));
    }
    next += sizeof field + field.name_bytes;
    at += field.bytes;
  }
  return parcel;
}

LogWriter::LogWriter(const std::filesystem::path& path)
    : LogReader(Descriptor(open(path.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666))) {
  if (file_ < 0) throw Error("cannot create the checkpoint {}: {}", path.string(), std::strerror(errno));
  path_ = path;
}

LogRecord LogWriter::append(const std::string& key, const Parcel& parcel) {
  if (key.size() > kLongestKey) throw std::logic_error("a unit's key is too long");
  Header header{key.size(), sizeof(std::uint64_t), 0, 0};
  Bytes directory;
  std::vector<std::span<const std::byte>> fields;
  for (const auto& [name, size] : parcel.sizes()) {
    fields.push_back(parcel.bytes(name));
    append_to(directory, std::array{FieldEntry{name.size(), size, hash_bytes(fields.back())}});
    append_to(directory, name);
    header.content_bytes += size;
  }
  header.content_bytes += directory.size();
  header.directory_checksum = hash_bytes(directory);
  header.checksum = header.expected_checksum(key);

  // Small fields are joined, to save system calls.
  constexpr std::size_t kSmall = 16384;
  Bytes joined = to_bytes(std::span(&header, 1));
  append_to(joined, key);
  joined.resize(header.bytes_before_content());
  append_to(joined, std::array<std::uint64_t, 1>{directory.size()});
  append_to(joined, directory);

  const std::lock_guard hold(lock_);
  std::uint64_t end = end_;
  const auto put = [&](std::span<const std::byte> bytes) {
    write_at(end, bytes);
    end += bytes.size();
  };
  for (const auto field : fields) {
    if (field.size() < kSmall) {
      append_to(joined, field);
    } else {
      put(std::exchange(joined, {}));
      put(field);
    }
  }
  put(joined);
  const std::uint64_t begin = std::exchange(end_, end);
  return {key, begin, end - begin};
}

void LogWriter::close() {
  if (!file_.close()) throw Error("cannot write the checkpoint {}: {}", path_.string(), std::strerror(errno));
}

void LogWriter::write_at(std::uint64_t offset, std::span<const std::byte> bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = pwrite(file_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (written < 0 && errno == EINTR) continue;
    if (written <= 0) throw Error("cannot write the checkpoint {}: {}", path_.string(), std::strerror(errno));
    offset += written;
    bytes = bytes.subspan(written);
  }
}

}  // namespace byway::io
