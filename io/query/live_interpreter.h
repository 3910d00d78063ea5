// Carries out the lines of `byway live`: queries, updates and saves.
#pragma once

#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/live/live_labels.h"
#include "io/query/closure_reader.h"
#include "io/query/endpoints.h"

namespace byway::io {

struct LiveTally {
  std::uint64_t count = 0;
  double seconds = 0;  ///< Without parsing and printing.
};

class LiveInterpreter {
 public:
  using Save = std::function<void(const std::filesystem::path&)>;

  LiveInterpreter(live::LiveLabels& labels, Save save, const studies::SnapOptions& snap = {})
      : labels_(labels),
        save_(std::move(save)),
        catalog_(labels.first_labels().catalog()),
        endpoints_(catalog_, snap),
        points_(catalog_) {}

  /// A query appends its answer to `answers`. A line that fails changes nothing, and throws `QueryError`; if it is a
  /// query, its answer is "error".
  void execute(std::string_view line, std::string& answers);

  /// The same for a line that is already split. `verb` is "add", "remove" or "set"; `weight` is empty if it takes none.
  void update(std::string_view verb, std::string_view term, std::string_view weight = {});
  Distance distance(std::string_view source, std::string_view target, std::span<const std::string_view> closures);

  /// Earlier answers should be written before such a line, so that they never wait for its build.
  static bool is_save(std::string_view line);

  std::vector<std::string> take_remarks() { return endpoints_.take_remarks(); }

  const LiveTally& queries() const { return queries_; }
  const LiveTally& updates() const { return updates_; }

 private:
  void answer(std::string& answers);
  void update(std::string_view verb, std::span<const std::string_view> terms);
  void save();

  ClosureName parse_closure(std::string_view term) const;
  void add_closure(ClosureName name);
  Distance parse_weight(std::string_view term) const;
  Spot endpoint(std::string_view term) const;

  live::LiveLabels& labels_;
  Save save_;
  const Catalog& catalog_;
  Endpoints endpoints_;
  ClosureReader points_;
  bool has_begun_ = false;
  std::vector<std::string_view> terms_;
  std::vector<ClosureName> closed_;
  std::vector<live::ClosedSegment> segments_;
  LiveTally queries_;
  LiveTally updates_;
};

}  // namespace byway::io
