#include "io/readers/text_index.h"

#include "engine/core/hash.h"

namespace byway::io {

std::uint32_t& TextIndex::slot_of(std::string_view wanted) {
  for (std::uint64_t probe = hash_of(wanted);; ++probe) {
    std::uint32_t& slot = slots_[probe & (slots_.size() - 1)];
    if (slot == kFree || id(slot) == wanted) return slot;
  }
}

std::uint32_t TextIndex::insert(std::string_view new_id) {
  if (size() >= slots_.size() / 2) {
    slots_.assign(2 * slots_.size(), kFree);
    for (std::uint32_t index = 0; index < size(); ++index) slot_of(id(index)) = index;
  }
  std::uint32_t& slot = slot_of(new_id);
  if (slot == kFree) {
    slot = size();
    starts_.push_back(text_.append(new_id).size());
  }
  return slot;
}

}  // namespace byway::io
