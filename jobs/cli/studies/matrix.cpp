// byway matrix: the distance from each source to each target. Rank 0 reads and writes, and all ranks compute rows.
#include <fmt/format.h>

#include "engine/parallel/progress.h"
#include "engine/studies/table.h"
#include "engine/studies/threads.h"
#include "io/exports/matrix_file.h"
#include "io/query/endpoint_tables.h"
#include "io/query/terms.h"
#include "io/store/parts.h"
#include "io/text/words.h"
#include "jobs/cli/collect.h"
#include "jobs/cli/command.h"
#include "jobs/cli/console.h"
#include "jobs/cli/shared_closures.h"
#include "jobs/cli/snap_flags.h"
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

void broadcast(const Team& team, io::MatrixSide& side) {
  if (team.size() == 1) return;
  broadcast(team, side.names);
  team.broadcast(side.snapped);
  team.broadcast(side.is_closed);
}

class MatrixCommand final : public Command {
 public:
  std::string name() const override { return "matrix"; }
  std::string summary() const override { return "Write the distance from each source to each target"; }
  bool is_collective() const override { return true; }

  std::vector<Option> options() override {
    return closed_.with_options(snap_.with_file_options(
        {{"LABELS", &labels_, "A label file", true},
         {"--sources", &source_file_, "One id or @lat,lon a line, or a table or GIS layer of places", true},
         {"--targets", &target_file_, "Likewise", true},
         {"--sources-layer", &source_layer_, "The layer of a GIS file (default: the only one of points)"},
         {"--targets-layer", &target_layer_, "Likewise"},
         {"--use-ids", &use_ids_, "Take the places from a column of ids, even beside coordinates"},
         {"--long", &is_long_, "In CSV, write a row for each pair: source,target,distance"},
         {"--unreachable", &layout_.unreachable, "In CSV, the cell of a pair without a route; it may be empty"},
         {"--details", &layout_.has_details,
          "With --long or HDF5, add which places are closed, and how far they snapped"},
         {"--stats", &stats_, "End standard error with a JSON line of counts and times"},
         {"-o,--output", &output_, "The .csv or .h5 file to write", true}}));
  }

  ExitStatus run(const Job& job) override {
    const Team& team = job.team;
    const std::size_t extension =
        check_study_files(output_, {".csv", ".h5", ".hdf5"}, closed_.files({labels_, source_file_, target_file_}));
    choose_format(extension == 0);
    snap_.check();
    const std::unique_ptr<LabelSet> labels = open_labels_for_study(labels_, false);
    ClosedSet shared = closed_.read(team, labels->catalog());
    shared.normalize();
    read_places(team, labels->catalog(), shared);
    const Stopwatch preparing;
    const std::unique_ptr<Scenario> scenario = labels->prepare(shared);
    studies::DistanceTable table(*scenario, targets_, job.threads);
    seconds_ = preparing.seconds();

    std::unique_ptr<io::MatrixFile> file;
    if (team.rank() == 0) file = io::MatrixFile::create(output_, layout_, *labels);
    const std::uint64_t unreachable = team.sum(stream_rows(job, *labels, table, file.get()));
    const double seconds = std::ranges::max(team.all_gather(std::vector{seconds_}));
    if (!file) return kSuccess;
    file->commit();
    say(fmt::format("wrote {} by {} to {}; unreachable pairs: {}", io::counted(sources_.size(), "source"),
                    io::counted(targets_.size(), "target"), output_.string(), unreachable));
    if (stats_) {
      print_messages(fmt::format(R"({{"sources": {}, "targets": {}, "seconds": {:.9f}, "ranks": {}, "threads": {}}})"
                                 "\n",
                                 sources_.size(), targets_.size(), seconds, team.size(), job.threads));
    }
    return kSuccess;
  }

 private:
  void choose_format(bool is_csv) {
    if (!is_csv && (is_long_ || layout_.unreachable))
      throw UsageError("--long and --unreachable are for CSV; in HDF5, a pair without a route is infinity");
    if (is_csv && layout_.has_details && !is_long_) throw UsageError("in CSV, --details needs --long");
    layout_.format = !is_csv ? io::MatrixFormat::kHdf5 : is_long_ ? io::MatrixFormat::kLongCsv : io::MatrixFormat::kCsv;
  }

