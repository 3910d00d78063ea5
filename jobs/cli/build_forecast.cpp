#include "jobs/cli/build_forecast.h"

#include <fmt/core.h>

#include "engine/labels/build.h"
#include "engine/labels/catalog/write_catalog.h"
#include "io/disk_space.h"
#include "jobs/cli/console.h"

namespace byway::jobs {
namespace {

/// The program and its libraries.
constexpr std::uint64_t kIdleBytes = 20'000'000;
constexpr std::uint64_t kMpiBytes = 10'000'000;

/// Until the file is complete, the checkpoints hold the labels a second time.
std::uint64_t disk_needed(std::uint64_t file_bytes) { return file_bytes * 9 / 4; }

std::uint64_t network_bytes(const Network& network) {
  return catalog_bytes(network) +
         std::uint64_t{network.graph.arc_count()} * (sizeof(Distance) - weight_width(network.graph));
}

BuildEstimate checked_estimate(const Scheme& scheme, const Network& network, const BuildOptions& options, int ranks) {
  require_symmetric(scheme.traits(), network);
  return scheme.estimate(network, options, ranks);
}

}  // namespace

void print_forecast(const Scheme& scheme, const Network& network, const BuildOptions& options, int ranks,
                    const std::filesystem::path& output) {
  const BuildEstimate estimate = checked_estimate(scheme, network, options, ranks);
  const std::uint64_t file_bytes = catalog_bytes(network) + estimate.label_bytes;
  const auto line = [](std::string_view name, std::uint64_t bytes) {
    return fmt::format("{}: {} bytes ({})\n", name, bytes, io::format_bytes(bytes));
  };
  print_result(fmt::format("scheme: {}\nranks: {}\n", scheme.traits().name, ranks) + line("file size", file_bytes) +
               line("memory per rank",
                    kIdleBytes + (ranks > 1 ? kMpiBytes : 0) + network_bytes(network) + estimate.memory_bytes) +
               line("disk during the build", disk_needed(file_bytes)));
  if (!output.empty()) io::require_disk_space(output, disk_needed(file_bytes));
}

void require_room(const Scheme& scheme, const Network& network, const BuildOptions& options,
                  const std::filesystem::path& output, std::uint64_t checkpointed) {
  const std::uint64_t catalog = catalog_bytes(network);
  if (disk_needed(catalog + scheme.ample_label_bytes(network, options)) <= io::free_disk_bytes(output)) return;
  const std::uint64_t needed = disk_needed(catalog + checked_estimate(scheme, network, options, 1).label_bytes);
  io::require_disk_space(output, needed - std::min(checkpointed, needed / 2));
}

}  // namespace byway::jobs
