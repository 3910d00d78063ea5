#include "io/readers/repeated_ids.h"

#include "engine/parallel/counting_sort.h"
#include "engine/parallel/delivery.h"
#include "io/readers/arc_list.h"
#include "io/readers/ids/text_ids.h"

namespace byway::io {

RepeatedIds::RepeatedIds(const Team& team, GrowingArray<KeptRow>& rows, const Names& ids)
    : team_(team), rows_(rows), ids_(ids) {
  const PrefixSum place = sum_before(team, ids.count);
  const Owners owners(place.total, team);
  rows = send_to_owners(team, std::move(rows), [&](const KeptRow& row) { return owners(row.id); });
  order_.resize(rows.size());
  starts_ = counting_sort(
      rows.size(), ids.count, [&](std::size_t i) { return rows[i].id - place.before; },
      [&](std::size_t i, std::uint32_t at) { order_[at] = static_cast<std::uint32_t>(i); });
  for_each_index(ids.count, [&](std::size_t id) {
    std::sort(order_.data() + starts_[id], order_.data() + starts_[id + 1],
              [&](std::uint32_t a, std::uint32_t b) { return rows[a].number < rows[b].number; });
  });
}

template <class Visit>
void RepeatedIds::for_each_misfit(std::size_t id, const Visit& visit) const {
  const KeptRow& first = rows_[order_[starts_[id]]];
  bool has_forward = first.has_forward;
  bool has_backward = first.has_backward;
  for (std::uint32_t at = starts_[id] + 1; at < starts_[id + 1]; ++at) {
    const KeptRow& row = rows_[order_[at]];
    const bool aligned = row.from == first.from && row.to == first.to;
    const bool opposed = row.from == first.to && row.to == first.from;
    const bool forward = aligned ? row.has_forward : row.has_backward;
    const bool backward = aligned ? row.has_backward : row.has_forward;
    if (aligned == opposed || (forward && has_forward) || (backward && has_backward)) visit(row, first);
    has_forward |= forward;
    has_backward |= backward;
  }
}

std::uint64_t RepeatedIds::count_misfits() const {
  return team_.sum(sum_over_indexes(ids_.count, [&](std::size_t id) {
    std::uint64_t misfits = 0;
    for_each_misfit(id, [&](const KeptRow&, const KeptRow&) { ++misfits; });
    return misfits;
  }));
}

std::vector<Witness> RepeatedIds::describe_misfits(const Names& vertices) const {
  // Each has the number of the misfit, and the rest from the first row with its id.
  std::vector<KeptRow> earliest;
  const auto keep_few = [&] {
    std::ranges::sort(earliest, {}, &KeptRow::number);
    earliest.resize(std::min(earliest.size(), BadRows::kMostShown));
  };
  for (std::size_t id = 0; id < ids_.count; ++id) {
    for_each_misfit(id, [&](const KeptRow& row, const KeptRow& first) {
      earliest.emplace_back(first).number = row.number;
      keep_few();
    });
  }
  earliest = team_.all_gather(earliest);
  keep_few();

  std::vector<Witness> misfits;
  for (const KeptRow& row : earliest) {
    const std::string id = names_at(team_, ids_, {row.id}).front();
    const std::vector<std::string> ends = names_at(team_, vertices, {row.from, row.to});
    misfits.push_back({fmt::format("the id {} already names the edge from {} to {}; an id may repeat only for the way "
                                   "back, and --id-column none numbers the rows instead",
                                   cite(id), cite(ends[0]), cite(ends[1])),
                       row.number});
  }
  return misfits;
}

void RepeatedIds::keep_lightest() {
  for_each_index(ids_.count, [&](std::size_t id) {
    std::optional<Decimal> lightest;
    const auto weigh = [&](const Decimal& weight) {
      lightest = *ArcList::lighter(lightest ? &*lightest : nullptr, &weight);
    };
    for (std::uint32_t at = starts_[id]; at < starts_[id + 1]; ++at) {
      KeptRow& row = rows_[order_[at]];
      if (row.has_forward) weigh(row.forward());
      if (row.has_backward) weigh(row.backward());
      row.has_forward = row.has_backward = false;
    }
    rows_[order_[starts_[id]]].set_forward(lightest);
  });
}

}  // namespace byway::io
