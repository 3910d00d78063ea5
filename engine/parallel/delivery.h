// All-to-all exchanges of plain items. They go in rounds, so that the buffers stay small however many the items and
// the ranks are. Each round takes stripes from all over a rank's items; else items in sorted order would have all
// ranks send to one at a time.
#pragma once

#include <numeric>

#include "engine/core/random.h"
#include "engine/parallel/growing_array.h"
#include "engine/parallel/index_loops.h"
#include "engine/parallel/team.h"

namespace byway {

/// What a rank sends in one round, to all others together.
inline constexpr std::size_t kRoundBytes = std::size_t{1} << 19;

/// Tells whose `Team::share_of(count)` holds an index.
class Owners {
 public:
  Owners(std::uint64_t count, const Team& team)
      : short_run_(count / team.size()), long_runs_(count % team.size()), long_end_(long_runs_ * (short_run_ + 1)) {}

  int operator()(std::uint64_t index) const {
    return static_cast<int>(index < long_end_ ? index / (short_run_ + 1) : (index - long_runs_) / short_run_);
  }

 private:
  std::uint64_t short_run_;
  std::uint64_t long_runs_;
  std::uint64_t long_end_;
};

namespace delivery {

inline constexpr std::size_t kStripeItems = 32;

inline std::uint64_t count_rounds(const Team& team, std::size_t bytes, std::size_t round_bytes) {
  return (team.max(bytes) + round_bytes - 1) / round_bytes;
}

/// One round's items, in the order of their ranks.
template <class T>
class Postbag {
 public:
  template <class OwnerOf>
  std::vector<Bytes> send(const Team& team, std::span<const T> items, const OwnerOf& owner_of) {
    places_.resize(items.size());
    for_each_index(items.size(), [&](std::size_t i) { places_[i] = owner_of(items[i]); });
    std::vector<std::uint32_t> next(team.size() + 1);
    for (const std::uint32_t owner : places_) ++next[owner + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    sorted_.resize(items.size());
    std::vector<std::span<const std::byte>> outgoing(team.size());
    for (int rank = 0; rank < team.size(); ++rank) {
      outgoing[rank] = std::as_bytes(std::span(sorted_.data() + next[rank], next[rank + 1] - next[rank]));
    }
    for (std::size_t i = 0; i < items.size(); ++i) sorted_[places_[i] = next[places_[i]]++] = items[i];
    return team.exchange(std::span(std::as_const(outgoing)));
  }

  /// Of item `i` among all that were last sent.
  std::size_t place(std::size_t i) const { return places_[i]; }

 private:
  std::vector<std::uint32_t> places_;
  GrowingArray<T> sorted_;
};

/// Calls `round(indexes, items)` equally often on all ranks, so that each index below `count` comes up once.
template <class ItemAt, class Round>
void in_rounds(const Team& team, std::size_t count, const ItemAt& item_at, std::size_t round_bytes,
               const Round& round) {
  using Item = std::invoke_result_t<ItemAt, std::size_t>;
  const std::uint64_t rounds = count_rounds(team, count * (sizeof(Item) + sizeof(std::size_t)), round_bytes);
  std::vector<std::size_t> indexes;
  GrowingArray<Item> items;
  for (std::uint64_t number = 0; number < rounds; ++number) {
    indexes.clear();
    for (std::size_t stripe = number * kStripeItems; stripe < count; stripe += rounds * kStripeItems) {
      for (std::size_t i = stripe; i < std::min(count, stripe + kStripeItems); ++i) indexes.push_back(i);
    }
    items.resize(indexes.size());
    for_each_index(indexes.size(), [&](std::size_t i) { items[i] = item_at(indexes[i]); });
    round(indexes, std::span<const Item>(items));
  }
}

}  // namespace delivery

/// Collective: returns the items of all ranks for which `owner_of` is this rank, in no particular order. The memory of
/// those sent is freed as the others arrive.
template <class T, class OwnerOf>
GrowingArray<T> send_to_owners(const Team& team, GrowingArray<T> items, const OwnerOf& owner_of,
                               std::size_t round_bytes = kRoundBytes) {
  using delivery::kStripeItems;
  if (team.size() == 1) return items;
  GrowingArray<T> received;
  delivery::Postbag<T> bag;
  Random random(team.rank());
  for (std::uint64_t left = delivery::count_rounds(team, items.size() * sizeof(T), round_bytes); left > 0; --left) {
    const std::size_t kept = items.size() - items.size() / left;
    for (std::size_t end = items.size(); kept > 0 && end >= kept + kStripeItems; end -= kStripeItems) {
      T* const last = items.data() + end - kStripeItems;
      const std::size_t stripes_back = random.below(end / kStripeItems);
      if (stripes_back > 0) std::swap_ranges(last, last + kStripeItems, last - stripes_back * kStripeItems);
    }
    const std::vector<Bytes> incoming = bag.send(team, std::span<const T>(items).subspan(kept), owner_of);
    items.shrink(kept);
    for (const Bytes& bytes : incoming) received.append_bytes(bytes);
  }
  return received;
}

/// Collective: for each i below `count`, has the rank `owner_of(question)` work out `answer(question)` to
/// `question_at(i)`, and calls `accept(i, answer)` here. All four are called from several threads at once.
template <class QuestionAt, class OwnerOf, class AnswerTo, class Accept>
void ask_owners(const Team& team, std::size_t count, const QuestionAt& question_at, const OwnerOf& owner_of,
                const AnswerTo& answer, const Accept& accept, std::size_t round_bytes = kRoundBytes) {
  using Question = std::invoke_result_t<QuestionAt, std::size_t>;
  using Answer = std::invoke_result_t<AnswerTo, Question>;
  if (team.size() == 1) return for_each_index(count, [&](std::size_t i) { accept(i, answer(question_at(i))); });
  delivery::Postbag<Question> bag;
  GrowingArray<Question> asked;
  GrowingArray<Answer> answers;
  const auto round = [&](const std::vector<std::size_t>& indexes, std::span<const Question> questions) {
    const std::vector<Bytes> incoming = bag.send(team, questions, owner_of);
    asked.resize(0);
    for (const Bytes& bytes : incoming) asked.append_bytes(bytes);
    answers.resize(asked.size());
    for_each_index(asked.size(), [&](std::size_t i) { answers[i] = answer(asked[i]); });

    std::vector<std::span<const std::byte>> replies;
    replies.reserve(incoming.size());
    const Answer* next = answers.data();
    for (const Bytes& bytes : incoming) {
      replies.push_back(std::as_bytes(std::span(next, bytes.size() / sizeof(Question))));
      next += bytes.size() / sizeof(Question);
    }
    const std::vector<Bytes> replied = team.exchange(std::span(std::as_const(replies)));
    answers.resize(0);
    for (const Bytes& bytes : replied) answers.append_bytes(bytes);
    for_each_index(indexes.size(), [&](std::size_t i) { accept(indexes[i], answers[bag.place(i)]); });
  };
  delivery::in_rounds(team, count, question_at, round_bytes, round);
}

}  // namespace byway
