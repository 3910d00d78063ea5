// byway export: writes the labels of chosen vertices to a file of their own.
#include "engine/core/error.h"
#include "io/atomic_file.h"
#include "io/disk_space.h"
#include "io/query/endpoints.h"
#include "io/query/terms.h"
#include "io/query/word_table.h"
#include "io/store/parts.h"
#include "io/text/line_reader.h"
#include "jobs/cli/command.h"
#include "jobs/cli/console.h"

namespace byway::jobs {
namespace {

class ExportCommand final : public Command {
 public:
  std::string name() const override { return "export"; }
  std::string summary() const override { return "Write the labels of chosen vertices, and nothing else"; }

  std::vector<Option> options() override {
    return {{"LABELS", &labels_, "A label file", true},
            {"--vertices", &ids_, "Their ids, separated by commas"},
            {"--vertices-file", &id_file_, "A file of more ids"},
            {"-o,--output", &output_, "The file to write", true}};
  }

  ExitStatus run(const Job& /*job*/) override {
    io::require_distinct(labels_, output_);
    io::require_distinct(id_file_, output_);
    const std::unique_ptr<LabelSet> labels = io::open_labels(labels_);
    io::Endpoints endpoints(labels->catalog());
    std::vector<Vertex> vertices;
    const auto add = [&](std::string_view text) {
      std::vector<std::string_view> terms;
      io::split_terms(text, terms);
      for (const std::string_view term : terms) {
        const Spot spot = endpoints.find(io::parse_id(term));
        vertices.push_back(spot.vertex);
        if (spot.beyond.is_set()) vertices.push_back(spot.beyond.next);
      }
    };
    add(ids_);
    if (!id_file_.empty()) {
      io::LineReader lines(id_file_);
      io::WordTable table(lines, "a list of vertices");
      table.for_each_row([&] { add(table.text()); });
    }
    for (const std::string& remark : endpoints.take_remarks()) say(remark);
    if (vertices.empty()) throw UsageError("name the vertices to export, with --vertices ID,ID,... or --vertices-file");
    io::export_labels(*labels, vertices, output_);
    say(fmt::format("wrote {} ({})", output_.string(), io::format_bytes(std::filesystem::file_size(output_))));
    return kSuccess;
  }

 private:
  std::filesystem::path labels_;
  std::string ids_;
  std::filesystem::path id_file_;
  std::filesystem::path output_;
};

}  // namespace

std::unique_ptr<Command> export_command() { return std::make_unique<ExportCommand>(); }

}  // namespace byway::jobs
