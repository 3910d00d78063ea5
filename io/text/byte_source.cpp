#include "io/text/byte_source.h"

#include <bzlib.h>
#include <fcntl.h>
#include <iconv.h>
#include <isa-l/igzip_lib.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <string_view>
#include <utility>
#include <vector>

#include "io/text/words.h"

namespace byway::io {
namespace {

using namespace std::string_view_literals;

class File final : public ByteSource {
 public:
  explicit File(const std::filesystem::path& path)
      : descriptor_(path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (descriptor_ < 0) throw Error("cannot read {}: {}", path.string(), std::strerror(errno));
  }
  ~File() override { close(descriptor_); }

  std::optional<std::size_t> read(std::span<char> room, Wait wait) override {
    while (!ended_) {
      pollfd request{.fd = descriptor_, .events = POLLIN};
      const int events = poll(&request, 1, wait == Wait::kYes ? -1 : 0);
      if (events == 0) return std::nullopt;
      const ssize_t count = events < 0 ? -1 : ::read(descriptor_, room.data(), room.size());
      if (count > 0) return count;
      if (count < 0 && errno != EINTR && errno != EAGAIN) throw BadInput("cannot read it: {}", std::strerror(errno));
      ended_ = count == 0;
    }
    return 0;
  }

 private:
  int descriptor_;
  bool ended_ = false;  ///< A terminal reports its end only once.
};

class TextInMemory final : public ByteSource {
 public:
  explicit TextInMemory(std::string_view text) : text_(text) {}

  std::optional<std::size_t> read(std::span<char> room, Wait /*wait*/) override {
    const std::size_t count = text_.copy(room.data(), room.size());
    text_.remove_prefix(count);
    return count;
  }

 private:
  std::string_view text_;
};

/// Lets the next layer look at bytes before it takes them.
class Lookahead final : public ByteSource {
 public:
  explicit Lookahead(std::unique_ptr<ByteSource> source) : source_(std::move(source)) {}

  std::span<char> pending() { return std::span(buffer_).subspan(begin_, end_ - begin_); }
  std::string_view text() { return {pending().data(), pending().size()}; }
  void keep_last(std::size_t count) { begin_ = end_ - count; }

  /// Adds to `pending`, which must hold only a few bytes. Returns as `read` does.
  std::optional<std::size_t> fetch(Wait wait) {
    std::memmove(buffer_.data(), buffer_.data() + begin_, end_ - begin_);
    end_ -= std::exchange(begin_, 0);
    const auto count = source_->read(std::span(buffer_).subspan(end_), wait);
    end_ += count.value_or(0);
    return count;
  }

  std::optional<std::size_t> read(std::span<char> room, Wait wait) override {
    if (begin_ == end_) return source_->read(room, wait);
    const std::size_t count = text().copy(room.data(), room.size());
    begin_ += count;
    return count;
  }

 private:
  std::unique_ptr<ByteSource> source_;
  std::vector<char> buffer_ = std::vector<char>(std::size_t{1} << 16);
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
};

class Decoder : public ByteSource {
 public:
  Decoder(std::unique_ptr<Lookahead> input, const char* encoding) : input_(std::move(input)), encoding_(encoding) {}

  std::optional<std::size_t> read(std::span<char> room, Wait wait) final {
    while (true) {
      const std::size_t before = input_->pending().size();
      if (const std::size_t count = decode(*input_, room); count > 0) return count;
      if (input_->pending().size() < before) continue;
      const auto fetched = input_->fetch(wait);
      if (!fetched) return std::nullopt;
      if (*fetched > 0) continue;
      if (may_end() && input_->pending().empty()) return 0;
      throw BadInput("the {} data ends early; the file is truncated", encoding_);
    }
  }

 protected:
  /// Takes what it can from `input`, and returns the number of bytes put in `room`.
  virtual std::size_t decode(Lookahead& input, std::span<char> room) = 0;
  virtual bool may_end() const = 0;
  [[noreturn]] void report_damage() const { throw BadInput("the {} data is damaged", encoding_); }

