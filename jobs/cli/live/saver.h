// Builds and writes the label files that `save` asks for, one at a time, beside the stream.
#pragma once

#include <filesystem>
#include <future>
#include <string>

#include "engine/live/live_labels.h"

namespace byway::jobs {

class Saver {
 public:
  /// With `announces`, a save that succeeds says so on standard error. One that fails always does.
  Saver(const live::LiveLabels& labels, bool announces) : labels_(labels), announces_(announces) {}

  /// Saves the network as it is now, after any save still running. `line` starts the messages. Throws `QueryError` if
  /// the file cannot be written at all.
  void start(const std::filesystem::path& path, const std::string& line);

  /// Waits for the running save, if there is one.
  void finish();

  /// Of the finished saves.
  bool has_failed() const { return has_failed_; }

 private:
  const live::LiveLabels& labels_;
  bool announces_;
  bool has_failed_ = false;
  std::future<bool> running_;
};

}  // namespace byway::jobs
