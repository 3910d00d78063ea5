// An analyst's closures, single queries, batches and matrices.
#include <unistd.h>

#include "engine/parallel/interrupt.h"
#include "engine/studies/table.h"
#include "engine/studies/threads.h"
#include "jobs/library/place_list.h"
#include "jobs/library/supervised.h"
#include "jobs/library/translate_errors.h"

namespace byway {
namespace {

using library::Desk;
using library::PlaceList;
using library::Setting;

/// Fewer pairs than this are answered on the calling thread, as starting another would take longer.
constexpr std::size_t kFewPairs = 128;
constexpr std::size_t kMostPairsInStep = 1024;
constexpr std::size_t kCellsInMatrixBatch = std::size_t{1} << 20;

const Query& pose(const Setting& setting, Desk& desk, const Place& source, const Place& target,
                  const Analyst::Closed& closed) {
  Query& query = desk.queries.front();
  const Spot from = setting.locate(source).spot;
  query.set_ends(from, setting.locate(target).spot);
  setting.close_for(query, closed, desk.closed);
  return query;
}

Distance decode_one(const Setting& setting, const Place& source, const Place& target, const Analyst::Closed& closed) {
  Distance distance = kUnreachable;
  setting.closing->at_desk(
      [&](Desk& desk) { distance = desk.decoder->distance(pose(setting, desk, source, target, closed)); });
  return distance;
}

struct PairBatch {
  const Setting& setting;
  PlaceList sources;
  PlaceList targets;
  const std::vector<Analyst::Closed>& each;

  std::size_t size() const {
    const std::size_t count = sources.size() != 1                   ? sources.size()
                              : targets.size() != 1 || each.empty() ? targets.size()
                                                                    : each.size();
    if (targets.size() != 1 && targets.size() != count)
      throw QueryError("there are {} sources and {} targets; give as many of each, or one", count, targets.size());
    if (!each.empty() && each.size() != count)
      throw QueryError("there are {} pairs, and closures for each of {}", count, each.size());
    return count;
  }

  void answer(std::size_t first, std::span<double> results) const {
    std::vector<Spot> ends(2 * results.size());
    const std::span from = std::span(ends).first(results.size());
    const std::span to = std::span(ends).last(results.size());
    sources.find(first, from);
    targets.find(first, to);
    setting.closing->at_desk([&](Desk& desk) {
      for (Query& query : desk.queries) query.closures.clear();
      std::array<Distance, kQueriesTogether> distances{};
      for (std::size_t at = 0; at < results.size(); at += kQueriesTogether) {
        poll_interrupt();
        const std::size_t count = std::min(kQueriesTogether, results.size() - at);
        for (std::size_t i = 0; i < count; ++i) {
          desk.queries[i].set_ends(from[at + i], to[at + i]);
          if (!each.empty()) setting.close_for(desk.queries[i], each[first + at + i], desk.closed);
        }
        desk.decoder->distances(std::span(desk.queries).first(count), std::span(distances).first(count));
        std::ranges::transform(std::span(distances).first(count), &results[at], setting.basis->unit);
      }
    });
  }
};

/// The system would grant more memory than it has, and later end the process.
void require_room_for_matrix(std::size_t rows, std::size_t columns) {
  const double bytes = static_cast<double>(rows) * static_cast<double>(columns) * sizeof(double);
  if (bytes <= static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE))) return;
  throw Error("a matrix of {} by {} needs {:.0f} GB, more than this machine has; ask for fewer rows at a time", rows,
              columns, bytes / 1e9);
}

}  // namespace

Analyst::Analyst(std::shared_ptr<const State> state) : state_(std::move(state)) {}

Analyst::Analyst(const v1::Oracle& oracle)
    : state_(with_public_errors([&] {
        const std::shared_ptr<const LabelSet>& labels = oracle.state_->labels;
        return std::make_shared<const State>(
            State{{std::make_shared<library::Basis>(labels),
                   std::make_shared<library::Readers>(labels->catalog(), ReadingRules()),
                   std::make_shared<library::Closing>(*labels, ClosedSet())}});
      })) {}

Analyst Analyst::reading(const ReadingRules& rules) const {
  auto state = std::make_shared<State>(*state_);
  with_public_errors([&] { state->readers = std::make_shared<library::Readers>(state->catalog(), rules); });
  return Analyst(std::move(state));
}

