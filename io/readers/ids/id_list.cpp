#include "io/readers/ids/id_list.h"

#include "io/readers/ids/numeric_ids.h"
#include "io/readers/ids/text_ids.h"

namespace byway::io {

std::optional<std::int64_t> IdList::number_at(std::size_t i) const {
  return holds_texts() ? parse_numeric_id(texts_.id(static_cast<std::uint32_t>(keys_[i]))) : keys_[i];
}

void IdList::turn_to_texts() {
  if (holds_texts()) return;
  for (std::int64_t& key : keys_) key = texts_.insert(std::to_string(key));
}

void IdList::add(std::string_view id) {
  if (!holds_texts()) {
    if (const auto number = parse_numeric_id(id)) return keys_.push_back(*number);
    turn_to_texts();
  }
  keys_.push_back(texts_.insert(id));
}

void IdList::take_as_texts(IdList& later) {
  turn_to_texts();
  later.turn_to_texts();
  std::vector<std::uint32_t> here(later.texts_.size());
  for (std::uint32_t index = 0; index < here.size(); ++index) here[index] = texts_.insert(later.texts_.id(index));
  for (const std::int64_t key : later.keys_) keys_.push_back(here[key]);
  later.texts_ = TextIndex();
  later.keys_.resize(0);
}

void IdList::keep_if(const std::function<bool(std::size_t)>& is_kept) {
  IdList kept;
  for (std::size_t i = 0; i < size(); ++i) {
    if (!is_kept(i)) continue;
    if (holds_texts()) {
      kept.add(texts_.id(static_cast<std::uint32_t>(keys_[i])));
    } else {
      kept.add_number(keys_[i]);
    }
  }
  *this = std::move(kept);
}

std::vector<std::string_view> IdList::distinct_here() {
  turn_to_texts();
  std::vector<std::string_view> ids(texts_.size());
  for (std::uint32_t index = 0; index < ids.size(); ++index) ids[index] = texts_.id(index);
  return ids;
}

Names IdList::distinct(const Team& team) {
  return team.max(holds_texts() ? 1 : 0) > 0 ? distinct_texts(team, distinct_here()) : distinct_numbers(team, keys_);
}

GrowingArray<std::int64_t> IdList::find_in(const Team& team, const Names& run) && {
  if (run.kind == Names::Kind::kTexts) {
    const std::vector<std::uint32_t> indexes = find_texts(team, run, distinct_here());
    for_each_index(size(), [&](std::size_t i) { keys_[i] = indexes[keys_[i]]; });
  } else {
    std::vector<std::size_t> no_numbers;
    for (std::size_t i = 0; holds_texts() && i < size(); ++i) {
      const auto number = number_at(i);
      if (!number) no_numbers.push_back(i);
      keys_[i] = number.value_or(0);
    }
    NumberFinder(team, run).replace_by_indexes(keys_);
    for (const std::size_t i : no_numbers) keys_[i] = kNoSuchId;
  }
  texts_ = TextIndex();
  return std::move(keys_);
}

}  // namespace byway::io
