// The results of a study: a row for each scenario, and perhaps each pair that changed. docs/studies.md has the columns.
#pragma once

#include <optional>

#include "engine/studies/study.h"
#include "io/exports/column_file.h"

namespace byway::io {

/// Named numbers, in the input's units.
using Figures = std::vector<std::pair<std::string, FieldValue>>;

struct StudyColumns {
  int weight_decimals = 0;
  int demand_decimals = 0;
  bool has_probabilities = false;

  FeatureLayout layout() const;
  std::vector<FieldValue> row(std::string_view scenario, const studies::Loss& loss, double probability) const;

  /// Nothing without probabilities.
  Figures figures(const studies::ExpectedLoss& expected) const;
};

/// Unless `commit` is called, nothing of it remains.
class StudyFile {
 public:
  /// CSV if the path ends so, and otherwise HDF5.
  StudyFile(const std::filesystem::path& path, const studies::Study& study, StudyColumns columns);

  /// For HDF5, before the first scenario. The names are those of a table's places.
  void list_changes(std::span<const std::string> sources, std::span<const std::string> targets);

  void add(std::string_view scenario, double probability, const studies::Loss& loss,
           std::span<const studies::ChangedPair> changes);

  Figures expected() const { return columns_.figures(expected_); }
  void commit();

 private:
  struct ChangeColumns {
    ColumnFile::Column& scenario;
    ColumnFile::Column& pair_or_source;
    ColumnFile::Column* target;
    ColumnFile::Column& before;
    ColumnFile::Column& after;
  };

  const studies::Study& study_;
  StudyColumns columns_;
  std::optional<ColumnFile> hdf5_;
  std::unique_ptr<FeatureWriter> rows_;
  std::optional<ChangeColumns> changes_;
  std::int64_t scenario_count_ = 0;
  studies::ExpectedLoss expected_;
};

/// Attributes of the file: the labels' `unit`, and the figures.
void describe_results(ColumnFile& file, const Catalog& catalog, const Figures& figures);

/// Each as `, "name": number`.
std::string json_members(const Figures& figures);

}  // namespace byway::io
