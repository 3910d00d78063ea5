// Byway's public interface, installed as <byway/byway.h>. library.md in the documentation has an example.
//
// Later versions only add to it. Ids are the input file's own, and closures are spelled as on a query line: "17",
// "node:17", "road:17:18", "arc:17:18", "edge:5" or "way:4711".
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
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

/// Builds labels in this process. Each setting is the option of `byway build` of that name.
class Builder {
 public:
  explicit Builder(std::filesystem::path graph);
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

  /// The file gets its name only when complete. Returns a line for each kind of input that was dropped or rounded.
  std::vector<std::string> write(const std::filesystem::path& labels) const;

 private:
  struct [[gnu::visibility("hidden")]] State;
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

 private:
  friend class Querier;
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

}  // namespace v1
}  // namespace byway
#pragma GCC visibility pop
