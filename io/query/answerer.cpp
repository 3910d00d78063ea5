#include "io/query/answerer.h"

#include <array>
#include <charconv>

#include "engine/core/error.h"
#include "engine/core/stopwatch.h"
#include "engine/studies/threads.h"
#include "io/exports/geojson.h"
#include "io/query/terms.h"
#include "io/query/unknown_ids.h"
#include "io/text/decimal.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

/// How many closures ahead their ids are fetched.
constexpr std::size_t kLookAhead = 24;

constexpr std::size_t kSlicesForEachThread = 16;

struct Line {
  std::uint32_t number;  ///< Within the slice, from 0.
  UserId source;
  UserId target;
  std::array<Spot, 2> ends{};
  std::size_t closures_begin = 0;
  std::size_t closures_end = 0;
  Route answer;
  std::string error;
};

/// What only some options need of a line.
struct Circumstances {
  std::optional<ClosedSet> closed;  ///< The shared closures and the line's own, if it has any.
  std::array<double, 2> snapped{};
};

bool needs_circumstances(const AnswerOptions& options) {
  return options.format == AnswerFormat::kGeoJson || options.snaps_to_open_road || options.gives_details;
}

/// Runs `step`, and keeps a `QueryError` as the line's answer.
template <class Step>
void attempt(Line& line, const Step& step) {
  if (!line.error.empty()) return;
  try {
    step();
  } catch (const QueryError& error) {
    line.error = error.what();
  }
}

/// The commonest line, two short numbers, without the general tokenizer. Leaves `line` blank if it is not one.
bool parse_plain_pair(Words words, Line& line) {
  const auto take = [&](UserId& id) {
    const std::string_view rest = words.rest();
    const std::optional<std::uint32_t> number = words.next_if_short_number();
    if (!number) return false;
    std::size_t length = rest.size() - words.rest().size();
    while (is_blank(rest[length - 1])) --length;
    id.text = {rest.data(), length};
    id.number = *number;
    return true;
  };
  if (take(line.source) && take(line.target) && words.empty()) return true;
  line.source = line.target = {};
  return false;
}

void answer_group(Decoder& decoder, AnswerStyle style, std::span<const Query> queries, std::span<Line* const> lines) {
  if (style == AnswerStyle::kDistance) {
    try {
      std::array<Distance, kQueriesTogether> distances{};
      decoder.distances(queries, distances);
      for (std::size_t i = 0; i < queries.size(); ++i) lines[i]->answer.distance = distances[i];
      return;
    } catch (const QueryError&) {
      // Asking one by one finds out whose it is.
    }
  }
  for (std::size_t i = 0; i < queries.size(); ++i) {
    attempt(*lines[i], [&] {
      lines[i]->answer = style == AnswerStyle::kDistance ? Route{decoder.distance(queries[i])}
                         : style == AnswerStyle::kRoute  ? decoder.route(queries[i])
                                                         : decoder.discover(queries[i]);
    });
  }
}

void append_line(std::string& text, Line& line, AnswerStyle style, const LabelSet& labels) {
  std::string route;
  attempt(line, [&] {
    for (const Vertex v : line.answer.vertices) {
      if (!route.empty()) route += ' ';
      append_term(route, labels.catalog().name(v));
    }
  });
  (text += line.source.text) += '\t';
  (text += line.target.text) += '\t';
  if (line.error.empty()) {
    append_answer(text, line.answer.distance, labels);
  } else {
    text += "error";
    route.clear();
  }
  if (style != AnswerStyle::kDistance) (text += '\t') += route;
}

void append_route(std::string& text, const Line& line, const ClosedSet& closed, std::string_view details,
                  const Catalog& catalog) {
  const Route& route = line.answer;
  const bool is_error = !line.error.empty();
  const studies::Line way = is_error || route.distance == kUnreachable
                                ? studies::Line()
                                : studies::route_line(catalog, line.ends[0], line.ends[1], route.vertices, closed);
  append_route_feature(text, {line.source.text, line.target.text, route.distance, is_error, way, details}, catalog);
}

