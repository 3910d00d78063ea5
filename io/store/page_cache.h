// Finding fresh memory for the page cache can cost more than the write that fills it, and a file takes only one write
// at a time. Done beforehand, it can be spread over threads and ranks.
#pragma once

#include <cstdint>

namespace byway::io {

/// Whether the file is on a local disk, where reading space that has never been written costs no I/O.
bool is_on_local_disk(int descriptor);

/// Whether a write that was accepted may still be refused, as on a network. True of any file system not known here.
bool may_fail_late(int descriptor);

/// Caches the huge pages that lie wholly in a range which is about to be written. Runs on TBB tasks. Only a hint.
void cache_ahead_of_write(int descriptor, std::uint64_t offset, std::uint64_t bytes);

}  // namespace byway::io
