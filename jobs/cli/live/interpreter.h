// Carries out the lines of `byway live`: queries, updates and saves.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/live/live_labels.h"
#include "io/query/endpoints.h"

namespace byway::jobs {

struct LiveTally {
  std::uint64_t count = 0;
  double seconds = 0;  ///< Without parsing and printing.
};

class LiveInterpreter {
 public:
  using Save = std::function<void(const std::filesystem::path&)>;

  LiveInterpreter(live::LiveLabels& labels, Save save)
      : labels_(labels), save_(std::move(save)), catalog_(labels.first_labels().catalog()), endpoints_(catalog_) {}

  /// A query appends its answer to `answers`. A line that fails changes nothing, and throws `QueryError`; if it is a
  /// query, its answer is "error".
  void execute(std::string_view line, std::string& answers);

  /// Earlier answers should be written before such a line, so that they never wait for its build.
  static bool is_save(std::string_view line);

  std::vector<std::string> take_remarks() { return endpoints_.take_remarks(); }

  const LiveTally& queries() const { return queries_; }
  const LiveTally& updates() const { return updates_; }

 private:
  void answer(std::string& answers);
  void update(std::string_view verb);
  void save();

  void expect_terms(std::size_t count, std::string_view form) const;
  ClosureName parse_closure(std::string_view term) const;
  Distance parse_weight(std::string_view term) const;
  Vertex endpoint(std::string_view term) const;

  live::LiveLabels& labels_;
  Save save_;
  const Catalog& catalog_;
  io::Endpoints endpoints_;
  bool has_begun_ = false;
  std::vector<std::string_view> terms_;
  std::vector<ClosureName> closed_;
  LiveTally queries_;
  LiveTally updates_;
};

}  // namespace byway::jobs
