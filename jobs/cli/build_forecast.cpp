#include "jobs/cli/build_forecast.h"

#include <fmt/format.h>

#include "io/disk_space.h"
#include "jobs/cli/console.h"

namespace byway::jobs {
namespace {

/// The program and its libraries.
constexpr std::uint64_t kIdleBytes = 20'000'000;
constexpr std::uint64_t kMpiBytes = 10'000'000;

/// Until the file is complete, the checkpoints hold the labels a second time.
std::uint64_t disk_needed(std::uint64_t file_bytes) { return file_bytes * 9 / 4; }

}  // namespace

void print_forecast(const Build& build, std::string_view scheme, const BuildOptions& options, int ranks,
                    const std::filesystem::path& output) {
  const BuildForecast forecast = build.forecast(options, ranks);
  if (build.team().rank() != 0) return;
  const auto line = [](std::string_view name, std::uint64_t bytes) {
    return fmt::format("{}: {} bytes ({})\n", name, bytes, io::format_bytes(bytes));
  };
  print_result(fmt::format("scheme: {}\nranks: {}\n", scheme, ranks) + line("file size", forecast.file_bytes) +
               line("memory per rank", kIdleBytes + (ranks > 1 ? kMpiBytes : 0) + forecast.memory_bytes) +
               line("disk during the build", disk_needed(forecast.file_bytes)));
  if (!output.empty()) io::require_disk_space(output, disk_needed(forecast.file_bytes));
}

void require_room(const Build& build, const BuildOptions& options, const std::filesystem::path& output,
                  std::uint64_t checkpointed) {
  const Team& team = build.team();
  const std::uint64_t ample = disk_needed(build.ample_file_bytes(options));
  if (team.max(team.rank() == 0 && ample > io::free_disk_bytes(output) ? 1 : 0) == 0) return;
  const std::uint64_t needed = disk_needed(build.forecast(options, 1).file_bytes);
  if (team.rank() == 0) io::require_disk_space(output, needed - std::min(checkpointed, needed / 2));
}

}  // namespace byway::jobs
