#include <array>

#include "jobs/cli/command_line.h"
#include "jobs/cli/run_job.h"

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape): run_job catches what a job throws
  using namespace byway::jobs;
  const std::array commands{build_command(),    query_command(),    info_command(),     verify_command(),
                            generate_command(), export_command(),   subgraph_command(), live_command(),
                            matrix_command(),   critical_command(), plot_command()};
  const Invocation invocation = parse_command_line(commands, argc, argv, !is_first_rank());
  return invocation.command == nullptr ? end_before_mpi(invocation.status)
                                       : run_job(*invocation.command, invocation.threads);
}
