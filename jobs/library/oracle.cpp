#include <cmath>

#include "io/query/closure_reader.h"
#include "io/query/endpoints.h"
#include "io/query/terms.h"
#include "io/store/parts.h"
#include "jobs/library/opened.h"
#include "jobs/library/translate_errors.h"

namespace byway {
namespace {

/// What the copies of one querier share.
struct Prepared {
  std::shared_ptr<const LabelSet> labels;
  io::Endpoints endpoints;
  io::ClosureReader reader;
  ClosedSet closed;
  std::unique_ptr<Scenario> scenario;

  Prepared(std::shared_ptr<const LabelSet> opened, const Querier::Closed& terms)
      : labels(std::move(opened)),
        endpoints(labels->catalog()),
        reader(labels->catalog()),
        closed(reader.read_terms(terms).closed),
        scenario(labels->prepare(closed)) {}
};

}  // namespace

Oracle::State::State(std::span<const std::filesystem::path> paths, bool preload)
    : labels(with_public_errors([&] { return io::open_labels(paths, preload); })) {}

Oracle::Oracle(std::shared_ptr<const State> state) : state_(std::move(state)) {}

Oracle::Oracle(const std::filesystem::path& labels, bool preload)
    : state_(std::make_shared<State>(std::span(&labels, 1), preload)) {}

Oracle Oracle::from_parts(const std::vector<std::filesystem::path>& parts) {
  if (parts.empty()) throw Failure("there are no parts to join");
  return Oracle(std::make_shared<const State>(parts, false));
}

std::string Oracle::scheme() const { return std::string(state_->labels->traits().name); }

std::string Oracle::digest() const { return io::build_digest(state_->labels->arrays()); }

std::uint64_t Oracle::vertex_count() const { return state_->labels->catalog().vertex_count(); }

int Oracle::decimals() const { return state_->labels->catalog().units().weight_decimals; }

DataTable::Axes Oracle::axes() const {
  const Catalog& catalog = state_->labels->catalog();
  if (!catalog.has_coordinates()) return DataTable::Axes::kUndeclared;
  return catalog.units().geographic ? DataTable::Axes::kDegrees : DataTable::Axes::kPlane;
}

bool Oracle::is_undirected() const { return state_->property("read_undirected") == "1"; }

bool Oracle::has_keys() const { return state_->property(library::kHasKeys).has_value(); }

bool Oracle::has_integer_ids() const {
  return !state_->property(library::kHasTextIds) &&
         with_public_errors([&] { return StoredNames(state_->labels->arrays(), "vertex").are_numbers(); });
}

bool Oracle::has_vertex(std::string_view id) const {
  return with_public_errors([&] { return state_->labels->catalog().has_vertex(io::parse_id(id)); });
}

std::vector<std::string> Oracle::vertices() const {
  return with_public_errors([&] {
    const Catalog& catalog = state_->labels->catalog();
    if (catalog.is_part()) throw Error("listing the vertices needs a whole label file");
    std::vector<std::string> ids(catalog.vertex_count());
    for (Vertex i = 0; i < ids.size(); ++i) ids[i] = catalog.name(catalog.vertex_of_index(IdIndex(i)));
    return ids;
  });
}

std::optional<std::string> Oracle::attribute(const std::string& name) const {
  return state_->property(library::kAttributePrefix + name);
}

double Length::value() const { return static_cast<double>(scaled) / std::pow(10.0, decimals); }

struct Querier::State {
  std::shared_ptr<const Prepared> prepared;
  std::unique_ptr<Decoder> decoder;

  explicit State(std::shared_ptr<const Prepared> shared)
      : prepared(std::move(shared)), decoder(with_public_errors([&] { return prepared->scenario->decoder(); })) {}

  const Catalog& catalog() const { return prepared->labels->catalog(); }
  Length length(Distance distance) const { return {distance, catalog().units().weight_decimals}; }

  Query query(std::string_view source, std::string_view target, const Closed& terms) const {
    Query query;
    query.set_ends(prepared->endpoints.find(io::parse_id(source)), prepared->endpoints.find(io::parse_id(target)));
    ClosedSet closed = prepared->reader.read_terms(terms).closed;
    prepared->labels->resolve(closed, prepared->closed, query.closures);
    return query;
  }

  Distance decode(std::string_view source, std::string_view target, const Closed& terms) const {
    return with_public_errors([&] { return decoder->distance(query(source, target, terms)); });
  }

  void require_distances() const {
    if (prepared->labels->traits().connectivity_only) throw BadQuery("connectivity labels hold no distances or routes");
  }
};

Querier::Querier(const Oracle& oracle, const Closed& closed)
    : state_(std::make_unique<State>(
          with_public_errors([&] { return std::make_shared<const Prepared>(oracle.state_->labels, closed); }))) {}

Querier::Querier(const Querier& other) : state_(std::make_unique<State>(other.state_->prepared)) {}

Querier& Querier::operator=(const Querier& other) {
  if (this != &other) state_ = std::make_unique<State>(other.state_->prepared);
  return *this;
}

Querier::~Querier() = default;

std::optional<Length> Querier::distance(std::string_view source, std::string_view target, const Closed& closed) {
  state_->require_distances();
  const Distance distance = state_->decode(source, target, closed);
  return distance == kUnreachable ? std::nullopt : std::optional(state_->length(distance));
}

std::optional<Trip> Querier::route(std::string_view source, std::string_view target, const Closed& closed) {
  state_->require_distances();
  return with_public_errors([&]() -> std::optional<Trip> {
    const Route route = state_->decoder->route(state_->query(source, target, closed));
    if (route.distance == kUnreachable) return std::nullopt;
    Trip trip{state_->length(route.distance)};
    for (const Vertex v : route.vertices) trip.vertices.push_back(state_->catalog().name(v));
    return trip;
  });
}

bool Querier::reaches(std::string_view source, std::string_view target, const Closed& closed) {
  return state_->decode(source, target, closed) != kUnreachable;
}

}  // namespace byway