  void read_places(const Team& team, const Catalog& catalog, const ClosedSet& closed) {
    if (team.rank() == 0) {
      io::Endpoints endpoints(catalog, snap_.options);
      const io::PlaceOptions options = snap_.applied_to({closed_.options.skip_unknown, use_ids_}, closed);
      io::PlaceFile sources =
          io::read_places(source_file_, source_layer_, io::End::kSources, catalog, endpoints, options);
      for (const std::string& note : sources.notes) say(note);
      io::PlaceFile targets =
          io::read_places(target_file_, target_layer_, io::End::kTargets, catalog, endpoints, options);
      for (const std::string& note : targets.notes) {
        if (std::ranges::count(sources.notes, note) == 0) say(note);
      }
      for (const std::string& remark : endpoints.take_remarks()) say(remark);
      layout_.sources = take_side(sources, "source", catalog, closed);
      layout_.targets = take_side(targets, "target", catalog, closed);
      sources_ = std::move(sources.spots);
      targets_ = std::move(targets.spots);
    }
    team.broadcast(sources_);
    team.broadcast(targets_);
    broadcast(team, layout_.sources);
    if (is_long_) broadcast(team, layout_.targets);
  }

  /// Says which places are themselves closed, since the table shows them like those that are cut off.
  static io::MatrixSide take_side(io::PlaceFile& file, std::string_view noun, const Catalog& catalog,
                                  const ClosedSet& closed) {
    io::MatrixSide side{std::move(file.names), std::move(file.snapped), std::vector<std::uint8_t>(file.spots.size())};
    for (std::size_t i = 0; i < file.spots.size() && !closed.empty(); ++i)
      side.is_closed[i] = studies::is_closed(catalog, file.spots[i], closed) ? 1 : 0;
    if (const auto first = std::ranges::find(side.is_closed, 1); first != side.is_closed.end()) {
      say(fmt::format("{}s that are themselves closed: {}, such as {}", noun, std::ranges::count(side.is_closed, 1),
                      io::cite(side.names[first - side.is_closed.begin()])));
    }
    return side;
  }

  /// Returns how many of this rank's pairs are unreachable. Only rank 0 has a `file`.
  std::uint64_t stream_rows(const Job& job, const LabelSet& labels, studies::DistanceTable& table,
                            io::MatrixFile* file) {
    const Team& team = job.team;
    const std::span<const Spot> sources = sources_;
    const std::size_t width = targets_.size();
    const std::size_t batch_rows =
        std::max<std::size_t>(kCellsInBatch * team.sum(job.threads) / width, team.sum(table.best_batch()));
    const io::MatrixEncoder encoder(layout_, labels);
    Progress progress("matrix", file != nullptr ? say : Progress::Listener());
    progress.expect(static_cast<double>(sources.size()));
    std::vector<Distance> distances;
    std::vector<std::string> rows;
    std::string bytes;
    std::uint64_t unreachable = 0;
    for (std::size_t batch = 0; batch < sources.size(); batch += batch_rows) {
      const std::size_t count = std::min(batch_rows, sources.size() - batch);
      const Share mine = team.share_of(count);
      const Stopwatch computing;
      table.fill(sources.subspan(batch + mine.begin, mine.size()), distances);
      seconds_ += computing.seconds();
      unreachable += std::ranges::count(distances, kUnreachable);
      rows.resize(mine.size());
      studies::for_each_on_threads(rows.size(), job.threads, [&](std::size_t row, int /*thread*/) {
        std::string encoded = std::move(rows[row]);
        encoded.clear();
        encoder.append_row(encoded, batch + mine.begin + row, std::span(distances).subspan(row * width, width));
        rows[row] = std::move(encoded);
      });
      bytes.clear();
      for (const std::string& row : rows) bytes += row;
      collect(team, bytes);
      if (file != nullptr) file->write(bytes);
      progress.advance(static_cast<double>(count));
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
  SnapFlags snap_;
  bool is_long_ = false;
  bool stats_ = false;
  io::MatrixLayout layout_;
  std::vector<Spot> sources_;
  std::vector<Spot> targets_;
  double seconds_ = 0;  ///< This rank's computing.
};

}  // namespace

std::unique_ptr<Command> matrix_command() { return std::make_unique<MatrixCommand>(); }

}  // namespace byway::jobs
