// Byway's public interface, installed as <byway/byway.h>. library.md in the documentation has an example.
//
// Later versions only add to it. Ids are the input file's own, and closures are spelled as on a query line: "17",
// "node:17", "road:17:18", "arc:17:18", "edge:5", "way:4711" or "slow:2.5:way:4711".
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#pragma GCC visibility push(default)
namespace byway {
inline namespace v1 {

/// Bad input, a damaged file or a failed write. The text names the cause.
class Failure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// An unknown id, or a closure that the scheme cannot honour. Other queries can still be answered.
class BadQuery : public Failure {
 public:
  using Failure::Failure;
};

/// `RunOptions::progress` has returned false.
class Cancelled : public Failure {
 public:
  using Failure::Failure;
};

/// For a call that may take long.
struct RunOptions {
  int threads = 0;  ///< 0 is all cores.

  /// Called on the calling thread every 50 ms, while other threads work. `share` is how much of the present `task` is
  /// done, or 0 if that is not known. To end the call, return false or throw.
  std::function<bool(const std::string& task, double share)> progress;
};

struct DataColumn {
  std::string name;
  std::variant<std::vector<std::int64_t>, std::vector<double>, std::vector<std::string>> values;
};

/// A table in memory. It is read by the rules for a file's table, with NaN as an empty cell.
struct DataTable {
  enum class Axes { kUndeclared, kDegrees, kPlane };

  std::vector<DataColumn> columns;    ///< Of one length. If none has a name, the table has no header.
  std::vector<std::string> geometry;  ///< Well-known text for each row, or none at all.
  Axes axes = Axes::kUndeclared;

  /// The values of a column of that type. Throws `Failure` if there is none.
  const std::vector<std::int64_t>& integers(std::string_view column) const;
  const std::vector<double>& reals(std::string_view column) const;
  const std::vector<std::string>& texts(std::string_view column) const;
};

/// A table, or any file that the program takes in its place.
using Input = std::variant<std::filesystem::path, DataTable>;

/// Builds labels in this process. Each setting is the option of `byway build` of that name.
class Builder {
 public:
  explicit Builder(std::filesystem::path graph);

  /// If there are a column `key` and no edge ids, as from OSMnx, the edges' ids are "U:V:KEY". In an `undirected`
  /// network, U is then the id whose text sorts first.
  static Builder from_table(DataTable edges);

  Builder(const Builder&) = delete;
  Builder& operator=(const Builder&) = delete;
  ~Builder();

  Builder& scheme(std::string name);
  Builder& epsilon(double epsilon);
  Builder& source(std::string id);
  Builder& compact();
  Builder& format(std::string name);
  Builder& weight(std::string name);
  Builder& coords(std::filesystem::path file);
  Builder& unweighted();
  Builder& undirected();
  Builder& threads(int count);
  Builder& source_column(std::string name);
  Builder& target_column(std::string name);
  Builder& id_column(std::string name);
  Builder& reverse_weight_column(std::string name);
  Builder& direction_column(std::string name);
  Builder& direction_values(std::string words);
  Builder& keep(std::string condition);  ///< Each call adds one.
  Builder& layer(std::string name);
  Builder& decimals(int places);
  Builder& speeds(std::filesystem::path file);
  Builder& fold();
  Builder& format_version(int version);
  Builder& no_routing();
  Builder& max_separator(std::uint32_t vertices);

  /// Beside a table of edges: the vertices, also those without an edge, and perhaps their points.
  Builder& nodes(DataTable table);

  /// Keeps a short text in the file, for `Oracle::attribute`. It is part of the digest.
  Builder& attribute(const std::string& name, std::string value);

  /// The file gets its name only when complete. Returns a line for each kind of input that was dropped or rounded.
  std::vector<std::string> write(const std::filesystem::path& labels) const;
  std::vector<std::string> write(const std::filesystem::path& labels, const RunOptions& run) const;

 private:
  struct [[gnu::visibility("hidden")]] State;
  explicit Builder(std::unique_ptr<State> state);
  std::unique_ptr<State> state_;
};

/// Opened labels. Immutable and thread-safe; copies share one mapping of the file.
class Oracle {
 public:
  /// With `preload`, reads and checks the whole file now, not block by block as queries need it.
  explicit Oracle(const std::filesystem::path& labels, bool preload = false);

  /// Joins exported parts of one build.
  static Oracle from_parts(const std::vector<std::filesystem::path>& parts);

  std::string scheme() const;
  std::string digest() const;
  std::uint64_t vertex_count() const;

  /// Distances are whole multiples of 10^-decimals.
  int decimals() const;

  /// `kUndeclared` if there are no coordinates.
  DataTable::Axes axes() const;

  bool is_undirected() const;  ///< Whether it was built with that setting.
  bool has_keys() const;       ///< See `Builder::from_table`.

  /// Whether the vertices' ids are all whole numbers, and did not come from a table's column of text.
  bool has_integer_ids() const;

  bool has_vertex(std::string_view id) const;

  /// The ids of all vertices, in order.
  std::vector<std::string> vertices() const;

  std::optional<std::string> attribute(const std::string& name) const;

 private:
  friend class Querier;
  friend class Analyst;
  friend class LiveOracle;
  struct [[gnu::visibility("hidden")]] State;
  explicit Oracle(std::shared_ptr<const State> state);
  std::shared_ptr<const State> state_;
};

/// A distance in the input's unit: exactly `scaled` / 10^`decimals`.
struct Length {
  std::uint64_t scaled = 0;
  int decimals = 0;

  double value() const;
};

struct Trip {
  Length length;
  std::vector<std::string> vertices;  ///< From the source to the target.
};

/// Answers queries on one thread, and keeps its labels open. A copy, for another thread, shares the prepared closures.
class Querier {
 public:
  using Closed = std::vector<std::string>;

  /// `closed` is prepared once, and applies to every query on top of its own closures.
  explicit Querier(const Oracle& oracle, const Closed& closed = {});
  Querier(const Querier& other);
  Querier& operator=(const Querier& other);
  ~Querier();

  /// These two are empty if the target is unreachable. Labels of the connectivity scheme cannot answer them.
  std::optional<Length> distance(std::string_view source, std::string_view target, const Closed& closed = {});
  std::optional<Trip> route(std::string_view source, std::string_view target, const Closed& closed = {});

  bool reaches(std::string_view source, std::string_view target, const Closed& closed = {});

 private:
  struct [[gnu::visibility("hidden")]] State;
  std::unique_ptr<State> state_;
};

/// Longitude and latitude, or x and y in the labels' plane.
struct Coordinate {
  double x = 0;
  double y = 0;
};

/// An id, "@lat,lon", or a point, which snaps to the nearest road.
using Place = std::variant<std::int64_t, std::string, Coordinate>;

/// Ids that the caller keeps during the call.
struct IdArray {
  const std::int64_t* data = nullptr;
  std::size_t size = 0;
};

using Places = std::variant<IdArray, std::vector<Place>, DataTable, std::filesystem::path>;

/// All that is closed or slowed at one time.
struct Disruption {
  std::vector<std::string> terms;
  std::vector<Input> inputs;  ///< Each as for `--closed`: ids, shapes, or a raster of depths.
};

/// How closures and places are read. Each is the program's option of that name. Only the studies skip a place.
struct ReadingRules {
  bool skip_unknown = false;
  bool use_ids = false;
  std::string close_by;
  std::string closed_layer;
  std::string spare;
  std::optional<double> depth_closes;
  std::filesystem::path depth_slows;
  std::optional<double> reach;
  std::optional<double> snap_radius;
  bool snap_open = false;
  bool snap_scraps = false;
  bool skip_off_map = false;
};

struct Itinerary {
  double length = 0;
  std::vector<std::string> vertices;  ///< Those passed, in order.
  std::vector<Coordinate> line;       ///< Empty if the labels have no coordinates.
};

struct DistanceMatrix {
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::vector<double> values;  ///< Row by row.
};

struct CriticalRequest {
  std::optional<Input> pairs;  ///< Without them, each link gets the detour between its own two ends.
  std::string demand_column;
  std::string by = "road";
  std::string rank_by = "cut-off";
  bool geometry = true;
};

struct NamedScenario {
  std::string name;
  Disruption closed;
  std::optional<double> probability;  ///< All scenarios have one, or none has.
};

struct StudyRequest {
  std::variant<std::vector<NamedScenario>, Input> scenarios;
  std::optional<Input> pairs;  ///< Or else every source with every target.
  std::string demand_column;
  std::optional<Places> sources;
  std::optional<Places> targets;
};

struct AccessRequest {
  Places facilities;
  std::optional<Places> places;  ///< Without them, every vertex.
  std::string population_column;
  bool from_facility = false;
  std::optional<double> within;
  bool roads = false;  ///< In place of the places: the parts of the roads that are within that limit.
  bool geometry = true;
};

/// Answers many questions at once, under closures that are prepared once. Thread-safe, and cheap to copy. Distances are
/// in the input's unit, and infinite where there is no route. The studies return the columns of their commands.
class Analyst {
 public:
  using Closed = std::vector<std::string>;

  /// With nothing closed.
  explicit Analyst(const Oracle& oracle);

  /// The same closures, with other rules for all that is read from now on.
  Analyst reading(const ReadingRules& rules) const;

  /// With more closed.
  Analyst closing(const Disruption& more, const RunOptions& run = {}) const;

  double distance(const Place& source, const Place& target, const Closed& closed = {}) const;
  bool reaches(const Place& source, const Place& target, const Closed& closed = {}) const;
  std::optional<Itinerary> route(const Place& source, const Place& target, const Closed& closed = {}) const;

  /// Pair by pair. One source, or one target, serves all pairs. `each` is empty, or has each pair's own closures.
  std::vector<double> distances(const Places& sources, const Places& targets, const std::vector<Closed>& each = {},
                                const RunOptions& run = {}) const;

  DistanceMatrix matrix(const Places& sources, const Places& targets, const RunOptions& run = {}) const;

  DataTable critical(const CriticalRequest& request, const RunOptions& run = {}) const;
  DataTable study(const StudyRequest& request, const RunOptions& run = {}) const;

  /// "Before" is with nothing closed, and "after" with this analyst's closures.
  DataTable access(const AccessRequest& request, const RunOptions& run = {}) const;

  /// What the program would have said on standard error since the last call. Analysts of one origin share these.
  std::vector<std::string> take_notes() const;

 private:
  struct [[gnu::visibility("hidden")]] State;
  explicit Analyst(std::shared_ptr<const State> state);
  std::shared_ptr<const State> state_;
};

/// Labels that follow updates, as in `byway live`. For one thread. An update that throws changes nothing.
class LiveOracle {
 public:
  using Closed = std::vector<std::string>;

  /// `rebuild_after` is a number of updates; 0 leaves it to the scheme.
  explicit LiveOracle(const Oracle& oracle, std::uint64_t rebuild_after = 0);
  LiveOracle(const LiveOracle&) = delete;
  LiveOracle& operator=(const LiveOracle&) = delete;
  ~LiveOracle();

  /// "node:V" without a weight; "road:U:V" or "arc:U:V" with one. A weight with more than `Oracle::decimals` places
  /// in its first 15 digits is refused.
  void add(std::string_view term, std::optional<double> weight = std::nullopt);
  void set(std::string_view term, double weight);
  void remove(std::string_view term);

  /// Infinite if there is no route.
  double distance(std::string_view source, std::string_view target, const Closed& closed = {});

  /// Builds ordinary labels of the present network.
  void save(const std::filesystem::path& labels, const RunOptions& run = {}) const;

  std::vector<std::string> take_notes();

 private:
  struct [[gnu::visibility("hidden")]] State;
  std::unique_ptr<State> state_;
};

}  // namespace v1
}  // namespace byway
#pragma GCC visibility pop
