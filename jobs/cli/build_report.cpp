#include "jobs/cli/build_report.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "engine/parallel/memory_use.h"
#include "engine/parallel/traffic.h"
#include "io/atomic_file.h"
#include "io/disk_space.h"
#include "jobs/cli/console.h"
#include "kernels/dispatch.h"

namespace byway::jobs {
namespace {

std::string rank_json(const std::vector<PhaseTime>& phases, const Workshop& workshop, int threads) {
  std::vector<std::string> entries;
  entries.reserve(phases.size());
  for (const PhaseTime& phase : phases) {
    entries.push_back(
        fmt::format(R"({{"name": "{}", "seconds": {:.6f}, "model_seconds": {:.6f}, "resident_bytes": {}}})", phase.name,
                    phase.seconds, phase.model_seconds, phase.resident_bytes));
  }
  const Traffic totals = traffic();
  return fmt::format(
      R"({{"rank": {}, "threads": {}, "cpu_seconds": {:.6f}, "model_seconds": {:.6f}, "bytes_sent": {}, "peak_bytes": {}, "units_computed": {}, "units_reused": {}, "phases": [{}]}})",
      workshop.team().rank(), threads, totals.work_seconds, totals.model_seconds, totals.bytes_sent,
      peak_resident_bytes(), workshop.units_computed(), workshop.units_reused(), fmt::join(entries, ", "));
}

}  // namespace

void report_build(const BuildResult& result, Workshop& workshop, const std::filesystem::path& json) {
  const Team& team = workshop.team();
  const std::vector<PhaseTime>& phases = workshop.progress().finish();
  const std::string mine = rank_json(phases, workshop, result.threads);
  const std::vector<Bytes> by_rank = team.all_gather_bytes(to_bytes(mine));
  const std::uint64_t peak = team.max(peak_resident_bytes());
  const std::uint64_t reused = team.sum(workshop.units_reused());
  const std::uint64_t computed = team.sum(workshop.units_computed());
  if (team.rank() != 0) return;

  const std::uint64_t bytes = std::filesystem::file_size(result.file);
  double seconds = 0;
  std::string table;
  for (const PhaseTime& phase : phases) {
    table += fmt::format("  {:<16}{:8.2f} s\n", phase.name, phase.seconds);
    seconds += phase.seconds;
  }
  table += fmt::format("  {:<16}{:8.2f} s on {} rank(s) x {} thread(s), kernels: {}\n", "total", seconds, team.size(),
                       result.threads, kernels::active_target());
  table += fmt::format("  {:<16}{:>11} for the largest rank\n", "peak memory", io::format_bytes(peak));
  if (reused > 0)
    table += fmt::format("  {} of {} units of work came from the checkpoint\n", reused, reused + computed);
  say(fmt::format("wrote {} ({}, digest {})", result.file.string(), io::format_bytes(bytes), result.digest));
  print_messages(table);
  if (json.empty()) return;

  std::vector<std::string_view> ranks;
  ranks.reserve(by_rank.size());
  for (const Bytes& text : by_rank) ranks.emplace_back(reinterpret_cast<const char*>(text.data()), text.size());
  io::AtomicFile file(json);
  file.write(fmt::format(
      "{{\"digest\": \"{}\", \"bytes\": {}, \"seconds\": {:.6f}, \"kernels\": \"{}\", \"ranks\": [\n{}\n]}}\n",
      result.digest, bytes, seconds, kernels::active_target(), fmt::join(ranks, ",\n")));
  file.commit();
}

}  // namespace byway::jobs
