// byway matrix: the distance from each source to each target. Rank 0 reads and writes, and all ranks compute rows.
#include <fmt/format.h>

#include "engine/studies/table.h"
#include "engine/studies/threads.h"
#include "io/exports/matrix_file.h"
#include "io/query/endpoint_tables.h"
#include "io/query/terms.h"
#include "io/store/parts.h"
#include "jobs/cli/collect.h"
#include "jobs/cli/command.h"
#include "jobs/cli/console.h"
#include "jobs/cli/shared_closures.h"
#include "jobs/cli/studies/study_files.h"

namespace byway::jobs {
namespace {

/// What each thread computes before the rows are written.
constexpr std::size_t kCellsInBatch = std::size_t{1} << 16;

void broadcast(const Team& team, std::vector<std::string>& names) {
  std::string text;
  std::vector<std::size_t> sizes;
  for (const std::string& name : names) {
    text += name;
    sizes.push_back(name.size());
  }
  team.broadcast(text);
  team.broadcast(sizes);
  names.clear();
  for (std::size_t at = 0; const std::size_t size : sizes)
    names.push_back(text.substr(std::exchange(at, at + size), size));
}

class MatrixCommand final : public Command {
 public:
  std::string name() const override { return "matrix"; }
  std::string summary() const override { return "Write the distance from each source to each target"; }
  bool is_collective() const override { return true; }

  std::vector<Option> options() override {
    return closed_.with_options(
        {{"LABELS", &labels_, "A label file", true},
         {"--sources", &source_file_, "One id or @lat,lon a line, or a table or GIS layer of places", true},
         {"--targets", &target_file_, "Likewise", true},
         {"--sources-layer", &source_layer_, "The layer of a GIS file (default: the only one of points)"},
         {"--targets-layer", &target_layer_, "Likewise"},
         {"--use-ids", &use_ids_, "Take the places from a column of ids, even beside coordinates"},
         {"-o,--output", &output_, "The .csv or .h5 file to write", true}});
  }

  ExitStatus run(const Job& job) override {
    const Team& team = job.team;
    const std::size_t extension =
        check_study_files(output_, {".csv", ".h5", ".hdf5"}, closed_.files({labels_, source_file_, target_file_}));
    format_ = extension == 0 ? io::MatrixFormat::kCsv : io::MatrixFormat::kHdf5;
    const std::unique_ptr<LabelSet> labels = io::open_labels(labels_);
    read_places(team, labels->catalog());
    ClosedSet shared = closed_.read(team, labels->catalog());
    const std::unique_ptr<Scenario> scenario = labels->prepare(shared);

    std::unique_ptr<io::MatrixFile> file;
    if (team.rank() == 0) file = io::MatrixFile::create(output_, format_, sources_.names, targets_.names, *labels);
    const std::uint64_t unreachable = team.sum(stream_rows(job, *labels, *scenario, file.get()));
    if (!file) return kSuccess;
    file->commit();
    say(fmt::format("wrote {} by {} to {}; unreachable pairs: {}", io::counted(sources_.spots.size(), "source"),
                    io::counted(targets_.spots.size(), "target"), output_.string(), unreachable));
    return kSuccess;
  }

 private:
  void read_places(const Team& team, const Catalog& catalog) {
    if (team.rank() == 0) {
      io::Endpoints endpoints(catalog);
      const io::PlaceOptions options{closed_.options.skip_unknown, use_ids_};
      sources_ = io::read_places(source_file_, source_layer_, io::End::kSources, catalog, endpoints, options);
      for (const std::string& note : sources_.notes) say(note);
      targets_ = io::read_places(target_file_, target_layer_, io::End::kTargets, catalog, endpoints, options);
      for (const std::string& note : targets_.notes) {
        if (std::ranges::count(sources_.notes, note) == 0) say(note);
      }
      for (const std::string& remark : endpoints.take_remarks()) say(remark);
    }
    team.broadcast(sources_.spots);
    broadcast(team, sources_.names);
    team.broadcast(targets_.spots);
  }

  /// Returns how many of this rank's pairs are unreachable. Only rank 0 has a `file`.
  std::uint64_t stream_rows(const Job& job, const LabelSet& labels, const Scenario& scenario, io::MatrixFile* file) {
    const Team& team = job.team;
    const std::span<const Spot> sources = sources_.spots;
    const std::size_t width = targets_.spots.size();
    const std::size_t batch_rows = std::max<std::size_t>(kCellsInBatch * team.sum(job.threads) / width, team.size());
    studies::DistanceTable table(scenario, targets_.spots, job.threads);
    std::vector<Distance> distances;
    std::vector<std::string> rows;
    std::string bytes;
    std::uint64_t unreachable = 0;
    for (std::size_t batch = 0; batch < sources.size(); batch += batch_rows) {
      const Share mine = team.share_of(std::min(batch_rows, sources.size() - batch));
      table.fill(sources.subspan(batch + mine.begin, mine.size()), distances);
      unreachable += std::ranges::count(distances, kUnreachable);
      rows.resize(mine.size());
      studies::for_each_on_threads(rows.size(), job.threads, [&](std::size_t row, int /*thread*/) {
        std::string encoded = std::move(rows[row]);
        encoded.clear();
        io::encode_row(encoded, format_, sources_.names[batch + mine.begin + row],
                       std::span(distances).subspan(row * width, width), labels);
        rows[row] = std::move(encoded);
      });
      bytes.clear();
      for (const std::string& row : rows) bytes += row;
      collect(team, bytes);
      if (file != nullptr) file->write(bytes);
    }
    return unreachable;
  }

  std::filesystem::path labels_;
  std::filesystem::path source_file_;
  std::filesystem::path target_file_;
  std::string source_layer_;
  std::string target_layer_;
  bool use_ids_ = false;
  SharedClosures closed_;
  std::filesystem::path output_;
  io::MatrixFormat format_ = io::MatrixFormat::kCsv;
  io::PlaceFile sources_;
  io::PlaceFile targets_;
};

}  // namespace

std::unique_ptr<Command> matrix_command() { return std::make_unique<MatrixCommand>(); }

}  // namespace byway::jobs
