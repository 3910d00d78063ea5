// METIS: line i lists the neighbours of vertex i, so each edge appears twice. The first mention is its record.
#include "engine/parallel/interrupt.h"
#include "io/readers/arc_list.h"
#include "io/readers/fields.h"
#include "io/readers/formats.h"

namespace byway::io {
namespace {

struct MetisHeader {
  Vertex vertex_count;
  std::uint64_t edge_count;
  std::uint64_t leading_numbers = 0;  ///< The vertex's size and weights, which say nothing about distances.
  bool weighted = false;
};

MetisHeader read_header(LineReader& lines) {
  constexpr std::uint64_t kMostVertexWeights = 1000;
  Words words(header_line(lines, holds_no_data, "VERTICES EDGES [FLAGS]"));
  MetisHeader header{.vertex_count = static_cast<Vertex>(parse_count(words.next(), "METIS vertices", kMostVertices)),
                     .edge_count = parse_count(words.next(), "METIS edges", kMostArcs / 2)};
  const std::string_view flags = words.next();
  if (flags.size() > 3 || flags.find_first_not_of("01") != std::string_view::npos) {
    throw BadInput("expected METIS flags such as 001, found {}; --format names another format", cite(flags));
  }
  const auto has_flag = [&](std::size_t place) { return flags.size() > place && flags.rbegin()[place] == '1'; };
  const std::uint64_t weights = words.empty() ? 1 : parse_count(words.next(), "vertex weights", kMostVertexWeights);
  words.expect_end();
  header.weighted = has_flag(0);
  header.leading_numbers = (has_flag(1) ? weights : 0) + (has_flag(2) ? 1 : 0);
  return header;
}

struct Mention {
  Vertex neighbour;
  double weight;

  auto operator<=>(const Mention&) const = default;
};

/// Checks in linear time that the two mentions of each edge agree. A vertex's higher neighbours come up in ascending
/// order, so its sorted mentions of them form a queue.
class MentionCheck {
 public:
  /// `mentions` are those of the next vertex.
  void add_vertex(std::vector<Mention>& mentions) {
    const auto vertex = static_cast<Vertex>(queues_.size());
    std::ranges::sort(mentions);
    const std::size_t begin = awaited_.size();
    for (const Mention& mention : mentions) {
      if (mention.neighbour > vertex) {
        awaited_.push_back(mention);
        continue;
      }
      auto& [front, end] = queues_[mention.neighbour];
      if (front != end && awaited_[front].neighbour < vertex) report(mention.neighbour, awaited_[front].neighbour);
      if (front == end || awaited_[front++] != Mention{vertex, mention.weight}) report(vertex, mention.neighbour);
    }
    queues_.emplace_back(begin, awaited_.size());
  }

  void finish() const {
    for (Vertex vertex = 0; vertex < queues_.size(); ++vertex) {
      const auto [front, end] = queues_[vertex];
      if (front != end) report(vertex, awaited_[front].neighbour);
    }
  }

 private:
  [[noreturn]] static void report(Vertex vertex, Vertex neighbour) {
    throw BadInput("vertex {0} lists {1}, but {1} does not list {0} with the same weight, as METIS requires",
                   vertex + 1, neighbour + 1);
  }

  std::vector<Mention> awaited_;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> queues_;
};

void read_neighbours(LineReader& lines, const MetisHeader& header, ArcList& arcs) {
  MentionCheck check;
  std::vector<Mention> mentions;
  Vertex vertex = 0;
  std::uint32_t edges = 0;
  while (const auto line = lines.next()) {
    Words words(trim(*line));
    if (is_comment(*line) || (vertex == header.vertex_count && words.empty())) continue;
    if (vertex == header.vertex_count) {
      throw BadInput("the METIS header promises {} vertices, but there are more lines; a blank line is a vertex",
                     vertex);
    }
    if (vertex % 4096 == 0) poll_interrupt();
    for (std::uint64_t i = 0; i < header.leading_numbers; ++i) parse_number(words.next(), "a vertex weight");
    for (mentions.clear(); !words.empty();) {
      const Vertex neighbour = next_vertex(words, header.vertex_count);
      const Decimal weight = header.weighted ? next_weight(words) : kUnitWeight;
      if (neighbour == vertex) {
        throw BadInput("vertex {} lists itself, which METIS forbids; a blank line is a vertex", vertex + 1);
      }
      mentions.push_back({neighbour, header.weighted ? weight.to_double() : 1});
      if (neighbour < vertex) continue;
      if (edges == header.edge_count) throw BadInput("the METIS header promises {} edges, but there are more", edges);
      arcs.add({vertex, neighbour, &weight, &weight, edges++});
    }
    check.add_vertex(mentions);
    ++vertex;
  }
  if (vertex != header.vertex_count || edges != header.edge_count) {
    throw BadInput("the METIS header promises {} vertices and {} edges, but the file has {} and {}",
                   header.vertex_count, header.edge_count, vertex, edges);
  }
  check.finish();
}

}  // namespace

LoadedNetwork read_metis(LineReader& lines, const ReadOptions& options) {
  const MetisHeader header = read_header(lines);
  ArcList arcs(options);
  read_neighbours(lines, header, arcs);
  LoadedNetwork loaded = std::move(arcs).finish(Names::range(1, header.vertex_count),
                                                Names::range(1, static_cast<std::uint32_t>(header.edge_count)));
  note_count(loaded, "vertex sizes and weights ignored", header.leading_numbers * header.vertex_count);
  return loaded;
}

}  // namespace byway::io
