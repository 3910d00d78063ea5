#include "io/readers/ids/text_ids.h"

#include "engine/core/error.h"
#include "io/readers/ids/numeric_ids.h"

namespace byway::io {
namespace {

using TextSize = std::uint32_t;

void pack_text(Bytes& message, std::string_view text) {
  const auto size = narrow<TextSize>(text.size());
  for (const auto part : {std::as_bytes(std::span(&size, std::size_t{1})), std::as_bytes(std::span(text))}) {
    message.insert(message.end(), part.begin(), part.end());
  }
}

/// The texts that the ranks sent here, in their order.
struct ReceivedTexts {
  std::vector<Bytes> messages;
  std::vector<std::string_view> texts;
  std::vector<std::size_t> starts{0};  ///< Of each rank's.

  explicit ReceivedTexts(std::vector<Bytes> incoming) : messages(std::move(incoming)) {
    for (const Bytes& message : messages) {
      for (std::size_t at = 0; at < message.size(); at += texts.back().size()) {
        TextSize size = 0;
        std::memcpy(&size, &message[at], sizeof size);
        at += sizeof size;
        texts.emplace_back(reinterpret_cast<const char*>(message.data() + at), size);
      }
      starts.push_back(texts.size());
    }
  }
};

template <class OwnerAt>
ReceivedTexts send_texts(const Team& team, std::span<const std::string_view> texts, const OwnerAt& owner_at) {
  std::vector<Bytes> outgoing(team.size());
  for (std::size_t i = 0; i < texts.size(); ++i) pack_text(outgoing[owner_at(i)], texts[i]);
  return ReceivedTexts(team.size() == 1 ? std::move(outgoing) : team.exchange(outgoing));
}

}  // namespace

std::vector<std::string_view> texts_of(const Names& run) {
  std::vector<std::string_view> texts(run.count);
  for_each_index(run.count, [&](std::size_t i) {
    texts[i] = {run.text.data() + (i == 0 ? 0 : run.text_ends[i - 1]), run.text.data() + run.text_ends[i]};
  });
  return texts;
}

std::vector<std::string> gather_texts(const Team& team, std::span<const std::string_view> mine) {
  Bytes message;
  for (const std::string_view text : mine) pack_text(message, text);
  const ReceivedTexts all(team.all_gather_bytes(message));
  return {all.texts.begin(), all.texts.end()};
}

Names distinct_texts(const Team& team, std::span<const std::string_view> ids) {
  std::vector<std::string_view> samples;
  for (const std::size_t place : places_to_sample(team, ids.size())) samples.push_back(ids[place]);
  const auto borders = Borders<std::string>::between(gather_texts(team, samples), team);
  ReceivedTexts sorted = send_texts(team, ids, [&](std::size_t i) { return borders(ids[i]); });
  sort_distinct_on_threads(sorted.texts);

  const PrefixSum place = sum_before(team, sorted.texts.size());
  const Owners owners(narrow<std::uint32_t>(place.total), team);
  if (team.size() > 1) sorted = send_texts(team, sorted.texts, [&](std::size_t i) { return owners(place.before + i); });
  Names run{.kind = Names::Kind::kTexts, .count = static_cast<std::uint32_t>(sorted.texts.size())};
  run.text_ends.reserve(run.count);
  for (const std::string_view text : sorted.texts) {
    run.text.insert(run.text.end(), text.begin(), text.end());
    run.text_ends.push_back(run.text.size());
  }
  return run;
}

std::vector<std::uint32_t> find_texts(const Team& team, const Names& run, std::span<const std::string_view> ids) {
  const std::vector<std::string_view> held = texts_of(run);
  const Borders<std::string> borders(
      gather_texts(team, std::span(held).first(team.rank() > 0 && !held.empty() ? 1 : 0)));
  std::vector<int> owners(ids.size());
  for_each_index(ids.size(), [&](std::size_t i) { owners[i] = borders(ids[i]); });
  const ReceivedTexts asked = send_texts(team, ids, [&](std::size_t i) { return owners[i]; });

  const auto first = static_cast<std::uint32_t>(sum_before(team, run.count).before);
  std::vector<std::uint32_t> answers(asked.texts.size());
  for_each_index(answers.size(), [&](std::size_t i) {
    const auto place = find_sorted(run.count, asked.texts[i], [&](std::uint32_t at) { return held[at]; });
    answers[i] = place ? first + *place : kNoSuchId;
  });
  std::vector<std::span<const std::byte>> replies(team.size());
  for (int rank = 0; rank < team.size(); ++rank) {
    replies[rank] = std::as_bytes(std::span(answers).first(asked.starts[rank + 1]).subspan(asked.starts[rank]));
  }
  const std::vector<Bytes> replied = team.exchange(std::span(std::as_const(replies)));
  std::vector<std::size_t> taken(team.size());
  std::vector<std::uint32_t> indexes(ids.size());
  for (std::size_t i = 0; i < ids.size(); ++i) {
    std::memcpy(&indexes[i], &replied[owners[i]][sizeof(std::uint32_t) * taken[owners[i]]++], sizeof(std::uint32_t));
  }
  return indexes;
}

std::vector<std::string> names_at(const Team& team, const Names& run, const std::vector<std::uint32_t>& indexes) {
  const PrefixSum place = sum_before(team, run.count);
  const std::vector<Bytes> asked = team.all_gather_bytes(std::as_bytes(std::span(indexes)));
  std::vector<Bytes> replies(team.size());
  for (int rank = 0; rank < team.size(); ++rank) {
    for (const std::uint32_t index : from_bytes<std::uint32_t>(asked[rank])) {
      const std::uint64_t here = index - place.before;
      if (here < run.count) pack_text(replies[rank], run.name(static_cast<std::uint32_t>(here)));
    }
  }
  ReceivedTexts replied(team.exchange(replies));
  const Owners owners(place.total, team);
  std::vector<std::string> names;
  names.reserve(indexes.size());
  for (const std::uint32_t index : indexes) names.emplace_back(replied.texts[replied.starts[owners(index)]++]);
  return names;
}

}  // namespace byway::io
