#include "jobs/cli/live/saver.h"

#include "engine/core/error.h"
#include "io/atomic_file.h"
#include "io/store/save_labels.h"
#include "jobs/cli/console.h"

namespace byway::jobs {
namespace {

/// Turns a failure that the stream can outlive into a `QueryError`.
void attempt_save(const std::function<void()>& step) {
  try {
    step();
  } catch (const DamagedLabels&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw QueryError("nothing was saved: out of memory");
  } catch (const std::runtime_error& failure) {
    throw QueryError("nothing was saved: {}", failure.what());
  }
}

}  // namespace

void Saver::start(const std::filesystem::path& path, const std::string& line) {
  finish();
  const auto save = [path, line, announces = announces_, &first = labels_.first_labels()](const auto& build) {
    try {
      attempt_save([&] {
        const std::unique_ptr<MemoryStore> labels = build();
        io::save_labels(*labels, first.arrays(), path);
        if (labels->text("scheme") == first.traits().name) return;
        say(fmt::format("--scheme {} no longer takes the graph, so {} has labels of --scheme {}", first.traits().name,
                        path.string(), labels->text("scheme")));
      });
    } catch (const QueryError& error) {
      say(fmt::format("{}: {}", line, error.what()));
      return false;
    }
    if (announces) say(fmt::format("{}: saved {}", line, path.string()));
    return true;
  };
  attempt_save([&] {
    io::require_writable(path);
    running_ = std::async(std::launch::async, save, labels_.deferred_build());
  });
}

void Saver::finish() {
  if (running_.valid() && !running_.get()) has_failed_ = true;
}

}  // namespace byway::jobs
