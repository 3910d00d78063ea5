#include <vector>

#include "jobs/cli/command_line.h"
#include "jobs/cli/run_job.h"

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape): run_job catches what a job throws
  using namespace byway::jobs;
  std::vector<std::unique_ptr<Command>> commands;
  for (const auto make :
       {build_command, query_command, info_command, verify_command, generate_command, export_command, subgraph_command,
        live_command, matrix_command, study_command, access_command, critical_command, plot_command})
    commands.push_back(make());
  const Invocation invocation = parse_command_line(commands, argc, argv, true);
  if (invocation.command != nullptr) return run_job(*invocation.command, invocation.threads);
  return end_without_job(invocation.status, [&] { parse_command_line(commands, argc, argv, false); });
}
