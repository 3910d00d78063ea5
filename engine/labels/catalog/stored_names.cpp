#include "engine/labels/catalog/stored_names.h"

#include <algorithm>

#include "engine/core/error.h"

namespace byway {
namespace {

template <class T>
std::vector<T> copy_of(const Array<T>& array) {
  const std::span<const T> items = array.all();
  return {items.begin(), items.end()};
}

}  // namespace

StoredNames::StoredNames(const ArraySet& arrays, const std::string& what)
    : count_(narrow<std::uint32_t>(arrays.integer(what + "_ids"))) {
  if (arrays.has("ids/" + what + "_number")) {
    kind_ = Names::Kind::kNumbers;
    numbers_ = arrays.get<std::int64_t>("ids/" + what + "_number");
  } else if (arrays.has("ids/" + what + "_text")) {
    kind_ = Names::Kind::kTexts;
    text_ends_ = arrays.get<std::uint64_t>("ids/" + what + "_text_end");
    text_ = arrays.get<char>("ids/" + what + "_text");
  } else {
    first_ = arrays.integer("first_" + what + "_id");
  }
}

std::optional<std::uint32_t> StoredNames::search(const UserId& id) const {
  if (kind_ == Names::Kind::kTexts) return find_sorted(count_, id.text, [&](std::uint32_t i) { return text_at(i); });
  return id.number ? find_sorted(count_, *id.number, [&](std::uint32_t i) { return numbers_[i]; }) : std::nullopt;
}

std::string_view StoredNames::text_at(std::uint32_t index) const {
  const std::span<const char> text = text_.slice(text_begin(index), text_ends_[index] - text_begin(index));
  return {text.data(), text.size()};
}

std::string StoredNames::name(std::uint32_t index) const {
  if (kind_ == Names::Kind::kTexts) return std::string(text_at(index));
  return std::to_string(kind_ == Names::Kind::kNumbers
                            ? numbers_[index]
                            : static_cast<std::int64_t>(static_cast<std::uint64_t>(first_) + index));
}

std::string StoredNames::spelling(const UserId& id) const {
  return are_numbers() && id.number ? std::to_string(*id.number) : std::string(id.text);
}

void StoredNames::add_pieces(std::uint32_t index, Pieces& pieces) const {
  if (kind_ == Names::Kind::kNumbers) pieces.add(numbers_, index, 1);
  if (kind_ != Names::Kind::kTexts) return;
  pieces.add(text_ends_, index == 0 ? 0 : index - 1, index == 0 ? 1 : 2);
  pieces.add(text_, text_begin(index), text_at(index).size());
}

Names StoredNames::load() const {
  Names names{kind_, count_, first_, copy_of(numbers_), copy_of(text_ends_), copy_of(text_)};
  const bool is_whole = kind_ == Names::Kind::kRange || names.numbers.size() + names.text_ends.size() == count_;
  if (!is_whole || !std::ranges::is_sorted(names.text_ends) ||
      (!names.text_ends.empty() && names.text_ends.back() > names.text.size())) {
    throw DamagedLabels("the labels are damaged: their ids are incomplete");
  }
  return names;
}

}  // namespace byway
