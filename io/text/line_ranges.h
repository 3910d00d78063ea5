// Deals the lines of a plain file out to the ranks by their places in it.
#pragma once

#include "io/text/shared_file.h"

namespace byway::io {

/// Collective: the bytes of this rank's lines, among those after the first `skipped_lines`. The ranks' ranges follow
/// each other, and are about equal. A line ends in LF, CR or CR LF. Throws `Error` with `name`, on all ranks alike.
Share range_of_lines(const Team& team, const SharedFile& file, const std::string& name, std::uint64_t skipped_lines);

}  // namespace byway::io
