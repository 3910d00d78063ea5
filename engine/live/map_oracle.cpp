#include "engine/live/map_oracle.h"

#include <fmt/format.h>
#include <tbb/task_arena.h>

#include <chrono>

#include "engine/live/carry_rules.h"

namespace byway::live {
namespace {

/// Preparing closures costs as much as several queries, so it waits until the updates pause for this many.
constexpr unsigned kQueriesBeforePreparing = 8;

}  // namespace

/// The next basis, while its labels are built.
struct MapOracle::Successor {
  MapBasis basis;
  Network network;
  std::optional<Driving> driving;
  std::atomic<bool> is_cancelled = false;
  std::future<std::shared_ptr<const LabelSet>> labels;  ///< Last, so that it is joined first.

  ~Successor() { is_cancelled = true; }
};

MapOracle::MapOracle(std::shared_ptr<const LabelSet> labels, const Roads& roads, Recipe recipe, RebuildOptions options)
    : first_(std::move(labels)),
      roads_(roads),
      recipe_(recipe),
      options_(options),
      serving_(first_),
      decoder_(first_->labels().decoder()) {}

MapOracle::~MapOracle() = default;

void MapOracle::update(std::span<const Link> links) {
  session_.reset();
  for (const Link link : links) {
    Lanes lanes = roads_.lanes(link);
    if (successor_) successor_->basis.note(link, lanes);
    serving_.note(link, std::move(lanes));
  }
  updates_ += links.empty() ? 0 : 1;
  swap_if_built();
  const bool is_building = successor_ && successor_->labels.valid();
  if (options_.after_updates > 0 && updates_ >= options_.after_updates && !is_building) start_successor();
}

Distance MapOracle::distance(const Spot& source, const Spot& target, const Closed& closed) {
  swap_if_built();
  // A run of updates thus costs one build, which starts at the first query that needs it.
  const bool has_labels = serving_.covers();
  if (!has_labels && !(successor_ && successor_->basis.covers())) start_successor();
  std::optional<Query> query = (has_labels ? serving_ : successor_->basis).query(source, target, roads_, closed);
  if (!query) return source == target && std::ranges::count(closed.vertices, source.vertex) == 0 ? 0 : kUnreachable;
  return has_labels ? ask_labels(std::move(*query)) : search(std::move(*query));
}

void MapOracle::start_successor() {
  if (successor_) successor_->is_cancelled = true;
  if (!rules_) {
    const Catalog& catalog = first_->catalog();
    rules_ = renumbered_rules(catalog.network().rules, [&](Vertex v) { return catalog.vertex_of_index(IdIndex(v)); });
  }
  MapBasis basis = (successor_ ? successor_->basis : serving_).successor(options_.after_updates == 0);
  Network network{.graph = basis.graph(), .rules = *rules_};
  successor_.reset();
  successor_.reset(new Successor{std::move(basis), std::move(network)});
  updates_ = 0;
  successor_->labels = std::async(std::launch::async, [this, &next = *successor_] {
    return tbb::task_arena(options_.threads).execute([&] {
      Network numbered = Network::from_graph(next.network.graph);
      numbered.rules = next.network.rules;
      return std::make_shared<const LabelSet>(recipe_.build(std::move(numbered), next.is_cancelled));
    });
  });
}

void MapOracle::swap_if_built() {
  if (!successor_ || !successor_->labels.valid() ||
      successor_->labels.wait_for(std::chrono::seconds(0)) != std::future_status::ready) {
    return;
  }
  std::shared_ptr<const LabelSet> labels;
  try {
    labels = successor_->labels.get();
  } catch (const std::exception& failure) {
    if (!std::exchange(has_failed_, true))
      remarks_.push_back(fmt::format("a rebuild failed; answers stay right, but may get slower: {}", failure.what()));
    return;
  }
  has_failed_ = false;
  successor_->basis.adopt(std::move(labels));
  session_.reset();
  decoder_ = successor_->basis.labels()->labels().decoder();
  serving_ = std::move(successor_->basis);
  successor_.reset();
  ++counts_.swaps;
}

Distance MapOracle::ask_labels(Query query) {
  if (!session_) session_.emplace(Session{serving_.closures()});
  Session& session = *session_;
  if (!session.decoder && !session.closures.empty() && ++session.queries > kQueriesBeforePreparing) {
    session.scenario = serving_.labels()->labels().prepare(session.closures);
    session.decoder = session.scenario->decoder();
  }
  if (session.decoder) return session.decoder->distance(query);
  if (!session.closures.empty()) query.closures.add(session.closures);
  return decoder_->distance(query);
}

Distance MapOracle::search(Query query) {
  ++counts_.graph_searches;
  std::optional<Driving>& driving = successor_->driving;
  if (!driving) driving.emplace(successor_->network);
  query.closures.add(successor_->basis.closures());
  return driving->distance(query.from(), query.to(), query.closures);
}

}  // namespace byway::live
