#include "io/query/scenario_file.h"

#include <fmt/ranges.h>

#include "engine/parallel/interrupt.h"
#include "io/query/closure_file.h"
#include "io/query/closure_table.h"
#include "io/query/scenario_spool.h"
#include "io/query/terms.h"
#include "io/tables/table_reader.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

namespace fs = std::filesystem;

// A Shapefile cuts names to ten characters.
ColumnNames scenario_names() { return {"scenario", "scenario_id", "scenario_name", "scenario_i", "scenario_n"}; }
ColumnNames probability_names() { return {"probability", "probabilit", "prob"}; }

/// Files that a GIS keeps beside its data, and those that a system hides.
bool is_companion_file(const fs::path& path) {
  const std::string name = lower_case(path.filename().string());
  const auto ends = [&](std::string_view ending) { return name.ends_with(ending); };
  return name.starts_with('.') || name == "thumbs.db" || name == "desktop.ini" ||
         std::ranges::any_of(std::array{".dbf", ".shx",     ".prj",     ".cpg",     ".qix",      ".sbn",     ".sbx",
                                        ".qml", ".qmd",     ".qpj",     ".tfw",     ".tifw",     ".wld",     ".ovr",
                                        ".msk", ".aux.xml", ".shp.xml", ".tif.xml", ".gpkg-wal", ".gpkg-shm"},
                             ends);
}

std::string scenario_of_file(fs::path path) {
  if (path.extension() == ".gz" || path.extension() == ".bz2") path.replace_extension();
  // In "depth-0.5", the ".5" is no extension.
  const std::string extension = path.extension().string();
  return (extension.size() > 1 && is_digit(extension[1]) ? path.filename() : path.stem()).string();
}

/// Pads each number, so that "rp20" sorts before "rp100".
std::string natural_key(std::string_view name) {
  constexpr std::size_t kPaddedDigits = 20;
  std::string key;
  for (std::size_t at = 0; at < name.size(); ++at) {
    if (is_digit(name[at]) && (at == 0 || !is_digit(name[at - 1]))) {
      const std::size_t digits = std::min(name.find_first_not_of("0123456789", at), name.size()) - at;
      key.append(kPaddedDigits - std::min(digits, kPaddedDigits), '0');
    }
    key += name[at];
  }
  return key;
}

class ScenarioCollector {
 public:
  ScenarioCollector(const ClosureReader& reader, ScenarioSpool& spool) : reader_(reader), spool_(spool) {}

  void read_path(const fs::path& path) {
    std::error_code ignored;
    if (fs::is_directory(path, ignored)) return read_folder(path);
    LineReader lines(path);
    const FileType type = sniff(lines);
    if (type.is_layer()) return read_table(*open_layer(lines, type, closure_layer(reader_)), path.parent_path());
    if (type.is_tiff)
      lines.fail_at(0, "a raster is one scenario; name its folder, or a table with the columns scenario and file");
    if (type.kind != FileKind::kText) lines.fail_at(0, type.refusal("a table of scenarios"));
    TableReader table(lines, {scenario_names()});
    read_table(table, path.parent_path());
  }

  /// The names in a `file` column start from `folder`.
  void read_table(Table& table, const fs::path& folder) {
    find_columns(table);
    std::optional<ClosureRows> rows;
    // Beside a file, a bare id is the row's own.
    const ColumnNames ids =
        names_of({Role::kClosure, Role::kVertex, Role::kEdge, Role::kWay, Role::kOsmId, Role::kShape});
    if (!file_ || table.header().has(ids) || table.header().has({"from", "u", "lat", "latitude"}))
      rows.emplace(table, reader_, ClosureRows::Sets::kSeveral);
    ClosedSet closed;
    const auto read_row = [&] {
      enter_scenario(table.cell(name_));
      try {
        if (probability_) read_probability(table.cell(*probability_));
        closed.clear();
        if (rows) rows->read_row(closed);
        spool_.add(scenario_, closed);
        if (file_ && !table.cell(*file_).empty()) read_file(folder / table.cell(*file_));
      } catch (const BadInput& fault) {
        throw named(fault);
      } catch (const QueryError& fault) {
        throw named(fault);
      }
    };
    ClosureFile told;
    if (rows) {
      rows->for_each(read_row);
      std::move(*rows).finish(told);
    } else {
      table.for_each_row(read_row);
      told.notes = table.notes();
    }
    std::ranges::move(told.notes, std::back_inserter(notes_));
  }

