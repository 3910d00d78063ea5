// Writes a label file: chunked HDF5, through MPI-IO when there are several ranks.
#pragma once

#include <filesystem>
#include <memory>

#include "engine/labels/array_sink.h"

namespace byway::io {

struct ReadOptions;

/// Construction and `commit` are collective. Until `commit`, the data is in `temporary` and `path` is untouched;
/// without it, the temporary is removed.
class LabelWriter final : public ArraySink {
 public:
  /// `checkpointed` bytes of the labels are on the disk already, from an earlier run.
  LabelWriter(const Team& team, std::filesystem::path path, std::filesystem::path temporary,
              std::uint64_t checkpointed = 0);

  /// For one process.
  explicit LabelWriter(const std::filesystem::path& path);
  ~LabelWriter() override;

  void declare(const std::string& name, ArrayShape shape) override;
  void write_bytes(const std::string& name, std::uint64_t first_row, std::span<const std::byte> rows) override;
  void set_text(const std::string& property, std::string value) override;
  void expect(std::uint64_t bytes) override;

  /// Stores how the graph file was read, so that `byway verify` can read it alike.
  void record(const ReadOptions& read);

  /// Returns the digest.
  std::string commit();

 private:
  class State;
  std::unique_ptr<State> state_;
  std::uint64_t checkpointed_ = 0;
};

/// Must precede MPI's start, or HDF5 would close its files, collectively, when a failed job shuts MPI down.
void start_hdf5();

}  // namespace byway::io
