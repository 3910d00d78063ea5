#include "io/store/page_cache.h"

#include <linux/magic.h>
#include <sys/vfs.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>

#include "io/store/mapping.h"

namespace byway::io {

bool is_on_local_disk(int descriptor) {
  struct statfs system {};
  return fstatfs(descriptor, &system) == 0 && (system.f_type == EXT4_SUPER_MAGIC || system.f_type == XFS_SUPER_MAGIC);
}

bool may_fail_late(int descriptor) {
  constexpr std::array<std::uint32_t, 5> kLocal{EXT4_SUPER_MAGIC, XFS_SUPER_MAGIC, BTRFS_SUPER_MAGIC, TMPFS_MAGIC,
                                                OVERLAYFS_SUPER_MAGIC};
  struct statfs system {};
  return fstatfs(descriptor, &system) != 0 ||
         std::ranges::count(kLocal, static_cast<std::uint32_t>(system.f_type)) == 0;
}

void cache_ahead_of_write([[maybe_unused]] int descriptor, [[maybe_unused]] std::uint64_t offset,
                          [[maybe_unused]] std::uint64_t bytes) {
#ifdef MADV_POPULATE_READ
  tbb::parallel_for(
      (offset + kHugePageBytes - 1) / kHugePageBytes, (offset + bytes) / kHugePageBytes, [&](std::uint64_t page) {
        void* address =
            mmap(nullptr, kHugePageBytes, PROT_READ, MAP_SHARED, descriptor, static_cast<off_t>(page * kHugePageBytes));
        if (address == MAP_FAILED) return;
        // Without MADV_RANDOM, one task would read ahead into the others' pages.
        for (const int advice : {MADV_RANDOM, MADV_HUGEPAGE, MADV_POPULATE_READ})
          madvise(address, kHugePageBytes, advice);
        munmap(address, kHugePageBytes);
      });
#endif
}

}  // namespace byway::io
