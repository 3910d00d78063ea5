// The C++ side of python_calls.py: the decoder alone on a list of pairs, and single calls of the public library.
//
// library_bench LABELS.h5 PAIRS SINGLES, where PAIRS holds 64-bit ids: a source, its target, the next source, ...
#include <fmt/format.h>

#include <ctime>
#include <fstream>

#include "io/store/parts.h"
#include "jobs/library/byway.h"

namespace byway {
namespace {

/// The vertices are looked up beforehand, and an untimed round comes first.
double time_decoder(const LabelSet& labels, std::span<const std::int64_t> ids) {
  std::vector<Vertex> ends;
  for (const std::int64_t id : ids) ends.push_back(labels.catalog().vertex(std::to_string(id)));
  const std::unique_ptr<Decoder> decoder = labels.labels().decoder();
  std::array<Query, kQueriesTogether> queries;
  std::vector<Distance> results(ends.size() / 2);
  std::clock_t start = 0;
  for (int round = 0; round < 2; ++round) {
    start = std::clock();
    for (std::size_t first = 0; first < results.size(); first += queries.size()) {
      const std::size_t count = std::min(queries.size(), results.size() - first);
      for (std::size_t i = 0; i < count; ++i) queries[i].set_ends(ends[2 * (first + i)], ends[2 * (first + i) + 1]);
      decoder->distances(std::span(queries).first(count), std::span(results).subspan(first, count));
    }
  }
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

/// With `closes`, each query closes the two ends of the next.
double time_single_calls(const Analyst& analyst, std::span<const std::int64_t> ids, std::size_t count, bool closes) {
  std::vector<Analyst::Closed> closed(count);
  for (std::size_t i = 0; closes && i < count; ++i)
    closed[i] = {std::to_string(ids[2 * i + 2]), fmt::format("node:{}", ids[2 * i + 3])};
  std::clock_t start = 0;
  for (int round = 0; round < 2; ++round) {
    start = std::clock();
    for (std::size_t i = 0; i < count; ++i) analyst.distance(ids[2 * i], ids[2 * i + 1], closed[i]);
  }
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

}  // namespace
}  // namespace byway

int main(int argc, char** argv) try {
  using namespace byway;
  if (argc != 4) throw Failure("usage: library_bench LABELS.h5 PAIRS SINGLES");
  std::vector<std::int64_t> ids(std::filesystem::file_size(argv[2]) / sizeof(std::int64_t));
  std::ifstream(argv[2], std::ios::binary)
      .read(reinterpret_cast<char*>(ids.data()), static_cast<std::streamsize>(ids.size() * sizeof(std::int64_t)));
  const std::size_t singles = std::stoul(argv[3]);
  if (singles >= ids.size() / 2) throw Failure("there must be more pairs than single calls");
  const Analyst analyst{v1::Oracle(argv[1], true)};
  fmt::print("{} {} {}\n", time_decoder(*io::open_labels(argv[1], true), ids),
             time_single_calls(analyst, ids, singles, false), time_single_calls(analyst, ids, singles, true));
} catch (const std::exception& failure) {
  fmt::print(stderr, "{}\n", failure.what());
  return 1;
}
