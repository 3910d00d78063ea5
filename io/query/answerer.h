// Answers query lines in batches, on OpenMP threads.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "engine/schemes/label_set.h"
#include "io/query/closure_reader.h"
#include "io/query/endpoints.h"

namespace byway::io {

enum class AnswerStyle : std::uint8_t { kDistance, kRoute, kDiscoveredRoute };

/// As GeoJSON, each answer is a feature for a `FeatureStream`.
enum class AnswerFormat : std::uint8_t { kLines, kGeoJson };

struct AnswerOptions {
  AnswerFormat format = AnswerFormat::kLines;
  studies::SnapOptions snap;
  bool snaps_to_open_road = false;  ///< Under the shared closures and the line's own.
  bool gives_details = false;       ///< Why there is a route or none, and how far the two ends were snapped.
};

struct Answers {
  std::string lines;
  std::string errors;  ///< One line for each query that has none.
  std::uint64_t queries = 0;
  /// Looking up ids, preparing closures and decoding, on the busiest thread; not parsing or printing.
  double seconds = 0;
};

/// Appends a distance in the input's unit, or the word for it.
void append_answer(std::string& text, Distance distance, const LabelSet& labels);

class Answerer {
 public:
  /// `shared` applies to every query. `input_name` is for messages.
  Answerer(const LabelSet& labels, ClosedSet shared, AnswerStyle style, int threads, std::string input_name,
           const AnswerOptions& options = {});
  ~Answerer();

  /// Appends to `answers`. `text` is whole lines, of which the first has the number `first_line`.
  void answer(std::string_view text, std::uint64_t first_line, Answers& answers);

  /// From now on, a line's closure that the network lacks is counted, and the line is answered without it.
  void skip_unknown_closures();
  std::uint64_t skipped_closures() const;

  std::vector<std::string> take_remarks() { return endpoints_.take_remarks(); }

 private:
  struct Slice;
  struct Worker;

  void parse(Slice& slice, Worker& worker) const;
  void decode(Worker& worker) const;
  void locate_ends(std::size_t index, Worker& worker) const;
  void print(Worker& worker, Slice& slice) const;

  const LabelSet& labels_;
  ClosureReader closures_{labels_.catalog()};
  Endpoints endpoints_;
  ClosedSet shared_;
  std::unique_ptr<Scenario> scenario_;
  AnswerStyle style_;
  AnswerOptions options_;
  std::string input_name_;
  std::vector<Worker> workers_;
  std::vector<Slice> slices_;
};

}  // namespace byway::io