  /// Returns the notes.
  std::vector<std::string> finish(const std::string& name) && {
    spool_.flush();
    if (spool_.size() == 0) throw Error("{} has no scenarios", name);
    std::vector<std::string> first_idle;
    std::size_t idle = 0;
    for (std::size_t scenario = 0; scenario < spool_.size(); ++scenario) {
      if (probability_ && !spool_.probability(scenario))
        throw Error("{}: scenario {} has no probability", name, cite(spool_.name(scenario)));
      if (spool_.entry_count(scenario) == 0 && ++idle <= BadRows::kMostShown)
        first_idle.push_back(cite(spool_.name(scenario)));
    }
    if (warnings_ > BadRows::kMostShown)
      notes_.push_back(fmt::format("more such warnings: {}", warnings_ - BadRows::kMostShown));
    if (idle > 0) {
      notes_.push_back(fmt::format("scenarios that close nothing: {} ({}{})", idle, fmt::join(first_idle, ", "),
                                   idle > first_idle.size() ? " and more" : ""));
    }
    return std::move(notes_);
  }

 private:
  void find_columns(Table& table) {
    TableHeader& header = table.header();
    try {
      const Column name = header.use(header.find(scenario_names()));
      if (!name) throw BadInput("expected a column named scenario; {}", header.describe());
      name_ = *name;
      probability_ = header.use(header.find(probability_names()));
      file_ = header.use(header.find({"file"}));
    } catch (const BadInput& fault) {
      table.fail(fault.what());
    }
  }

  BadInput named(const Error& fault) const {
    return BadInput("scenario {}: {}", cite(spool_.name(scenario_)), fault.what());
  }

  void enter_scenario(std::string_view name) {
    constexpr std::uint64_t kRowsBetweenPolls = 1024;
    if (++rows_ % kRowsBetweenPolls == 0) poll_interrupt();
    if (spool_.size() > 0 && name == spool_.name(scenario_)) return;
    if (name.empty()) throw BadInput("the scenario has no name; repeat the name in each of its rows");
    if (!is_utf8(name)) throw BadInput("the name {} is not UTF-8; save the file as UTF-8", cite(name));
    scenario_ = spool_.index_of(name);
    probability_text_.clear();
  }

  void read_probability(std::string_view text) {
    if (text.empty() || text == probability_text_) return;
    // A probability is never in thousands, so a comma is a decimal one.
    const std::optional<Decimal> number = parse_decimal(text, text.find(',') == std::string_view::npos ? '.' : ',');
    if (!number || number->negative || number->to_double() > 1)
      throw BadInput("expected a probability from 0 to 1, found {}", cite(text));
    const std::optional<double> known = spool_.probability(scenario_);
    if (known && *known != number->to_double())
      throw BadInput("its probability is {} here, and {} in an earlier row", text, *known);
    spool_.set_probability(scenario_, number->to_double());
    probability_text_ = text;
  }

  /// Keeps all the notes of the first few files, and the first few warnings. Throws `BadInput`.
  void read_file(const fs::path& path) {
    constexpr std::size_t kFilesTold = 3;
    poll_interrupt();
    ClosureFile file;
    try {
      file = reader_.read_file(path);
    } catch (const DamagedLabels&) {
      throw;
    } catch (const Error& fault) {
      poll_interrupt();
      throw BadInput("{}", fault.what());
    }
    file.closed.normalize();
    spool_.add(scenario_, file.closed);
    ++files_;
    for (std::string& note : file.notes) {
      const bool is_warning = note.starts_with("warning:") || note.starts_with("unknown ids");
      if (is_warning ? ++warnings_ <= BadRows::kMostShown : files_ <= kFilesTold) notes_.push_back(std::move(note));
    }
  }

