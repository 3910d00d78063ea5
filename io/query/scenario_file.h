// The scenarios of a study, checked in one pass and kept on disk.
#pragma once

#include "engine/schemes/label_set.h"
#include "io/query/closure_reader.h"

namespace byway::io {

class ScenarioSpool;

/// In order of first mention; those of a folder in the order of their names, with numbers by value. Memory holds only
/// a name and a few numbers for each. Thread-safe.
class ScenarioFile {
 public:
  /// `path` is a table or a GIS layer with a `scenario` column, or a folder with one closure file each. `scratch` is
  /// the folder for a nameless temporary file; if empty, the system's. Throws `Error`, which names a bad scenario.
  ScenarioFile(const std::filesystem::path& path, const ClosureReader& reader,
               const std::filesystem::path& scratch = {});
  ScenarioFile(Table& table, const ClosureReader& reader, const std::filesystem::path& scratch = {});
  ~ScenarioFile();

  /// At least 1.
  std::size_t size() const;

  std::string_view name(std::size_t scenario) const;

  /// Then every scenario has one, from 0 to 1. They need not sum to 1.
  bool has_probabilities() const;
  double probability(std::size_t scenario) const;

  /// How many vertices and arcs it lists, without reading them.
  std::uint64_t entry_count(std::size_t scenario) const;

  /// Read from the disk, and normalized.
  ClosedSet closed(std::size_t scenario) const;

  /// Throws `Error`, which names the first scenario that the scheme cannot honour beside the normalized `shared`.
  void check(const LabelSet& labels, const ClosedSet& shared) const;

  /// Of the names, the probabilities and the closures: the same files and options give the same.
  std::uint64_t digest() const;

  /// What the user should be told; a few lines, however many scenarios there are.
  const std::vector<std::string>& notes() const { return notes_; }

 private:
  std::string path_;
  std::unique_ptr<ScenarioSpool> spool_;
  std::vector<std::string> notes_;
};

}  // namespace byway::io