 private:
  std::unique_ptr<Lookahead> input_;
  const char* encoding_;
};

/// ISA-L inflates about three times as fast as zlib. Members may follow each other, as pigz and bgzip write them.
class Gzip final : public Decoder {
 public:
  explicit Gzip(std::unique_ptr<Lookahead> input) : Decoder(std::move(input), "gzip") {}

 private:
  enum class Place : std::uint8_t { kBetweenMembers, kHeader, kBody };

  std::size_t decode(Lookahead& input, std::span<char> room) override {
    if (place_ == Place::kBetweenMembers) {
      if (input.pending().empty()) return 0;
      isal_inflate_init(&state_);
      isal_gzip_header_init(&header_);
      state_.crc_flag = ISAL_GZIP_NO_HDR_VER;
      place_ = Place::kHeader;
    }
    state_.next_in = reinterpret_cast<std::uint8_t*>(input.pending().data());
    state_.avail_in = static_cast<std::uint32_t>(input.pending().size());
    state_.next_out = reinterpret_cast<std::uint8_t*>(room.data());
    state_.avail_out = static_cast<std::uint32_t>(room.size());
    if (place_ == Place::kHeader) {
      const int status = isal_read_gzip_header(&state_, &header_);
      if (status != ISAL_DECOMP_OK && status != ISAL_END_INPUT) report_damage();
      if (status == ISAL_DECOMP_OK) place_ = Place::kBody;
    }
    if (place_ == Place::kBody) {
      if (isal_inflate(&state_) != ISAL_DECOMP_OK) report_damage();
      if (state_.block_state == ISAL_BLOCK_FINISH) place_ = Place::kBetweenMembers;
    }
    input.keep_last(state_.avail_in);
    return room.size() - state_.avail_out;
  }

  bool may_end() const override { return place_ == Place::kBetweenMembers; }

  inflate_state state_{};
  isal_gzip_header header_{};
  Place place_ = Place::kBetweenMembers;
};

class Bzip2 final : public Decoder {
 public:
  explicit Bzip2(std::unique_ptr<Lookahead> input) : Decoder(std::move(input), "bzip2") {}
  ~Bzip2() override { BZ2_bzDecompressEnd(&stream_); }

 private:
  std::size_t decode(Lookahead& input, std::span<char> room) override {
    if (may_end()) {
      if (input.pending().empty()) return 0;
      if (BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK) throw std::bad_alloc();
    }
    stream_.next_in = input.pending().data();
    stream_.avail_in = static_cast<unsigned>(input.pending().size());
    stream_.next_out = room.data();
    stream_.avail_out = static_cast<unsigned>(room.size());
    const int status = BZ2_bzDecompress(&stream_);
    if (status != BZ_OK && status != BZ_STREAM_END) report_damage();
    if (status == BZ_STREAM_END) BZ2_bzDecompressEnd(&stream_);
    input.keep_last(stream_.avail_in);
    return room.size() - stream_.avail_out;
  }

  bool may_end() const override { return stream_.state == nullptr; }

  bz_stream stream_{};
};

class WideText final : public Decoder {
 public:
  WideText(std::unique_ptr<Lookahead> input, const char* encoding)
      : Decoder(std::move(input), encoding), converter_(iconv_open("UTF-8", encoding)) {
    if (reinterpret_cast<std::intptr_t>(converter_) == -1) throw BadInput("this system cannot convert {}", encoding);
  }
  ~WideText() override { iconv_close(converter_); }

 private:
  std::size_t decode(Lookahead& input, std::span<char> room) override {
    char* from = input.pending().data();
    std::size_t unread = input.pending().size();
    char* to = room.data();
    std::size_t free = room.size();
    const bool stopped = iconv(converter_, &from, &unread, &to, &free) == static_cast<std::size_t>(-1);
    if (stopped && errno == EILSEQ && free == room.size()) report_damage();
    input.keep_last(unread);
    return room.size() - free;
  }

  bool may_end() const override { return true; }

  iconv_t converter_;
};

/// Chooses a decoder by the first bytes, at the first read.
class Detector final : public ByteSource {
 public:
  using Choose = std::unique_ptr<ByteSource> (*)(std::unique_ptr<Lookahead>);

