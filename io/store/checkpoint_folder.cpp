#include "io/store/checkpoint_folder.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <cstring>
#include <random>
#include <thread>

#include "engine/core/error.h"
#include "engine/core/stopwatch.h"

// A log is named GRAPH-OPTIONS-RUN-RANK.log.
namespace byway::io {

namespace fs = std::filesystem;

namespace {

constexpr const char* kLockName = "lock";

Descriptor lock_folder(const fs::path& folder, std::string_view job) {
  while (true) {
    std::error_code error;
    fs::create_directory(folder, error);
    Descriptor lock(open((folder / kLockName).c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666));
    if (lock < 0) throw Error("cannot create {}: {}", folder.string(), error ? error.message() : std::strerror(errno));
    // Some cluster file systems have no locks; only a lock that is held stops the build.
    if (flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
      throw Error("another {} is using {}", job, folder.string());
    // A build that ended just now has removed the file, and a lock on that keeps nobody out.
    struct stat held {};
    struct stat named {};
    if (fstat(lock, &held) != 0) return lock;
    if (stat((folder / kLockName).c_str(), &named) == 0 ? named.st_ino == held.st_ino : errno != ENOENT) return lock;
  }
}

std::vector<fs::path> files_in(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error))
    files.push_back(entry->path());
  return files;
}

/// Gives a network file system a moment to catch up with other hosts, and with files that were just closed.
template <class Condition>
bool settles(double seconds, const Condition& condition) {
  for (const Stopwatch waited; !condition(); std::this_thread::sleep_for(std::chrono::milliseconds(20))) {
    if (waited.seconds() > seconds) return false;
  }
  return true;
}

bool becomes_visible(const fs::path& file) {
  constexpr double kSecondsToAppear = 5;
  return settles(kSecondsToAppear, [&] {
    if (access(file.c_str(), F_OK) == 0) return true;
    // Opening a folder makes NFS drop what it remembers of it.
    for (const fs::path& folder : {fs::absolute(file).parent_path().parent_path(), file.parent_path()})
      const Descriptor opened(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
    return false;
  });
}

/// What NFS and FUSE call a file that was removed while it was open.
bool is_vanishing(const fs::path& file) {
  const std::string name = file.filename().string();
  return name.starts_with(".nfs") || name.starts_with(".fuse_hidden");
}

}  // namespace

CheckpointFolder::CheckpointFolder(const Team& team, const fs::path& output, const BuildIdentity& identity, bool resume)
    : path_(beside(output)) {
  if (team.rank() == 0) run_ = claim(identity, resume);
  try {
    join(team, identity, resume);
  } catch (...) {
    discard_this_run();
    throw;
  }
}

void CheckpointFolder::join(const Team& team, const BuildIdentity& identity, bool resume) {
  const bool leads = team.rank() == 0;
  const auto earlier_logs = leads && resume ? logs(identity.graph + '-' + identity.options) : std::vector<fs::path>();
  if (leads) log_ = std::make_unique<LogWriter>(log_of(0));
  team.broadcast(run_);
  if (!leads) {
    // The folder alone proves nothing: each host's own disk may have one of that name.
    if (!becomes_visible(log_of(0))) {
      throw Error("cannot see what rank 0 wrote in {}: the output must be on a file system that all ranks share",
                  path_.string());
    }
    log_ = std::make_unique<LogWriter>(log_of(team.rank()));
  }
  if (resume) earlier_.load(team, path_, earlier_logs);
  team.barrier();
}

std::string CheckpointFolder::claim(const BuildIdentity& identity, bool resume) {
  claim_ = lock_folder(path_, identity.is_study ? "study" : "build");
  std::error_code ignored;
  // A rank of a killed run may still be writing to it.
  fs::remove(unfinished_file(), ignored);

  const std::string build = identity.graph + '-' + identity.options;
  has_earlier_runs_ = !logs("").empty();
  if (resume && has_earlier_runs_ && logs(build).empty()) {
    const std::string cause = fmt::format("with other {}options or by another version of Byway",
                                          identity.is_study ? "scenarios, pairs or " : "");
    throw Error("cannot resume: the checkpoint in {} was made {}; {} without --resume to start afresh", path_.string(),
                logs(identity.graph).empty() ? "from another graph" : cause, identity.is_study ? "run" : "build");
  }
  return fmt::format("{}-{:08x}", build, std::random_device()());
}

fs::path CheckpointFolder::log_of(int rank) const { return path_ / fmt::format("{}-{}.log", run_, rank); }

std::vector<fs::path> CheckpointFolder::logs(std::string_view prefix) const {
  std::vector<fs::path> found = files_in(path_);
  std::erase_if(found, [&](const fs::path& file) {
    return file.extension() != ".log" || !file.filename().string().starts_with(prefix);
  });
  std::sort(found.begin(), found.end());
  return found;
}

void CheckpointFolder::save(const std::string& key, const Parcel& parcel) {
  LogRecord record = log_->append(key, parcel);
  const std::lock_guard hold(lock_);
  saved_[key] = std::move(record);
}

std::optional<Parcel> CheckpointFolder::find_fields(const std::string& key, std::string_view prefix) {
  std::unique_lock hold(lock_);
  const auto found = saved_.find(key);
  const std::optional<LogRecord> mine = found == saved_.end() ? std::nullopt : std::optional(found->second);
  hold.unlock();
  if (!mine) return earlier_.read(key, prefix);
  if (std::optional<Parcel> parcel = log_->read(*mine, prefix)) return parcel;
  throw Error(
      "the checkpoint {} is damaged: {} did not come back as it was written. Check the disk and its quota; --resume "
      "does damaged work again",
      log_->path().string(), key);
}

void CheckpointFolder::close() {
  earlier_.close();
  log_->close();
}

void CheckpointFolder::discard_this_run() {
  std::error_code ignored;
  if (log_) {
    const fs::path log = log_->path();
    log_.reset();
    fs::remove(log, ignored);
  }
  if (claim_ >= 0 && !has_earlier_runs_) give_up_claim();
  // This succeeds for the last rank to leave.
  fs::remove(path_, ignored);
}

void CheckpointFolder::discard_all(const Team& team) {
  std::error_code ignored;
  // Freeing a log takes time in proportion to its size, so each rank frees its own.
  team.barrier();
  fs::remove(log_->path(), ignored);
  team.barrier();
  if (team.rank() != 0) return;
  for (const fs::path& log : logs("")) fs::remove(log, ignored);
  give_up_claim();
  constexpr double kSecondsToVanish = 5;
  settles(kSecondsToVanish, [&] {
    std::error_code error;
    fs::remove(path_, error);
    return error != std::errc::directory_not_empty || !std::ranges::all_of(files_in(path_), is_vanishing);
  });
}

void CheckpointFolder::give_up_claim() {
  std::error_code ignored;
  // MPI-IO keeps files of its own beside the unfinished one, and a killed run leaves them.
  for (const fs::path& file : files_in(path_)) {
    if (file.filename().string().starts_with(unfinished_file().filename().string())) fs::remove(file, ignored);
  }
  fs::remove(path_ / kLockName, ignored);
  claim_ = Descriptor();
}

}  // namespace byway::io