  void read_folder(const fs::path& folder) {
    std::vector<std::string> files;
    std::error_code error;
    for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
         entry.increment(error)) {
      if (!is_companion_file(entry->path())) files.push_back(entry->path().filename().string());
    }
    if (error) throw Error("cannot list {}: {}", folder.string(), error.message());
    std::ranges::sort(files);
    std::ranges::stable_sort(files, {}, [](const std::string& file) { return natural_key(scenario_of_file(file)); });
    for (const std::string& file : files) {
      const std::size_t known = spool_.size();
      try {
        enter_scenario(scenario_of_file(file));
      } catch (const BadInput& fault) {
        throw Error("{}: {}", folder.string(), fault.what());
      }
      if (spool_.size() == known)
        throw Error("{}: two files would be the scenario {}; rename {}", folder.string(), cite(spool_.name(scenario_)),
                    file);
      try {
        read_file(folder / file);
      } catch (const BadInput& fault) {
        throw Error("{}", named(fault).what());
      }
    }
  }

  const ClosureReader& reader_;
  ScenarioSpool& spool_;
  std::size_t name_ = 0;
  Column probability_;
  Column file_;

  std::size_t scenario_ = 0;
  std::string probability_text_;  ///< As the scenario's last row had it.
  std::uint64_t rows_ = 0;
  std::size_t files_ = 0;
  std::size_t warnings_ = 0;
  std::vector<std::string> notes_;
};

std::unique_ptr<ScenarioSpool> make_spool(const fs::path& scratch) {
  if (!scratch.empty()) return std::make_unique<ScenarioSpool>(scratch);
  std::error_code error;
  const fs::path usual = fs::temp_directory_path(error);
  return std::make_unique<ScenarioSpool>(error ? "." : usual);
}

}  // namespace

ScenarioFile::ScenarioFile(const fs::path& path, const ClosureReader& reader, const fs::path& scratch)
    : path_(name_of_input(path)), spool_(make_spool(scratch)) {
  ScenarioCollector collector(reader, *spool_);
  collector.read_path(path);
  notes_ = std::move(collector).finish(path_);
}

ScenarioFile::ScenarioFile(Table& table, const ClosureReader& reader, const fs::path& scratch)
    : path_(table.name()), spool_(make_spool(scratch)) {
  ScenarioCollector collector(reader, *spool_);
  collector.read_table(table, {});
  notes_ = std::move(collector).finish(path_);
}

ScenarioFile::~ScenarioFile() = default;

std::size_t ScenarioFile::size() const { return spool_->size(); }
std::string_view ScenarioFile::name(std::size_t scenario) const { return spool_->name(scenario); }
bool ScenarioFile::has_probabilities() const { return spool_->probability(0).has_value(); }
double ScenarioFile::probability(std::size_t scenario) const { return spool_->probability(scenario).value_or(0); }
std::uint64_t ScenarioFile::entry_count(std::size_t scenario) const { return spool_->entry_count(scenario); }
ClosedSet ScenarioFile::closed(std::size_t scenario) const { return spool_->closed(scenario); }
std::uint64_t ScenarioFile::digest() const { return spool_->digest(); }

void ScenarioFile::check(const LabelSet& labels, const ClosedSet& shared) const {
  Closures closures;
  for (std::size_t scenario = 0; scenario < size(); ++scenario) {
    poll_interrupt();
    ClosedSet own = closed(scenario);
    try {
      labels.resolve(own, shared, closures);
    } catch (const QueryError& fault) {
      throw Error("{}: scenario {}: {}", path_, cite(name(scenario)), fault.what());
    }
  }
}

}  // namespace byway::io
