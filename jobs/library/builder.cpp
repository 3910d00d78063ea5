#include <tbb/task_arena.h>

#include <cmath>

#include "engine/labels/build.h"
#include "engine/parallel/cores.h"
#include "engine/schemes/registry.h"
#include "io/atomic_file.h"
#include "io/readers/read_network.h"
#include "io/store/label_writer.h"
#include "jobs/library/translate_errors.h"

namespace byway {

struct Builder::State {
  std::filesystem::path graph;
  std::string scheme_name{all_schemes().front()->traits().name};
  std::optional<double> epsilon;
  std::optional<std::string> source;
  bool compact = false;
  int threads = tbb::task_arena::automatic;
  io::ReadOptions read;

  /// A setting that the scheme would ignore is refused.
  const Scheme& checked_scheme() const {
    const Scheme* scheme = find_scheme(scheme_name);
    if (scheme == nullptr) throw Error("there is no scheme '{}'", scheme_name);
    const SchemeTraits traits = scheme->traits();
    if (epsilon && !traits.approximate) throw Error("the {} scheme takes no epsilon", scheme_name);
    if (compact && !traits.has_compact_form) throw Error("the {} scheme has no compact form", scheme_name);
    if (source.has_value() != traits.single_source)
      throw Error("the {} scheme {} source", scheme_name, source ? "takes no" : "needs a");
    return *scheme;
  }

  std::vector<std::string> write(const std::filesystem::path& labels) const {
    const Scheme& scheme = checked_scheme();
    io::require_distinct(graph, labels);
    io::require_distinct(read.coordinates, labels);
    io::LabelWriter writer(labels);
    io::LoadedNetwork loaded = io::read_network(graph, read);

    BuildOptions options{.compact = compact};
    options.epsilon = epsilon.value_or(options.epsilon);
    if (source) {
      options.source = loaded.network.vertex_names.find(*source).value_or(kNoVertex);
      if (options.source == kNoVertex) throw Error("{} has no vertex {}", graph.string(), *source);
    }
    writer.record(read);
    build_in_memory(scheme, std::move(loaded.network), options, writer);
    writer.commit();
    return std::move(loaded.notes);
  }
};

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
  state_->compact = true;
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

std::vector<std::string> Builder::write(const std::filesystem::path& labels) const {
  const AllOpenMpPlaces all_cores;
  return with_public_errors(
      [&] { return tbb::task_arena(state_->threads).execute([&] { return state_->write(labels); }); });
}

}  // namespace byway
