// METIS: line i lists the neighbours of vertex i, so each edge appears twice. The first mention is its record.
// The two mentions of an edge meet on the rank of its lower end, which checks that they agree.
#include "engine/parallel/counting_sort.h"
#include "engine/parallel/delivery.h"
#include "engine/parallel/take_parts.h"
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

MetisHeader read_metis_header(LineReader& lines) {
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
  Vertex vertex;  ///< Whose line it is on. Until the lines are numbered, the index of that line's record.
  Vertex neighbour;
  std::uint64_t digits;
  std::int16_t exponent;
  std::uint32_t place;  ///< Within the line; later the number of the edge.

  Vertex lower() const { return std::min(vertex, neighbour); }
  Vertex higher() const { return std::max(vertex, neighbour); }
  bool is_first() const { return vertex < neighbour; }
  Decimal weight() const { return {digits, exponent}; }
};

/// What a block of lines, or a rank, has parsed.
struct alignas(64) MetisLines {
  GrowingArray<Mention> mentions;
  GrowingArray<bool> is_blank;  ///< For each line that is no comment.
};

/// Of the faults that only the numbered lines show, the one that a reader of one line after the other would meet first.
struct MetisFault {
  enum Kind : std::uint8_t { kExtraLine, kNoVertexWeight, kLoop, kExtraEdge, kMismatch };
  static constexpr Vertex kAtTheEnd = kNoVertex - 1;

  Vertex line_of = kNoVertex;  ///< The vertex on whose line it shows.
  Kind kind = kMismatch;
  Vertex lower = 0;
  Vertex lister = 0;
  Vertex listed = 0;

  auto operator<=>(const MetisFault&) const = default;
};

class MetisReader {
 public:
  MetisReader(SplitText& text, const ReadOptions& options)
      : text_(text), team_(text.team()), options_(options), header_(text.read_head(read_metis_header)) {}

  LoadedSlice read() && {
    parse_lines();
    number_lines();
    group_mentions();
    const std::uint64_t edges = number_edges();
    match_mentions();
    raise_faults(edges);

    const auto add_edge = [&](std::size_t i, ArcList& arcs) {
      const Mention& mention = mentions_[i];
      const Decimal weight = mention.weight();
      if (mention.is_first()) arcs.add({mention.vertex, mention.neighbour, &weight, &weight, mention.place});
    };
    LoadedSlice loaded =
        ArcList::of_items(options_, mentions_.size(), add_edge, [&](std::size_t left) { mentions_.shrink(left); })
            .finish(team_, run_of_range(1, header_.vertex_count, team_),
                    run_of_range(1, static_cast<std::uint32_t>(edges), team_));
    note_count(loaded, "vertex sizes and weights ignored", header_.leading_numbers * header_.vertex_count);
    return loaded;
  }

 private:
  static MetisFault earlier(const MetisFault& one, const MetisFault& other) { return std::min(one, other); }

  bool parse_line(Words& line, MetisLines& part) const {
    if (is_comment(line.rest())) return false;
    Words words(trim(line.rest()), kBlockSlack);
    const auto record = static_cast<Vertex>(part.is_blank.size());
    const bool is_blank = words.empty();
    for (std::uint64_t i = 0; i < header_.leading_numbers && !is_blank; ++i)
      parse_number(words.next(), "a vertex weight");
    for (std::uint32_t place = 0; !words.empty(); ++place) {
      const Vertex neighbour = next_vertex(words, header_.vertex_count);
      const Decimal weight = header_.weighted ? next_weight(words) : kUnitWeight;
      part.mentions.push_back({record, neighbour, weight.digits, weight.exponent, place});
    }
    part.is_blank.push_back(is_blank);
    return true;
  }

  void parse_lines() {
    std::vector<MetisLines> parts(text_.slots());
    const auto parse = [&](std::size_t slot, std::string_view block, Tally& tally) {
      parse_each_line(block, tally, [&](Words& line) { return parse_line(line, parts[slot]); });
    };
    const auto keep = [&](std::span<const std::uint64_t> indexes) {
      const auto parsed = std::span(parts).first(indexes.size() - 1);
      tbb::parallel_for(std::size_t{0}, parsed.size(), [&](std::size_t slot) {
        GrowingArray<Mention>& found = parsed[slot].mentions;
        // The mentions of a bad line have no record.
        found.resize(std::ranges::lower_bound(found, parsed[slot].is_blank.size(), {}, &Mention::vertex) -
                     found.begin());
        for (Mention& mention : found) mention.vertex += static_cast<Vertex>(indexes[slot]);
      });
      take_parts(mentions_, parsed, &MetisLines::mentions);
      take_parts(is_blank_, parsed, &MetisLines::is_blank);
    };
    text_.parse_body({parse, keep, kMostVertices});
  }

  /// Leaves only the mentions on the lines of vertices.
  void number_lines() {
    const auto vertex_of = [&](std::size_t record) {
      return static_cast<Vertex>(std::min(text_.places().number_of(record), kMostVertices));
    };
    const auto check_line = [&](std::size_t record) -> MetisFault {
      const Vertex vertex = vertex_of(record);
      if (vertex >= header_.vertex_count)
        return is_blank_[record] ? MetisFault() : MetisFault{vertex, MetisFault::kExtraLine};
      return is_blank_[record] && header_.leading_numbers > 0 ? MetisFault{vertex, MetisFault::kNoVertexWeight}
                                                              : MetisFault();
    };
    const auto number_mention = [&](std::size_t i) {
      const Vertex vertex = mentions_[i].vertex = vertex_of(mentions_[i].vertex);
      return vertex == mentions_[i].neighbour ? MetisFault{vertex, MetisFault::kLoop} : MetisFault();
    };
    fault_ = earlier(join_over_indexes(is_blank_.size(), MetisFault(), check_line, earlier),
                     join_over_indexes(mentions_.size(), MetisFault(), number_mention, earlier));
    mentions_.shrink(std::ranges::lower_bound(mentions_, header_.vertex_count, {}, &Mention::vertex) -
                     mentions_.begin());
    is_blank_.shrink(0);
  }

