#include "io/query/unknown_ids.h"

#include "io/text/words.h"

namespace byway::io {

/// In two steps, so that a slow-down which is too large is never skipped.
void UnknownIds::slow(const Catalog& catalog, const ClosureName& name, ClosedSet& closed) {
  if (name.kind == ClosureName::Kind::kVertex) return closed.add(catalog, name);
  ClosedSet named;
  close(catalog, {name.kind, name.first, name.second}, named);
  for (const StoredArc arc : named.arcs) closed.add(catalog, arc, name.slow_down);
}

bool UnknownIds::skip(const Catalog& catalog, const ClosureName& name) {
  using Kind = ClosureName::Kind;
  const bool is_link = name.kind == Kind::kRoad || name.kind == Kind::kArc;
  if (name.kind == Kind::kPoint) return false;
  if (catalog.is_part() || name.first.text.empty() || (name.kind == Kind::kWay && !catalog.has_ways())) return false;
  const bool has_word = !name.first.number || (is_link && !name.second.number);
  if (has_word && name.kind != Kind::kEdge) {
    const auto is_number = [&](std::uint32_t index) {
      return parse_numeric_id(catalog.name(catalog.vertex_of_index(byway::IdIndex(index))));
    };
    if (is_number(0) && is_number(catalog.vertex_count() - 1)) return false;
  }
  if (++count_ <= BadRows::kMostShown) {
    first_ids_ += count_ == 1 ? "" : ", ";
    first_ids_ +=
        cite(is_link ? fmt::format("{}:{}", name.first.text, name.second.text) : std::string(name.first.text));
  }
  return skips_;
}

std::optional<Vertex> UnknownIds::vertex(const Catalog& catalog, const UserId& id) {
  if (!catalog.has_vertex(id) && skip(catalog, {ClosureName::Kind::kVertex, id})) return std::nullopt;
  return catalog.vertex(id);
}

void UnknownIds::for_each_row(Table& table, const std::function<void()>& use) const {
  try {
    table.for_each_row(use);
  } catch (const DamagedLabels&) {
    throw;
  } catch (const Error& error) {
    if (skips_ || count_ == 0) throw;
    throw Error("{}\n  --skip-unknown counts and skips the ids that the network lacks", error.what());
  }
}

void UnknownIds::add_note(std::vector<std::string>& notes, const std::string& file) const {
  if (skipped() == 0) return;
  notes.push_back(fmt::format("unknown ids skipped in {}: {} ({}{})", file, count_, first_ids_,
                              count_ > BadRows::kMostShown ? " and more" : ""));
}

}  // namespace byway::io
