#include "tests/fuzz_labels/specimens.h"

#include <cstring>
#include <functional>

#include "engine/core/error.h"
#include "engine/core/random.h"
#include "engine/labels/build.h"
#include "engine/schemes/registry.h"
#include "io/store/label_writer.h"

namespace byway::fuzz {
namespace {

enum class Shape : std::uint8_t { kGrid, kUnitGrid, kOneWayGrid, kComb };

/// A strip of three rows, with text ids, and a way for each column. A comb has only one of the rows' roads.
Network strip(Shape shape) {
  constexpr Vertex kRows = 3;
  constexpr Vertex kVertices = 16 * kRows;
  Random random(1);
  std::vector<InputArc> arcs;
  std::uint32_t edges = 0;
  const auto join = [&](Vertex u, Vertex v) {
    const Distance weight = shape == Shape::kUnitGrid ? 1 : 1 + random.below(20);
    arcs.push_back({u, v, weight, edges, u / kRows});
    if (shape != Shape::kOneWayGrid || random.below(4) > 0) arcs.push_back({v, u, weight, edges, u / kRows});
    ++edges;
  };
  std::vector<std::string> ids;
  for (Vertex v = 0; v < kVertices; ++v) {
    ids.push_back(fmt::format("v{:02}", v));
    if (v % kRows + 1 < kRows) join(v, v + 1);
    if (v + kRows < kVertices && (shape != Shape::kComb || v % kRows == 0)) join(v, v + kRows);
  }
  return Network::from_arcs(Names::of_texts(ids), arcs, Names::range(1, edges), Names::range(1, kVertices / kRows));
}

Specimen specimen(std::string name, std::string_view scheme, Shape shape, const BuildOptions& options = {}) {
  const auto store = std::make_shared<MemoryStore>();
  build_in_memory(*find_scheme(scheme), strip(shape), options, *store);
  return {std::move(name), store};
}

void copy(const ArraySet& arrays, ArraySink& sink) {
  for (const auto& [name, value] : arrays.properties()) sink.set_text(name, value);
  for (const auto& [name, array] : arrays.arrays()) {
    sink.declare(name, array.shape);
    sink.write_bytes(name, 0, array.read(0, array.shape.rows));
  }
}

class Examiner {
 public:
  explicit Examiner(const LabelSet& labels) : labels_(labels), catalog_(labels.catalog()) {}

  std::string run(std::optional<unsigned> only) && {
    using Kind = ClosureName::Kind;
    const std::vector<ClosureName> closures{{Kind::kVertex, UserId::of("v21")},
                                            {Kind::kRoad, UserId::of("v06"), UserId::of("v09")},
                                            {Kind::kVertex, UserId::of("v22")},
                                            {Kind::kEdge, UserId::of("40")},
                                            {Kind::kWay, UserId::of("14")}};
    const std::span all(closures);
    std::vector<std::function<void()>> uses{[&] { ask_under(find(all.first(3))); }, [&] { describe(); }};
    std::vector<ClosureName> many;
    for (const char* id : {"v03", "v07", "v20", "v31", "v40"}) many.push_back({Kind::kVertex, UserId::of(id)});
    for (const auto closed :
         {all.first(0), all.first(1), all.subspan(1, 1), all.first(4), all.last(1), std::span(std::as_const(many))})
      uses.emplace_back([this, closed] { ask(*labels_.labels().decoder(), find(closed)); });
    for (const auto& use : only ? std::span(uses).subspan(*only % uses.size(), 1) : std::span(uses)) attempt(use);
    return std::move(answers_);
  }

 private:
  template <class Step>
  void attempt(const Step& step) {
    try {
      step();
    } catch (const QueryError&) {
      answers_ += "refused ";
    }
  }

  ClosedSet find(std::span<const ClosureName> names) const {
    ClosedSet closed;
    for (const ClosureName& name : names) closed.add(catalog_, name);
    return closed;
  }

  void note(const Route& route) {
    answers_ += std::to_string(route.distance) + ' ';
    for (const Vertex v : route.vertices) answers_ += catalog_.name(v);
  }

  void ask(Decoder& decoder, ClosedSet closed) {
    for (const auto& [source, target] : {std::pair{"v00", "v47"}, {"v00", "v13"}, {"v44", "v04"}}) {
      Query query{catalog_.vertex(source), catalog_.vertex(target)};
      labels_.resolve(closed, {}, query.closures);
      attempt([&] { note({decoder.distance(query)}); });
      attempt([&] { note(decoder.route(query)); });
      attempt([&] { note(decoder.discover(query)); });
    }
  }

  void ask_under(ClosedSet shared) {
    const std::unique_ptr<Scenario> scenario = labels_.prepare(shared);
    const std::unique_ptr<Decoder> decoder = scenario->decoder();
    ask(*decoder, {});
    const std::vector targets{catalog_.vertex("v13"), catalog_.vertex("v47")};
    std::vector<Distance> row(targets.size());
    decoder->set_targets(std::vector<Spot>(targets.begin(), targets.end()));
    decoder->distances_from(catalog_.vertex("v00"), row);
    for (const Distance distance : row) note({distance});
  }

  void describe() {
    Pieces pieces;
    catalog_.add_label(catalog_.vertex("v13"), pieces);
    labels_.labels().add_label(catalog_.vertex("v13"), pieces);
    for (const Piece& piece : pieces.merged()) piece.array->read(piece.begin, piece.end - piece.begin);
    for (const auto& [name, value] : labels_.labels().facts()) answers_ += value;
    for (const Landmarks& landmarks : labels_.labels().landmarks(2)) note({landmarks.level, landmarks.vertices});
    note({labels_.labels().label_sizes().value_or(LabelSizes()).largest_bytes});
    note({catalog_.network().fingerprint()});
  }

  const LabelSet& labels_;
  const Catalog& catalog_;
  std::string answers_;
};

}  // namespace

const std::vector<Specimen>& specimens() {
  static const std::vector<Specimen> all{specimen("cells", "cells", Shape::kOneWayGrid),
                                         specimen("symmetric cells", "cells", Shape::kGrid),
                                         specimen("compact cells", "cells", Shape::kOneWayGrid, {.compact = true}),
                                         specimen("nets", "nets", Shape::kUnitGrid, {.epsilon = 1}),
                                         specimen("planar", "planar", Shape::kGrid, {.epsilon = 1}),
                                         specimen("source", "source", Shape::kOneWayGrid, {.source = 0}),
                                         specimen("tree", "tree", Shape::kComb),
                                         specimen("connectivity", "connectivity", Shape::kGrid)};
  return all;
}

std::shared_ptr<const ArraySet> edited(const ArraySet& arrays, std::span<const Edit> edits) {
  const auto store = std::make_shared<MemoryStore>();
  copy(arrays, *store);
  for (const Edit& edit : edits) {
    if (!store->has(edit.name)) {
      store->set(edit.name, edit.value);
      continue;
    }
    const ArrayShape shape = store->stored(edit.name).shape;
    const std::uint64_t row = edit.element / shape.columns;
    Bytes bytes = to_bytes(store->stored(edit.name).read(row, 1));
    std::memcpy(&bytes[edit.element % shape.columns * shape.element_bytes], &edit.value, shape.element_bytes);
    store->write_bytes(edit.name, row, bytes);
  }
  return store;
}

void write_file(const ArraySet& arrays, const std::filesystem::path& path) {
  io::LabelWriter writer(path);
  copy(arrays, writer);
  writer.commit();
}

std::string exercise(const LabelSet& labels, std::optional<unsigned> only) { return Examiner(labels).run(only); }

}  // namespace byway::fuzz
