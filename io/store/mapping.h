// Owned file descriptors and address ranges.
#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <cstddef>
#include <cstdint>
#include <utility>

namespace byway::io {

class Descriptor {
 public:
  explicit Descriptor(int descriptor = -1) : descriptor_(descriptor) {}
  Descriptor(Descriptor&& other) noexcept : descriptor_(std::exchange(other.descriptor_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(descriptor_, other.descriptor_);
    return *this;
  }
  ~Descriptor() { static_cast<void>(close()); }

  /// A file that was written needs this: NFS reports a full disk only here. On failure, `errno` says why.
  [[nodiscard]] bool close() { return descriptor_ < 0 || ::close(std::exchange(descriptor_, -1)) == 0; }

  operator int() const { return descriptor_; }

 private:
  int descriptor_;
};

/// Unmaps what `mmap` returned.
struct Unmapper {
  std::size_t bytes = 0;
  void operator()(std::byte* address) const { munmap(address, bytes); }
};

inline constexpr std::uint64_t kHugePageBytes = std::uint64_t{2} << 20;

inline std::uint64_t page_bytes() { return sysconf(_SC_PAGESIZE); }

}  // namespace byway::io
