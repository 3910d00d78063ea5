// Writes a table of distances as its rows come, as CSV or HDF5.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/schemes/label_set.h"

namespace byway::io {

/// `kCsv` has a row for each source, and `kLongCsv` one for each pair.
enum class MatrixFormat : std::uint8_t { kCsv, kLongCsv, kHdf5 };

/// The sources, or the targets.
struct MatrixSide {
  std::vector<std::string> names;
  std::vector<double> snapped;  ///< These two are needed only for details.
  std::vector<std::uint8_t> is_closed;
};

struct MatrixLayout {
  MatrixFormat format = MatrixFormat::kCsv;
  std::optional<std::string> unreachable;  ///< By default the word in `kCsv`, and an empty cell in `kLongCsv`.
  bool has_details = false;                ///< Not in `kCsv`: which places are closed, and how far they were snapped.
  MatrixSide sources;
  MatrixSide targets;  ///< Only the rank with the file needs these, unless the format is `kLongCsv`.
};

/// Puts rows in the form that `MatrixFile::write` takes. Any thread of any rank may do this.
class MatrixEncoder {
 public:
  MatrixEncoder(const MatrixLayout& layout, const LabelSet& labels);

  void append_row(std::string& bytes, std::size_t source, std::span<const Distance> distances) const;

 private:
  void append_distance(std::string& bytes, Distance distance) const;

  const MatrixLayout& layout_;
  const LabelSet& labels_;
  std::string unreachable_;
  std::vector<std::string> target_cells_;
  std::vector<std::string> target_snaps_;
};

/// Unless `commit` is called, nothing of it remains.
class MatrixFile {
 public:
  static std::unique_ptr<MatrixFile> create(const std::filesystem::path& path, const MatrixLayout& layout,
                                            const LabelSet& labels);
  virtual ~MatrixFile() = default;

  /// The next whole rows.
  virtual void write(std::string_view rows) = 0;
  virtual void commit() = 0;
};

}  // namespace byway::io
