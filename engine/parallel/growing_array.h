// Large arrays whose memory follows their size.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

namespace byway {

/// A block of memory that changes its size without a copy once it is large.
class Remappable {
 public:
  Remappable() = default;
  Remappable(Remappable&& other) noexcept { *this = std::move(other); }
  Remappable& operator=(Remappable&& other) noexcept;
  ~Remappable();

  void* data() const { return data_; }
  std::size_t size() const { return size_; }

  /// To at least `bytes`. Throws `std::bad_alloc`.
  void grow(std::size_t bytes);

  /// Gives back most of what lies beyond `bytes`.
  void trim(std::size_t bytes);

 private:
  void* data_ = nullptr;
  std::size_t size_ = 0;
  bool is_mapped_ = false;
};

/// For items of a number that is not known beforehand. Unlike a vector, it never holds them twice while it grows, it
/// leaves new items untouched for the threads that fill them, and it can give memory back as it is used up.
template <class T>
class GrowingArray {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  using value_type = T;

  GrowingArray() = default;
  explicit GrowingArray(std::size_t size) { resize(size); }
  GrowingArray(GrowingArray&& other) noexcept { *this = std::move(other); }
  GrowingArray& operator=(GrowingArray&& other) noexcept {
    memory_ = std::move(other.memory_);
    size_ = std::exchange(other.size_, 0);
    return *this;
  }

  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  T* data() { return static_cast<T*>(memory_.data()); }
  const T* data() const { return static_cast<const T*>(memory_.data()); }
  T* begin() { return data(); }
  T* end() { return data() + size_; }
  const T* begin() const { return data(); }
  const T* end() const { return data() + size_; }
  T& operator[](std::size_t i) { return data()[i]; }
  const T& operator[](std::size_t i) const { return data()[i]; }

  /// New items have no value. A smaller size keeps the memory.
  void resize(std::size_t size) {
    if (size * sizeof(T) > memory_.size()) memory_.grow(size * sizeof(T));
    size_ = size;
  }

  /// Keeps the first `size` items, and gives back the memory of the rest.
  void shrink(std::size_t size) {
    size_ = size;
    memory_.trim(size * sizeof(T));
  }

  void push_back(const T& item) {
    resize(size_ + 1);
    data()[size_ - 1] = item;
  }

  void append(std::span<const T> items) { append_bytes(std::as_bytes(items)); }

  void append_bytes(std::span<const std::byte> bytes) {
    const std::size_t before = size_;
    resize(before + bytes.size() / sizeof(T));
    if (!bytes.empty()) std::memcpy(static_cast<void*>(data() + before), bytes.data(), bytes.size());
  }

 private:
  Remappable memory_;
  std::size_t size_ = 0;
};

/// Has all threads fault in the pages of fresh memory. It is only advice.
void touch_on_threads(void* memory, std::size_t bytes);

/// `items.resize(size)`, without leaving the page faults to one thread.
template <class T>
void resize_on_threads(std::vector<T>& items, std::size_t size) {
  items.reserve(size);
  touch_on_threads(items.data(), size * sizeof(T));
  items.resize(size);
}

}  // namespace byway
