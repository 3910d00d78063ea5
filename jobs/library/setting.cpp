#include "jobs/library/setting.h"

#include "io/query/terms.h"
#include "io/query/unknown_ids.h"
#include "jobs/library/memory_table.h"

namespace byway::library {

void Basis::note(std::vector<std::string> notes) {
  // A caller need never take them.
  constexpr std::size_t kMostNotes = 1000;
  if (notes.empty()) return;
  const std::scoped_lock hold(lock_);
  std::ranges::move(notes, std::back_inserter(notes_));
  if (notes_.size() > kMostNotes) notes_.erase(notes_.begin(), notes_.end() - kMostNotes);
}

std::vector<std::string> Basis::take_notes() {
  const std::scoped_lock hold(lock_);
  return std::exchange(notes_, {});
}

Readers::Readers(const Catalog& catalog, const ReadingRules& given)
    : rules(given),
      closures(catalog, {.by = given.close_by,
                         .layer = given.closed_layer,
                         .skip_unknown = given.skip_unknown,
                         .spare = given.spare,
                         .depth_closes = given.depth_closes,
                         .depth_slows = given.depth_slows,
                         .reach = given.reach}),
      endpoints(catalog, {given.snap_radius, given.snap_scraps}) {
  if (given.snap_radius && !(std::isfinite(*given.snap_radius) && *given.snap_radius > 0))
    throw UsageError("--snap-radius must be a number above 0");
}

std::unique_ptr<Desk> Closing::take() const {
  std::unique_lock hold(lock_);
  if (idle_.empty()) {
    hold.unlock();
    return std::make_unique<Desk>(Desk{scenario->decoder()});
  }
  std::unique_ptr<Desk> desk = std::move(idle_.back());
  idle_.pop_back();
  return desk;
}

void Closing::put_back(std::unique_ptr<Desk> desk) const {
  const std::scoped_lock hold(lock_);
  idle_.push_back(std::move(desk));
}

void Setting::require_distances() const {
  if (labels().traits().connectivity_only) throw QueryError("connectivity labels hold no distances or routes");
}

io::PlaceOptions Setting::place_options() const {
  const ReadingRules& rules = readers->rules;
  return {.skip_unknown = rules.skip_unknown,
          .use_ids = rules.use_ids,
          .snap = {rules.snap_radius, rules.snap_scraps},
          .avoided = rules.snap_open ? &closing->closed : nullptr,
          .skip_off_map = rules.skip_off_map,
          .off_map_flag = "--skip-off-map"};
}

io::Location Setting::locate(const Place& place) const {
  if (const auto* number = std::get_if<std::int64_t>(&place)) return {basis->vertices.find(*number)};
  const ClosedSet nothing;
  const ClosedSet& avoided = readers->rules.snap_open ? closing->closed : nothing;
  if (const auto* word = std::get_if<std::string>(&place))
    return readers->endpoints.locate(io::parse_id(*word), avoided);
  const auto [x, y] = std::get<Coordinate>(place);
  if (!std::isfinite(x) || !std::isfinite(y)) throw QueryError("({}, {}) is no point", x, y);
  return readers->endpoints.locate(Position{x, y}, avoided);
}

void Setting::close_for(Query& query, std::span<const std::string> terms, ClosedSet& closed) const {
  closed.clear();
  if (terms.empty()) return query.closures.clear();
  io::UnknownIds unknown(readers->rules.skip_unknown);
  for (const std::string& term : terms) readers->closures.add(io::parse_closure(term, catalog()), closed, unknown);
  labels().resolve(closed, closing->closed, query.closures);
}

io::ClosureFile Setting::read(const Disruption& disruption) const {
  const io::ClosureReader& reader = readers->closures;
  io::ClosureFile all = reader.read_terms(disruption.terms);
  for (const Input& input : disruption.inputs) {
    if (const auto* path = std::get_if<std::filesystem::path>(&input)) {
      all.add(reader.read_file(*path));
    } else {
      MemoryTable table("the closures", std::get<DataTable>(input));
      all.add(reader.read_table(table));
    }
  }
  return all;
}

}  // namespace byway::library
