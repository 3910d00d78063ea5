// The result of one unit of work: named arrays that can be checkpointed and sent between ranks.
#pragma once

#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/parallel/team.h"

namespace byway {

/// Copies share their arrays, which are immutable.
class Parcel {
 public:
  template <class T>
  Parcel& put(std::string field, std::vector<T> items) {
    static_assert(std::is_trivially_copyable_v<T> && alignof(T) <= kAlignment);
    const auto owner = std::make_shared<const std::vector<T>>(std::move(items));
    fields_[std::move(field)] = {std::as_bytes(std::span(*owner)), owner};
    return *this;
  }

  /// Valid while this parcel lives. A field that was never put is empty.
  template <class T>
  std::span<const T> get(std::string_view field) const {
    const std::span<const std::byte> content = bytes(field);
    return {reinterpret_cast<const T*>(content.data()), content.size() / sizeof(T)};
  }

  template <class T>
  std::vector<T> copy(std::string_view field) const {
    const std::span<const T> items = get<T>(field);
    return {items.begin(), items.end()};
  }

  bool empty() const { return fields_.empty(); }
  std::span<const std::byte> bytes(std::string_view field) const;

  /// The bytes of each field.
  std::map<std::string, std::uint64_t, std::less<>> sizes() const;

  /// Buffers that, joined, are the parcel's serial form. They point into `header` and into this parcel.
  std::vector<std::span<const std::byte>> serial_form(Bytes& header) const;
  Bytes serialize() const;

  /// Where each field lies in the serial form.
  std::map<std::string, Share> serial_extents() const;

  /// Views `bytes`, which `owner` keeps alive and which are aligned to 8.
  static Parcel parse(std::span<const std::byte> bytes, const std::shared_ptr<const void>& owner);
  static Parcel parse(Bytes bytes);

 private:
  static constexpr std::size_t kAlignment = 8;

  struct Field {
    std::span<const std::byte> bytes;
    std::shared_ptr<const void> owner;
  };
  std::map<std::string, Field, std::less<>> fields_;
};

/// Collective: sends `outgoing[r]` to rank r, and returns what each rank sent here.
std::vector<Parcel> exchange_parcels(const Team& team, const std::vector<Parcel>& outgoing);

}  // namespace byway
