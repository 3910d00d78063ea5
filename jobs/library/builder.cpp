#include <cmath>

#include "engine/core/error.h"
#include "engine/labels/build.h"
#include "engine/parallel/interrupt.h"
#include "engine/schemes/registry.h"
#include "io/atomic_file.h"
#include "io/store/label_writer.h"
#include "jobs/library/opened.h"
#include "jobs/library/supervised.h"
#include "jobs/library/table_network.h"

namespace byway {

struct Builder::State {
  std::filesystem::path graph;
  std::optional<DataTable> edges;  ///< In place of `graph`.
  std::optional<DataTable> nodes;
  std::string scheme_name{all_schemes().front()->traits().name};
  std::optional<double> epsilon;
  std::optional<std::string> source;
  int format_version = 0;
  int threads = 0;
  BuildOptions options;
  io::ReadOptions read;
  Properties attributes;

  /// A setting that the scheme would ignore is refused.
  const Scheme& checked_scheme() const {
    const Scheme* scheme = find_scheme(scheme_name);
    if (scheme == nullptr) throw Error("there is no scheme '{}'", scheme_name);
    const SchemeTraits traits = scheme->traits();
    if (epsilon && !traits.approximate) throw Error("the {} scheme takes no epsilon", scheme_name);
    if (options.compact && !traits.has_compact_form) throw Error("the {} scheme has no compact form", scheme_name);
    if (!options.routing && !traits.has_routing_tables) throw Error("the {} scheme has no routing tables", scheme_name);
    if ((options.fold || format_version > 1) && !traits.folds)
      throw Error("the {} scheme does not fold roads", scheme_name);
    if (options.fold && format_version == 1) throw Error("format 1 cannot hold folded roads");
    if (source.has_value() != traits.single_source)
      throw Error("the {} scheme {} source", scheme_name, source ? "takes no" : "needs a");
    return *scheme;
  }