/// As further columns, or further members of a JSON object.
std::string describe_line(Line& line, const Circumstances& around, const ClosedSet& closed, AnswerFormat format,
                          const Catalog& catalog) {
  std::string text;
  attempt(line, [&] {
    const auto is_closed = [&](const Spot& end) {
      return line.answer.distance == kUnreachable && studies::is_closed(catalog, end, closed);
    };
    const std::string_view status = trip_status(line.answer.distance, is_closed(line.ends[0]), is_closed(line.ends[1]));
    const std::string source = format_snapped(around.snapped[0], catalog);
    const std::string target = format_snapped(around.snapped[1], catalog);
    text = format == AnswerFormat::kLines
               ? fmt::format("\t{}\t{}\t{}", status, source, target)
               : fmt::format(R"(,"outcome":"{}","source_snapped":{},"target_snapped":{})", status, source, target);
  });
  if (line.error.empty()) return text;
  return format == AnswerFormat::kLines ? "\terror\t\t"
                                        : R"(,"outcome":"error","source_snapped":null,"target_snapped":null)";
}

}  // namespace

struct Answerer::Slice {
  std::string_view text;
  std::uint32_t line_count = 0;
  std::uint32_t query_count = 0;
  std::string output;
  std::vector<std::pair<std::uint32_t, std::string>> errors;  ///< With the line's number.
};

/// Takes one slice from its text to its answers, so that what lies between stays in the cache.
struct alignas(64) Answerer::Worker {
  std::unique_ptr<Decoder> decoder;
  std::vector<Line> lines;
  std::vector<Circumstances> circumstances;  ///< One for each line, or none.
  std::vector<ClosureName> closures;
  ClosedSet closed;
  UnknownIds unknown;
  std::array<Query, kQueriesTogether> queries;
  double seconds = 0;
};

void append_answer(std::string& text, Distance distance, const LabelSet& labels) {
  const int decimals = labels.catalog().units().weight_decimals;
  if (distance == kUnreachable) {
    text += "unreachable";
  } else if (labels.traits().connectivity_only) {
    text += "connected";
  } else if (decimals > 0) {
    text += format_scaled(static_cast<std::int64_t>(distance), decimals);
  } else {
    std::array<char, 20> digits{};
    text.append(digits.data(), std::to_chars(digits.begin(), digits.end(), distance).ptr);
  }
}

Answerer::Answerer(const LabelSet& labels, ClosedSet shared, AnswerStyle style, int threads, std::string input_name,
                   const AnswerOptions& options)
    : labels_(labels),
      endpoints_(labels.catalog(), options.snap),
      shared_(std::move(shared)),
      scenario_(labels.prepare(shared_)),
      style_(style),
      options_(options),
      input_name_(std::move(input_name)),
      workers_(threads),
      slices_(kSlicesForEachThread * threads) {
  for (Worker& worker : workers_) worker.decoder = scenario_->decoder();
}

Answerer::~Answerer() = default;

void Answerer::skip_unknown_closures() {
  for (Worker& worker : workers_) worker.unknown = UnknownIds(true);
}

std::uint64_t Answerer::skipped_closures() const {
  std::uint64_t count = 0;
  for (const Worker& worker : workers_) count += worker.unknown.skipped();
  return count;
}

void Answerer::answer(std::string_view text, std::uint64_t first_line, Answers& answers) {
  std::size_t count = 0;
  for (const std::size_t least = text.size() / slices_.size(); !text.empty(); ++count) {
    slices_[count].text = text.substr(0, std::min(text.find('\n', least), text.size() - 1) + 1);
    text.remove_prefix(slices_[count].text.size());
  }
  const auto threads = static_cast<int>(workers_.size());
  studies::for_each_on_threads(count, threads, [&](std::size_t i, int thread) {
    Worker& worker = workers_[thread];
    parse(slices_[i], worker);
    const Stopwatch decoding;
    decode(worker);
    worker.seconds += decoding.seconds();
    print(worker, slices_[i]);
  });

  double longest = 0;
  for (Worker& worker : workers_) longest = std::max(longest, std::exchange(worker.seconds, 0));
  answers.seconds += longest;
  for (const Slice& slice : std::span(slices_).first(count)) {
    answers.lines += slice.output;
    for (const auto& [number, error] : slice.errors) {
      answers.errors += fmt::format("byway: {}, line {}: {}\n", input_name_, first_line + number, error);
    }
    answers.queries += slice.query_count;
    first_line += slice.line_count;
  }
}

