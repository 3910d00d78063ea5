// What an `Analyst` is: labels, the rules by which its input is read, and prepared closures.
#pragma once

#include <mutex>

#include "io/query/closure_reader.h"
#include "io/query/endpoint_tables.h"
#include "jobs/library/opened.h"
#include "jobs/library/vertex_index.h"

namespace byway::library {

/// Shared by all analysts of one origin.
class Basis {
 public:
  explicit Basis(std::shared_ptr<const LabelSet> opened)
      : labels(std::move(opened)), unit(labels->catalog()), vertices(*labels) {}

  void note(std::vector<std::string> notes);
  std::vector<std::string> take_notes();

  const std::shared_ptr<const LabelSet> labels;
  const InputUnit unit;
  const VertexIndex vertices;

 private:
  std::mutex lock_;
  std::vector<std::string> notes_;
};

/// These index the map on first use, so they last as long as the rules do.
struct Readers {
  Readers(const Catalog& catalog, const ReadingRules& given);

  ReadingRules rules;
  io::ClosureReader closures;
  io::Endpoints endpoints;
};

/// One thread's.
struct Desk {
  std::unique_ptr<Decoder> decoder;
  ClosedSet closed;
  std::array<Query, kQueriesTogether> queries;
};

/// Prepared closures, and the decoders that are not in use. Thread-safe.
class Closing {
 public:
  Closing(const LabelSet& labels, ClosedSet all) : closed(std::move(all)), scenario(labels.prepare(closed)) {}

  /// Only a bad query is known to leave a decoder usable, so after any other error it is dropped.
  template <class Use>
  void at_desk(const Use& use) const {
    std::unique_ptr<Desk> desk = take();
    try {
      use(*desk);
    } catch (const QueryError&) {
      put_back(std::move(desk));
      throw;
    }
    put_back(std::move(desk));
  }

  ClosedSet closed;  ///< Normalized.
  std::unique_ptr<const Scenario> scenario;

 private:
  std::unique_ptr<Desk> take() const;
  void put_back(std::unique_ptr<Desk> desk) const;

  mutable std::mutex lock_;
  mutable std::vector<std::unique_ptr<Desk>> idle_;
};

/// Its functions throw the engine's errors.
struct Setting {
  std::shared_ptr<Basis> basis;
  std::shared_ptr<Readers> readers;
  std::shared_ptr<const Closing> closing;

  const LabelSet& labels() const { return *basis->labels; }
  const Catalog& catalog() const { return labels().catalog(); }

  void require_distances() const;
  io::PlaceOptions place_options() const;
  io::Location locate(const Place& place) const;

  /// Gives `query` these closures of its own, and leaves them in `closed`.
  void close_for(Query& query, std::span<const std::string> terms, ClosedSet& closed) const;

  /// The result is not normalized.
  io::ClosureFile read(const Disruption& disruption) const;
};

}  // namespace byway::library

namespace byway {

struct Analyst::State : library::Setting {};

}  // namespace byway
