// Numbers that count different things are different types, so that one cannot be passed for another. Each compiles
// to a bare 32-bit integer.
#pragma once

#include <compare>
#include <cstdint>
#include <vector>

namespace byway {

/// A position in the numbering that `Tag` names. Like a pointer, it takes an offset, and two have a difference.
template <class Tag>
struct Numbered {
  std::uint32_t value = 0;

  constexpr Numbered() = default;
  constexpr explicit Numbered(std::uint32_t number) : value(number) {}
  constexpr explicit operator std::uint32_t() const { return value; }

  constexpr Numbered operator+(std::uint32_t offset) const { return Numbered(value + offset); }
  constexpr std::uint32_t operator-(Numbered other) const { return value - other.value; }
  auto operator<=>(const Numbered&) const = default;
};

/// A vector that only one numbering can index.
template <class Number, class T>
struct IndexedBy : std::vector<T> {
  using std::vector<T>::vector;

  T& operator[](Number number) { return this->data()[number.value]; }
  const T& operator[](Number number) const { return this->data()[number.value]; }
};

}  // namespace byway