Analyst Analyst::closing(const Disruption& more, const RunOptions& run) const {
  auto state = std::make_shared<State>(*state_);
  const auto close = [&] {
    io::ClosureFile file = state_->read(more);
    file.closed.add(state_->closing->closed);
    state->closing = std::make_shared<library::Closing>(state->labels(), std::move(file.closed));
    state->basis->note(std::move(file.notes));
  };
  if (more.inputs.empty()) {
    with_public_errors(close);
  } else {
    library::run_supervised(run, "closures", [&](int /*threads*/, Progress& /*progress*/) { close(); });
  }
  return Analyst(std::move(state));
}

double Analyst::distance(const Place& source, const Place& target, const Closed& closed) const {
  return with_public_errors([&] {
    state_->require_distances();
    return state_->basis->unit(decode_one(*state_, source, target, closed));
  });
}

bool Analyst::reaches(const Place& source, const Place& target, const Closed& closed) const {
  return with_public_errors([&] { return decode_one(*state_, source, target, closed) != kUnreachable; });
}

std::optional<Itinerary> Analyst::route(const Place& source, const Place& target, const Closed& closed) const {
  const Catalog& catalog = state_->catalog();
  std::optional<Itinerary> trip;
  const auto find = [&](Desk& desk) {
    state_->require_distances();
    const Query& query = pose(*state_, desk, source, target, closed);
    const Route route = desk.decoder->route(query);
    if (route.distance == kUnreachable) return;
    trip = {state_->basis->unit(route.distance)};
    for (const Vertex v : route.vertices) trip->vertices.push_back(catalog.name(v));
    if (!catalog.has_coordinates()) return;
    desk.closed.add(state_->closing->closed);
    desk.closed.normalize();
    for (const Position at : studies::route_line(catalog, query.from(), query.to(), route.vertices, desk.closed))
      trip->line.push_back({at.x, at.y});
  };
  with_public_errors([&] { state_->closing->at_desk(find); });
  return trip;
}

std::vector<double> Analyst::distances(const Places& sources, const Places& targets, const std::vector<Closed>& each,
                                       const RunOptions& run) const {
  std::vector<double> results;
  const auto answer = [&](int threads, Progress* progress) {
    state_->require_distances();
    const PairBatch batch{*state_, {*state_, sources, io::End::kSources}, {*state_, targets, io::End::kTargets}, each};
    results.resize(batch.size());
    if (progress == nullptr) return results.empty() ? void() : batch.answer(0, results);
    progress->expect(static_cast<double>(results.size()));
    const std::size_t step = std::clamp(results.size() / threads / 16, kQueriesTogether, kMostPairsInStep);
    studies::for_each_on_threads((results.size() + step - 1) / step, threads, [&](std::size_t i, int /*thread*/) {
      const std::size_t count = std::min(step, results.size() - i * step);
      batch.answer(i * step, std::span(results).subspan(i * step, count));
      progress->advance(static_cast<double>(count));
    });
  };
  const auto is_short = [](const Places& places) {
    return library::count_listed(places).value_or(SIZE_MAX) < kFewPairs;
  };
  if (is_short(sources) && is_short(targets) && each.empty()) {
    with_public_errors([&] { answer(1, nullptr); });
  } else {
    library::run_supervised(run, "distances", [&](int threads, Progress& progress) { answer(threads, &progress); });
  }
  return results;
}

DistanceMatrix Analyst::matrix(const Places& sources, const Places& targets, const RunOptions& run) const {
  DistanceMatrix matrix;
  library::run_supervised(run, "matrix", [&](int threads, Progress& progress) {
    state_->require_distances();
    const PlaceList starts(*state_, sources, io::End::kSources);
    const PlaceList ends(*state_, targets, io::End::kTargets);
    require_room_for_matrix(starts.size(), ends.size());
    const std::vector<Spot> from = starts.all(threads);
    const std::vector<Spot> to = ends.all(threads);
    matrix = {from.size(), to.size()};
    if (from.empty() || to.empty()) return;
    matrix.values.reserve(from.size() * to.size());
    progress.expect(static_cast<double>(from.size()));
    studies::DistanceTable table(*state_->closing->scenario, to, threads);
    const std::size_t step = std::max<std::size_t>(kCellsInMatrixBatch / to.size(), 16);
    std::vector<Distance> rows;
    for (std::size_t first = 0; first < from.size(); first += step) {
      const std::size_t count = std::min(step, from.size() - first);
      table.fill(std::span(from).subspan(first, count), rows);
      matrix.values.resize((first + count) * to.size());
      std::ranges::transform(rows, &matrix.values[first * to.size()], state_->basis->unit);
      progress.advance(static_cast<double>(count));
    }
  });
  return matrix;
}

std::vector<std::string> Analyst::take_notes() const {
  state_->basis->note(state_->readers->endpoints.take_remarks());
  return state_->basis->take_notes();
}

}  // namespace byway