  std::vector<std::string> write(const std::filesystem::path& labels, Progress& progress) const {
    const Scheme& scheme = checked_scheme();
    if (nodes && !edges) throw Error("a table of nodes goes with a table of edges; beside a file, name a file");
    if (nodes && !read.coordinates.empty()) throw Error("there are both a table of nodes and a file of coordinates");
    for (const std::filesystem::path& input : {graph, read.coordinates, read.speeds})
      io::require_distinct(input, labels);
    io::LabelWriter writer(labels);
    io::ReadOptions reading = read;
    reading.as_driven = scheme.traits().folds && format_version != 1;
    io::load_speeds(Team(), reading);
    Properties properties = attributes;
    io::LoadedNetwork loaded =
        edges ? library::read_tables(*edges, nodes, reading, properties) : io::read_network(graph, reading);

    BuildOptions building = options;
    building.fold = options.fold || format_version > 1;
    building.epsilon = epsilon.value_or(building.epsilon);
    if (source) {
      building.source = loaded.network.vertex_names.find(*source).value_or(kNoVertex);
      if (building.source == kNoVertex)
        throw Error("{} has no vertex {}", edges ? "the table" : graph.string(), *source);
    }
    writer.record(reading);
    for (const auto& [name, value] : properties) writer.set_text(name, value);
    MemoryCheckpoint checkpoint;
    Workshop workshop(Team(), checkpoint, progress);
    build_labels(scheme, std::move(loaded.network), building, workshop, writer);
    progress.begin_phase("write");
    poll_interrupt();
    writer.commit();
    return std::move(loaded.notes);
  }
};

Builder::Builder(std::unique_ptr<State> state) : state_(std::move(state)) {}

Builder Builder::from_table(DataTable edges) {
  auto state = std::make_unique<State>();
  state->edges = std::move(edges);
  return Builder(std::move(state));
}

Builder::Builder(std::filesystem::path graph) : state_(std::make_unique<State>()) { state_->graph = std::move(graph); }

Builder::~Builder() = default;

Builder& Builder::scheme(std::string name) {
  state_->scheme_name = std::move(name);
  return *this;
}

Builder& Builder::epsilon(double epsilon) {
  if (!std::isfinite(epsilon) || epsilon <= 0) throw Failure("epsilon must be above 0");
  state_->epsilon = epsilon;
  return *this;
}

Builder& Builder::source(std::string id) {
  state_->source = std::move(id);
  return *this;
}

Builder& Builder::compact() {
  state_->options.compact = true;
  return *this;
}

Builder& Builder::format(std::string name) {
  state_->read.format = std::move(name);
  return *this;
}

Builder& Builder::weight(std::string name) {
  state_->read.weight = std::move(name);
  return *this;
}

Builder& Builder::coords(std::filesystem::path file) {
  state_->read.coordinates = std::move(file);
  return *this;
}

Builder& Builder::unweighted() {
  state_->read.unweighted = true;
  return *this;
}

Builder& Builder::undirected() {
  state_->read.undirected = true;
  return *this;
}

Builder& Builder::threads(int count) {
  if (count < 1) throw Failure("the number of threads must be above 0");
  state_->threads = count;
  return *this;
}

Builder& Builder::source_column(std::string name) {
  state_->read.source_column = std::move(name);
  return *this;
}

Builder& Builder::target_column(std::string name) {
  state_->read.target_column = std::move(name);
  return *this;
}

Builder& Builder::id_column(std::string name) {
  state_->read.id_column = std::move(name);
  return *this;
}

Builder& Builder::reverse_weight_column(std::string name) {
  state_->read.reverse_weight_column = std::move(name);
  return *this;
}

Builder& Builder::direction_column(std::string name) {
  state_->read.direction_column = std::move(name);
  return *this;
}

Builder& Builder::layer(std::string name) {
  state_->read.layer = std::move(name);
  return *this;
}

Builder& Builder::direction_values(std::string words) {
  state_->read.direction_values = std::move(words);
  return *this;
}

Builder& Builder::keep(std::string condition) {
  state_->read.keep.push_back(std::move(condition));
  return *this;
}

Builder& Builder::decimals(int places) {
  if (places < 0) throw Failure("the number of decimal places cannot be negative");
  state_->read.decimals = places;
  return *this;
}

Builder& Builder::speeds(std::filesystem::path file) {
  state_->read.speeds = std::move(file);
  return *this;
}

Builder& Builder::fold() {
  state_->options.fold = true;
  return *this;
}

Builder& Builder::format_version(int version) {
  if (version != 1 && version != 2) throw Failure("the format version is 1 or 2");
  state_->format_version = version;
  return *this;
}

Builder& Builder::no_routing() {
  state_->options.routing = false;
  return *this;
}

Builder& Builder::max_separator(std::uint32_t vertices) {
  state_->options.max_separator = vertices;
  return *this;
}

Builder& Builder::nodes(DataTable table) {
  state_->nodes = std::move(table);
  return *this;
}

Builder& Builder::attribute(const std::string& name, std::string value) {
  constexpr std::size_t kLongest = 4000;
  const auto is_in_name = [](char byte) { return byte == '_' || std::isalnum(static_cast<unsigned char>(byte)) != 0; };
  if (name.empty() || name.size() > 100 || !std::ranges::all_of(name, is_in_name))
    throw Failure("an attribute's name is a word of letters, digits and underscores");
  if (value.size() > kLongest || value.find('\0') != std::string::npos)
    throw Failure(fmt::format("the attribute {} must be text of at most {} bytes", name, kLongest));
  state_->attributes[library::kAttributePrefix + name] = std::move(value);
  return *this;
}

std::vector<std::string> Builder::write(const std::filesystem::path& labels) const { return write(labels, {}); }

std::vector<std::string> Builder::write(const std::filesystem::path& labels, const RunOptions& run) const {
  std::vector<std::string> notes;
  library::run_supervised({run.threads != 0 ? run.threads : state_->threads, run.progress}, "read",
                          [&](int /*threads*/, Progress& progress) { notes = state_->write(labels, progress); });
  return notes;
}

}  // namespace byway
