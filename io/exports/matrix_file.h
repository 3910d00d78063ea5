// Writes a table of distances as its rows come, as CSV or HDF5.
#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string>

#include "engine/schemes/label_set.h"

namespace byway::io {

enum class MatrixFormat : std::uint8_t { kCsv, kHdf5 };

/// Appends a row in the form that `MatrixFile::write` takes. Any thread of any rank may do this.
void encode_row(std::string& bytes, MatrixFormat format, std::string_view source, std::span<const Distance> distances,
                const LabelSet& labels);

/// Unless `commit` is called, nothing of it remains.
class MatrixFile {
 public:
  static std::unique_ptr<MatrixFile> create(const std::filesystem::path& path, MatrixFormat format,
                                            std::span<const std::string> sources, std::span<const std::string> targets,
                                            const LabelSet& labels);
  virtual ~MatrixFile() = default;

  /// The next whole rows.
  virtual void write(std::string_view rows) = 0;
  virtual void commit() = 0;
};

}  // namespace byway::io
