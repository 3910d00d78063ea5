#pragma once

#include <vector>

namespace byway::cells {

/// For working space that outlives a query: it never shrinks, so it is seldom initialized.
template <class T>
void grow_to(std::vector<T>& scratch, std::size_t size) {
  if (scratch.size() < size) [[unlikely]]
    scratch.resize(std::max<std::size_t>(size + size / 2, 32));
}

}  // namespace byway::cells
