// Collects the rows that a command would write to its file.
#pragma once

#include "io/exports/feature_writer.h"
#include "jobs/library/byway.h"

namespace byway::library {

/// A number that a file would leave empty, for want of a route, is infinite.
class ResultTable final : public io::FeatureWriter {
 public:
  ResultTable(const io::FeatureLayout& layout, bool keeps_shapes);

  void add(const std::vector<io::FieldValue>& values, std::span<const Position> shape) override;
  void commit() override {}

  DataTable take() && { return std::move(table_); }

 private:
  io::FeatureShape shape_;
  DataTable table_;
};

}  // namespace byway::library