void Answerer::parse(Slice& slice, Worker& worker) const {
  worker.lines.clear();
  worker.closures.clear();
  slice.line_count = 0;
  std::vector<std::string_view> terms;
  for (std::string_view text = slice.text; !text.empty(); ++slice.line_count) {
    Line& line = worker.lines.emplace_back();
    line.number = slice.line_count;
    const std::string_view words = take_line(text);
    if (parse_plain_pair(Words(words, text.size()), line)) continue;
    attempt(line, [&] { split_query(words, terms); });
    if (terms.empty() && line.error.empty()) {
      worker.lines.pop_back();
      continue;
    }
    if (!terms.empty()) line.source = parse_id(terms[0]);
    if (terms.size() > 1) line.target = parse_id(terms[1]);
    attempt(line, [&] {
      if (terms.size() < 2) throw QueryError("a query needs a source and a target, as in: S T [CLOSURE ...]");
      line.closures_begin = worker.closures.size();
      for (const std::string_view term : std::span(terms).subspan(2))
        worker.closures.push_back(parse_closure(term, labels_.catalog()));
      line.closures_end = worker.closures.size();
    });
  }
}

void Answerer::decode(Worker& worker) const {
  for (const Line& line : worker.lines) {
    labels_.catalog().prefetch(line.source);
    labels_.catalog().prefetch(line.target);
  }
  worker.circumstances.assign(needs_circumstances(options_) ? worker.lines.size() : 0, {});
  // Where a point goes may depend on the line's closures, so with circumstances the ends come after those.
  const bool is_plain = worker.circumstances.empty();
  for (Line& line : is_plain ? worker.lines : std::span<Line>()) {
    attempt(line, [&] { line.ends = {endpoints_.find(line.source), endpoints_.find(line.target)}; });
  }
  for (std::size_t begin = 0; begin < worker.lines.size(); begin += kQueriesTogether) {
    std::array<Line*, kQueriesTogether> lines{};
    std::size_t count = 0;
    for (Line& line : std::span(worker.lines).subspan(begin, std::min(kQueriesTogether, worker.lines.size() - begin))) {
      attempt(line, [&] {
        Query& query = worker.queries[count];
        query.closures.clear();
        if (line.closures_begin != line.closures_end) {
          worker.closed.clear();
          for (std::size_t i = line.closures_begin; i < line.closures_end; ++i) {
            if (i + kLookAhead < worker.closures.size())
              labels_.catalog().prefetch(worker.closures[i + kLookAhead].first);
            closures_.add(worker.closures[i], worker.closed, worker.unknown);
          }
          labels_.resolve(worker.closed, shared_, query.closures);
        }
        if (!is_plain) locate_ends(&line - worker.lines.data(), worker);
        query.set_ends(line.ends[0], line.ends[1]);
        lines[count++] = &line;
      });
    }
    answer_group(*worker.decoder, style_, std::span(worker.queries).first(count), lines);
  }
}

/// `worker.closed` has the line's own closures, if it has any.
void Answerer::locate_ends(std::size_t index, Worker& worker) const {
  Line& line = worker.lines[index];
  Circumstances& around = worker.circumstances[index];
  if (line.closures_begin != line.closures_end) {
    ClosedSet& all = around.closed.emplace(shared_);
    all.add(worker.closed);
    all.normalize();
  }
  const ClosedSet nothing;
  const ClosedSet& avoided = !options_.snaps_to_open_road ? nothing : around.closed ? *around.closed : shared_;
  const Location source = endpoints_.locate(line.source, avoided);
  const Location target = endpoints_.locate(line.target, avoided);
  line.ends = {source.spot, target.spot};
  around.snapped = {source.snapped, target.snapped};
}

void Answerer::print(Worker& worker, Slice& slice) const {
  slice.output.clear();
  slice.errors.clear();
  slice.query_count = static_cast<std::uint32_t>(worker.lines.size());
  const Catalog& catalog = labels_.catalog();
  for (std::size_t i = 0; i < worker.lines.size(); ++i) {
    Line& line = worker.lines[i];
    if (worker.circumstances.empty()) {
      append_line(slice.output, line, style_, labels_);
      slice.output += '\n';
    } else {
      const Circumstances& around = worker.circumstances[i];
      const ClosedSet& closed = around.closed ? *around.closed : shared_;
      const std::string details =
          options_.gives_details ? describe_line(line, around, closed, options_.format, catalog) : "";
      if (options_.format == AnswerFormat::kGeoJson) {
        append_route(slice.output, line, closed, details, catalog);
      } else {
        append_line(slice.output, line, style_, labels_);
        (slice.output += details) += '\n';
      }
    }
    if (!line.error.empty()) slice.errors.emplace_back(line.number, line.error);
  }
}

}  // namespace byway::io