  Detector(std::unique_ptr<ByteSource> source, Choose choose)
      : input_(std::make_unique<Lookahead>(std::move(source))), choose_(choose) {}

  std::optional<std::size_t> read(std::span<char> room, Wait wait) override {
    if (!chosen_) {
      // No signature holds a line ending, so a short first line is not kept waiting.
      while (input_->text().size() < kSignatureBytes &&
             input_->text().find_first_of("\r\n") == std::string_view::npos) {
        const auto fetched = input_->fetch(wait);
        if (!fetched) return std::nullopt;
        if (*fetched == 0) break;
      }
      chosen_ = choose_(std::move(input_));
    }
    return chosen_->read(room, wait);
  }

 private:
  static constexpr std::size_t kSignatureBytes = 6;

  std::unique_ptr<Lookahead> input_;
  Choose choose_;
  std::unique_ptr<ByteSource> chosen_;
};

struct Signature {
  std::string_view bytes;
  const char* name;
};

bool is_gzip(std::string_view start) { return start.starts_with("\x1f\x8b"); }

bool is_bzip2(std::string_view start) {
  return start.starts_with("BZh") && start.size() >= 6 && start.substr(4, 2) == "1A";
}

/// The mark is empty if the encoding shows without one.
std::optional<Signature> wide_encoding(std::string_view start) {
  constexpr std::array kWideMarks{Signature{"\xff\xfe\0\0"sv, "UTF-32LE"}, Signature{"\0\0\xfe\xff"sv, "UTF-32BE"},
                                  Signature{"\xff\xfe", "UTF-16LE"}, Signature{"\xfe\xff", "UTF-16BE"}};
  for (const Signature& mark : kWideMarks) {
    if (start.starts_with(mark.bytes)) return mark;
  }
  // Without a mark, UTF-16 shows in the zero half of each ASCII character.
  if (start.size() >= 4 && (start[0] == 0) != (start[1] == 0) && (start[0] == 0 ? start[2] : start[3]) == 0) {
    return Signature{"", start[0] == 0 ? "UTF-16BE" : "UTF-16LE"};
  }
  return std::nullopt;
}

std::unique_ptr<ByteSource> choose_decompressor(std::unique_ptr<Lookahead> input) {
  if (is_gzip(input->text())) return std::make_unique<Gzip>(std::move(input));
  if (is_bzip2(input->text())) return std::make_unique<Bzip2>(std::move(input));
  return input;
}

std::unique_ptr<ByteSource> choose_encoding(std::unique_ptr<Lookahead> input) {
  constexpr std::array kNotText{Signature{"PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save it as CSV"},
                                Signature{"\xd0\xcf\x11\xe0", "a spreadsheet; save it as CSV"},
                                Signature{"\xfd\x37zXZ", "compressed with xz; unpack it, or use gzip or bzip2"},
                                Signature{"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it, or use gzip or bzip2"},
                                Signature{"\x89HDF", "an HDF5 file, such as a label file, and not text"}};
  const std::string_view start = input->text();
  for (const auto& [bytes, description] : kNotText) {
    if (start.starts_with(bytes)) throw BadInput("this is {}", description);
  }
  if (const auto mark = wide_encoding(start)) {
    input->keep_last(start.size() - mark->bytes.size());
    return std::make_unique<WideText>(std::move(input), mark->name);
  }
  if (start.starts_with(kByteOrderMark)) input->keep_last(start.size() - kByteOrderMark.size());
  return input;
}

}  // namespace

std::unique_ptr<ByteSource> open_bytes(const std::filesystem::path& path) { return std::make_unique<File>(path); }

std::unique_ptr<ByteSource> open_text(std::string_view text) { return std::make_unique<TextInMemory>(text); }

bool is_plain_text(std::string_view start) { return !is_gzip(start) && !is_bzip2(start) && !wide_encoding(start); }

std::unique_ptr<ByteSource> decompressed(std::unique_ptr<ByteSource> source) {
  return std::make_unique<Detector>(std::move(source), choose_decompressor);
}

std::unique_ptr<ByteSource> as_utf8(std::unique_ptr<ByteSource> source) {
  return std::make_unique<Detector>(std::move(source), choose_encoding);
}

}  // namespace byway::io
