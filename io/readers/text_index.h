// Numbers texts, such as ids, in the order in which a file first mentions them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace byway::io {

/// An open-addressed table over one block of text: about 25 bytes for each id, and no allocation for each.
class TextIndex {
 public:
  /// Returns `size() - 1` if the id is new.
  std::uint32_t insert(std::string_view new_id);

  std::uint32_t size() const { return static_cast<std::uint32_t>(starts_.size() - 1); }
  std::string_view id(std::uint32_t index) const {
    return std::string_view(text_).substr(starts_[index], starts_[index + 1] - starts_[index]);
  }

 private:
  static constexpr std::uint32_t kFree = UINT32_MAX;

  std::uint32_t& slot_of(std::string_view wanted);

  std::string text_;
  std::vector<std::uint64_t> starts_{0};
  std::vector<std::uint32_t> slots_ = std::vector<std::uint32_t>(16, kFree);  ///< A power of two, at most half full.
};

}  // namespace byway::io