  /// By their lower ends, and then in the order of the file.
  void group_mentions() {
    const Owners owners(header_.vertex_count, team_);
    const GrowingArray<Mention> arrived =
        send_to_owners(team_, std::move(mentions_), [&](const Mention& m) { return owners(m.lower()); });
    // A header may claim far more vertices than there are lines.
    const std::uint64_t first = team_.share_of(header_.vertex_count).begin;
    const std::uint64_t end = std::clamp(text_.places().total(), first, team_.share_of(header_.vertex_count).end);
    mentions_ = GrowingArray<Mention>(arrived.size());
    starts_ = counting_sort(
        arrived.size(), end - first, [&](std::size_t i) { return arrived[i].lower() - first; },
        [&](std::size_t i, std::uint32_t at) { mentions_[at] = arrived[i]; });
    for_each_index(end - first, [&](std::size_t v) {
      std::ranges::sort(group(v), {}, [](const Mention& m) { return std::pair(m.vertex, m.place); });
    });
  }

  std::span<Mention> group(std::size_t v) { return {mentions_.data() + starts_[v], mentions_.data() + starts_[v + 1]}; }

  /// Returns their number.
  std::uint64_t number_edges() {
    auto [edge, total] =
        sum_before(team_, sum_over_indexes(mentions_.size(), [&](std::size_t i) { return mentions_[i].is_first(); }));
    for (Mention& mention : mentions_) {
      if (!mention.is_first()) continue;
      if (edge == header_.edge_count) fault_ = earlier(fault_, {mention.vertex, MetisFault::kExtraEdge});
      mention.place = static_cast<std::uint32_t>(edge++);
    }
    return total;
  }

  /// `group` are the mentions with one lower end, of which its own come first.
  static MetisFault match_group(std::span<Mention> group) {
    const Vertex lower = group.front().lower();
    const auto key = [](const Mention& mention) { return std::pair(mention.higher(), mention.weight().to_double()); };
    const auto by_key = [&](const Mention& a, const Mention& b) {
      return a.higher() != b.higher() ? a.higher() < b.higher() : key(a) < key(b);
    };
    const auto answers = std::ranges::partition_point(group, [&](const Mention& m) { return m.vertex == lower; });
    std::sort(group.begin(), answers, by_key);
    std::sort(answers, group.end(), by_key);
    const auto [own, answer] =
        std::mismatch(group.begin(), answers, answers, group.end(), [&](const Mention& a, const Mention& b) {
          return a.higher() == b.higher() && ((a.digits == b.digits && a.exponent == b.exponent) || key(a) == key(b));
        });
    const Vertex line_of = answer == group.end() ? MetisFault::kAtTheEnd : answer->vertex;
    if (own != answers && own->neighbour < line_of)
      return {line_of, MetisFault::kMismatch, lower, lower, own->neighbour};
    return answer == group.end() ? MetisFault() : MetisFault{line_of, MetisFault::kMismatch, lower, line_of, lower};
  }

  void match_mentions() {
    const auto match = [&](std::size_t v) { return group(v).empty() ? MetisFault() : match_group(group(v)); };
    fault_ = earlier(fault_, join_over_indexes(starts_.size() - 1, MetisFault(), match, earlier));
  }

  std::string describe(const MetisFault& fault) const {
    switch (fault.kind) {
      case MetisFault::kExtraLine:
        return fmt::format("the METIS header promises {} vertices, but there are more lines; a blank line is a vertex",
                           header_.vertex_count);
      case MetisFault::kNoVertexWeight:
        return "expected a vertex weight, found nothing";
      case MetisFault::kLoop:
        return fmt::format("vertex {} lists itself, which METIS forbids; a blank line is a vertex", fault.line_of + 1);
      case MetisFault::kExtraEdge:
        return fmt::format("the METIS header promises {} edges, but there are more", header_.edge_count);
      default:
        return fmt::format("vertex {0} lists {1}, but {1} does not list {0} with the same weight, as METIS requires",
                           fault.lister + 1, fault.listed + 1);
    }
  }

  void raise_faults(std::uint64_t edges) {
    const RecordPlaces& places = text_.places();
    const MetisFault fault = std::ranges::min(gather_values(team_, fault_));
    if (const auto record = places.index_of(fault.line_of)) text_.note_fault(*record, describe(fault));
    text_.raise_first_fault();
    const std::uint64_t vertices = std::min<std::uint64_t>(places.total(), header_.vertex_count);
    if (vertices != header_.vertex_count || edges != header_.edge_count) {
      throw error_at(text_.name(), places.total_lines(),
                     fmt::format("the METIS header promises {} vertices and {} edges, but the file has {} and {}",
                                 header_.vertex_count, header_.edge_count, vertices, edges));
    }
    if (fault != MetisFault()) throw error_at(text_.name(), places.total_lines(), describe(fault));
  }

  SplitText& text_;
  const Team& team_;
  const ReadOptions& options_;
  MetisHeader header_;
  GrowingArray<Mention> mentions_;
  GrowingArray<bool> is_blank_;
  std::vector<std::uint32_t> starts_;  ///< Of the groups in `mentions_`.
  MetisFault fault_;
};

}  // namespace

LoadedSlice read_metis(SplitText& text, const ReadOptions& options) { return MetisReader(text, options).read(); }

}  // namespace byway::io
