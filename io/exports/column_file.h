// Writes tables to HDF5 as they grow, with one dataset for each column.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "io/exports/feature_writer.h"

namespace byway::io {

/// Unless `commit` is called, nothing of the file remains. The same calls in the same order give the same bytes.
class ColumnFile {
 public:
  /// Text is UTF-8 of any length, an integer has 64 bits with a sign, and a real is a 64-bit float.
  class Column {
   public:
    virtual ~Column() = default;

    /// Each for its own type of column.
    virtual void add_text(std::string text) = 0;
    virtual void add_integer(std::int64_t number) = 0;
    virtual void add_real(double number) = 0;
  };

  explicit ColumnFile(const std::filesystem::path& path);
  ~ColumnFile();

  /// `name` may start with groups, as in "changes/after". The file owns the column.
  Column& add_column(const std::string& name, FieldType type);

  /// Columns named `prefix` and then as the fields. An empty real is infinite. Shapes are left out, and committing the
  /// result does nothing.
  std::unique_ptr<FeatureWriter> add_table(const std::string& prefix, const FeatureLayout& layout);

  void set_attribute(const std::string& name, const std::string& text);
  void set_attribute(const std::string& name, double number);

  void commit();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace byway::io
