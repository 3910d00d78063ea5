#include "io/store/label_file.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <cstring>

#include "engine/core/error.h"
#include "engine/core/hash.h"
#include "io/disk_space.h"
#include "io/store/file_index.h"
#include "io/store/mapping.h"
#include "kernels/lanes.h"

namespace byway::io {
namespace {

/// Smaller arrays are not aligned in the file, and are read instead.
constexpr std::uint64_t kSmallestMappedBytes = 65536;

void (*warn_of_unmapped)(std::string_view) = nullptr;

struct Chunk {
  std::uint64_t address;
  std::uint64_t bytes;
};

/// Empty unless every chunk lies in the file as it is needed in memory: whole, unfiltered and on a page boundary.
std::vector<Chunk> mappable_chunks(const FileIndex& index, hid_t dataset, const ArrayShape& shape) {
  if (shape.bytes() < kSmallestMappedBytes) return {};
  const hdf5::Handle creation(H5Dget_create_plist(dataset), index.damaged);
  const auto is_mappable = [&](std::uint64_t address, std::uint64_t bytes) {
    return address % page_bytes() == 0 && address <= index.file_bytes && bytes <= index.file_bytes - address;
  };
  // Another byte order is converted on reading.
  if (H5Tequal(hdf5::Handle(H5Dget_type(dataset), index.damaged), hdf5::element_type(shape)) <= 0) return {};
  if (H5Pget_layout(creation) == H5D_CONTIGUOUS) {
    const haddr_t address = H5Dget_offset(dataset);
    if (!is_mappable(address, shape.bytes())) return {};
    return {Chunk{address, shape.bytes()}};
  }
  std::array<hsize_t, 2> extent{0, 1};
  if (H5Pget_layout(creation) != H5D_CHUNKED || H5Pget_nfilters(creation) != 0 ||
      H5Pget_chunk(creation, 2, extent.data()) < 0)
    return {};
  if (extent[0] == 0 || extent[1] != shape.columns ||
      (extent[0] < shape.rows && extent[0] * shape.row_bytes() % page_bytes() != 0))
    return {};
  std::vector<Chunk> chunks;
  for (std::array<hsize_t, 2> at{}; at[0] < shape.rows; at[0] += extent[0]) {
    unsigned filters = 0;
    haddr_t address = 0;
    hsize_t stored_bytes = 0;
    hdf5::check(H5Dget_chunk_info_by_coord(dataset, at.data(), &filters, &address, &stored_bytes), index.damaged);
    const std::uint64_t bytes = std::min(extent[0], shape.rows - at[0]) * shape.row_bytes();
    if (!is_mappable(address, bytes)) return {};
    chunks.push_back({address, bytes});
  }
  return chunks;
}

}  // namespace

void warn_of_unmapped_files(void (*warn)(std::string_view)) { warn_of_unmapped = warn; }

/// One array in memory.
class LabelFile::Content final : public ArrayGuard {
 public:
  Content(const FileIndex& index, const std::string& name, const ArrayShape& shape,
          std::span<const std::uint64_t> checksums)
      : description_(fmt::format("{}: {}", index.damaged, name)),
        bytes_(shape.bytes()),
        checksums_(checksums),
        checked_(checksums.size()) {
    const hdf5::Handle dataset = index.open_dataset(name);
    const std::vector<Chunk> chunks = mappable_chunks(index, dataset, shape);
    const std::size_t reserved = bytes_ + kernels::kOverreadBytes + (chunks.empty() ? 0 : kHugePageBytes);
    memory_ = {
        map(nullptr, reserved, chunks.empty() ? PROT_READ | PROT_WRITE : PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0),
        {reserved}};
    data_ = memory_.get();
    if (chunks.empty()) {
      index.read_dataset(dataset, shape, data_);
      is_private_copy_ = bytes_ >= kSmallestMappedBytes;
      return;
    }
    // Huge pages need the address and the offset in the file to agree modulo their size.
    data_ += (chunks.front().address - reinterpret_cast<std::uintptr_t>(data_)) % kHugePageBytes;
    std::byte* next = data_;
    for (const Chunk& chunk : chunks)
      next = map(next, chunk.bytes, PROT_READ, MAP_SHARED | MAP_FIXED, index.descriptor, chunk.address) + chunk.bytes;
  }

  const std::byte* data() const { return data_; }
  std::uint64_t bytes() const { return bytes_; }
  bool is_private_copy() const { return is_private_copy_; }

  void require(std::uint64_t begin, std::uint64_t end) const override {
    for (std::uint64_t block = begin / kBlockBytes; block * kBlockBytes < end; ++block) {
      if (!checked_[block].load(std::memory_order_relaxed)) [[unlikely]]
        check(block);
    }
  }

  void preload() const {
    madvise(data_, bytes_, MADV_HUGEPAGE);
    madvise(data_, bytes_, MADV_WILLNEED);
    require(0, bytes_);
  }

 private:
  static std::byte* map(void* address, std::size_t bytes, int protection, int flags, int descriptor,
                        std::uint64_t offset) {
    void* mapped = mmap(address, bytes, protection, flags, descriptor, static_cast<off_t>(offset));
    if (mapped == MAP_FAILED) throw Error("cannot map {} bytes of labels: {}", bytes, std::strerror(errno));
    return static_cast<std::byte*>(mapped);
  }

  [[gnu::noinline]] void check(std::uint64_t block) const {
    const std::uint64_t begin = block * kBlockBytes;
    if (hash_bytes({data_ + begin, std::min(kBlockBytes, bytes_ - begin)}) != checksums_[block]) {
      throw DamagedLabels("{} fails its checksum at byte {}", description_, begin);
    }
    checked_[block].store(true, std::memory_order_relaxed);
  }

  std::string description_;
  std::uint64_t bytes_;
  std::span<const std::uint64_t> checksums_;
  mutable std::vector<std::atomic<bool>> checked_;
  std::unique_ptr<std::byte, Unmapper> memory_;
  std::byte* data_ = nullptr;
  bool is_private_copy_ = false;  ///< Of an array that is large enough to be mapped.
};

LabelFile::LabelFile(const std::filesystem::path& path, bool preload) {
  const auto hold = hdf5::lock();
  FileIndex index(path);
  properties_ = std::move(index.properties);
  checksums_ = std::move(index.checksums);
  std::span<const std::uint64_t> checksums = checksums_;
  std::uint64_t copied = 0;
  for (const auto& [name, shape] : index.shapes) {
    const Content& content =
        *contents_.emplace_back(std::make_unique<Content>(index, name, shape, checksums.first(block_count(shape))));
    checksums = checksums.subspan(block_count(shape));
    arrays_[name] = {name, shape, content.data(), preload ? nullptr : &content};
    if (content.is_private_copy()) copied += content.bytes();
  }
  if (copied > 0 && warn_of_unmapped != nullptr) {
    warn_of_unmapped(fmt::format(
        "{0} was repacked or compressed, so it cannot be mapped, and each process holds its own copy of {1}; "
        "to share one again, use the file from: h5repack -f NONE -l CONTI -t {2} -a {2} {0} NEW.h5",
        path.string(), format_bytes(copied), kSmallestMappedBytes));
  }
  if (!preload) return;
  // The small arrays are the busiest, so they come last and stay in the cache.
  std::ranges::sort(contents_, std::greater<>(), &Content::bytes);
  for (const auto& content : contents_) content->preload();
}

LabelFile::~LabelFile() = default;

}  // namespace byway::io
