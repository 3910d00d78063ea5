// byway generate: writes a seeded test network.
#include "engine/graph/generators/generate.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/atomic_file.h"
#include "io/readers/write_dimacs.h"
#include "jobs/cli/command.h"
#include "jobs/cli/console.h"

namespace byway::jobs {
namespace {

class GenerateCommand final : public Command {
 public:
  std::string name() const override { return "generate"; }
  std::string summary() const override { return "Write a seeded test network in DIMACS format"; }

  std::vector<Option> options() override {
    return {{"KIND", &kind_, fmt::format("One of {}", fmt::join(generator_kinds(), ", ")), true},
            {"--vertices", &vertices_, "How many", true},
            {"--seed", &seed_, "The same seed gives the same network (default: 1)"},
            {"-o,--output", &output_, "The .gr file; coordinates go beside it, in a .co file", true}};
  }

  ExitStatus run(const Job& /*job*/) override {
    io::require_writable(output_);
    const Network network = generate(kind_, vertices_, seed_);
    io::write_dimacs(network, output_);
    say(fmt::format(
        "wrote {} vertices and {} arcs to {}{}", network.graph.vertex_count(), network.graph.arc_count(),
        output_.string(),
        network.coordinates.empty() ? "" : ", and coordinates to " + io::coordinates_beside(output_).string()));
    return kSuccess;
  }

 private:
  std::string kind_;
  std::uint32_t vertices_ = 0;
  std::uint64_t seed_ = 1;
  std::filesystem::path output_;
};

}  // namespace

std::unique_ptr<Command> generate_command() { return std::make_unique<GenerateCommand>(); }

}  // namespace byway::jobs
