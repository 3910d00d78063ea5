// The folder beside an output in which its unfinished build or study lives: a log for each rank of each run, and the
// file being written.
#pragma once

#include <filesystem>
#include <map>
#include <memory>

#include "engine/parallel/checkpoint.h"
#include "io/store/checkpoint_archive.h"

namespace byway::io {

/// What a checkpoint's units depend on. Each is a hash.
struct BuildIdentity {
  std::string graph;
  std::string options;
  bool is_study = false;  ///< Only the messages differ.
};

class CheckpointFolder final : public Checkpoint {
 public:
  /// Collective. With `resume`, takes over the earlier runs' logs, and throws if they belong to another build. Without,
  /// it leaves them alone. Throws if another build is using the folder.
  CheckpointFolder(const Team& team, const std::filesystem::path& output, const BuildIdentity& identity, bool resume);

  static std::filesystem::path beside(const std::filesystem::path& output) { return output.string() + ".checkpoint"; }

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path unfinished_file() const { return path_ / "labels.partial"; }

  bool has_earlier_runs() const { return has_earlier_runs_; }
  std::uint64_t inherited_bytes() const { return earlier_.bytes(); }

  void save(const std::string& key, const Parcel& parcel) override;

  /// A damaged unit of an earlier run is not found, and so is done again. One of this run throws.
  std::optional<Parcel> find(const std::string& key) override { return find_fields(key, ""); }
  std::optional<Parcel> find_fields(const std::string& key, std::string_view prefix) override;
  bool inherited(const std::string& key) const override { return earlier_.contains(key); }

  /// For every rank, after its last unit is read. Throws if its log did not reach the file system.
  void close();

  /// For every rank, after a failure: removes its log of this run, and the folder if that empties it.
  void discard_this_run();

  /// Collective, once the labels are in place and all ranks have closed: removes every log, and the folder. A network
  /// file system would keep an open file under a hidden name, and the folder with it.
  void discard_all(const Team& team);

 private:
  std::string claim(const BuildIdentity& identity, bool resume);
  void join(const Team& team, const BuildIdentity& identity, bool resume);
  std::filesystem::path log_of(int rank) const;
  std::vector<std::filesystem::path> logs(std::string_view prefix) const;
  void give_up_claim();

  std::filesystem::path path_;
  Descriptor claim_;
  std::string run_;
  bool has_earlier_runs_ = false;
  CheckpointArchive earlier_;
  std::unique_ptr<LogWriter> log_;
  std::mutex lock_;
  std::map<std::string, LogRecord> saved_;
};

}  // namespace byway::io
