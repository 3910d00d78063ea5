// Lets the readers of tables read a caller's columns.
#pragma once

#include "io/tables/table.h"
#include "jobs/library/byway.h"

namespace byway::library {

/// Keeps references to its arguments.
class MemoryTable final : public io::Table {
 public:
  /// `name` is for messages. `extra` is one more column. Throws `Error` if the columns differ in length.
  MemoryTable(std::string name, const DataTable& data, const DataColumn* extra = nullptr);

  bool holds_text(std::size_t column) const;

  io::Frame frame() const override { return frame_; }
  bool next() override;

 private:
  std::vector<const DataColumn*> columns_;
  const std::vector<std::string>& geometry_;
  io::Frame frame_;
  std::size_t rows_ = 0;
  std::vector<std::string> spelled_;  ///< The current row's numbers.
};

}  // namespace byway::library
