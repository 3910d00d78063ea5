#include "jobs/cli/live/interpreter.h"

#include "engine/core/error.h"
#include "engine/core/stopwatch.h"
#include "io/query/answerer.h"
#include "io/query/terms.h"
#include "io/text/decimal.h"
#include "io/text/words.h"

namespace byway::jobs {
namespace {

using Kind = ClosureName::Kind;

/// Empty for a query. A vertex that is called like a verb goes in quotes.
std::string_view verb_of(std::string_view line) {
  line = io::trim(line);
  const std::string_view word = line.substr(0, line.find_first_of(" \t,;"));
  return word == "add" || word == "remove" || word == "set" || word == "save" ? word : std::string_view();
}

}  // namespace

bool LiveInterpreter::is_save(std::string_view line) { return verb_of(line) == "save"; }

void LiveInterpreter::execute(std::string_view line, std::string& answers) {
  if (const std::string_view verb = verb_of(line); !verb.empty()) {
    has_begun_ = true;
    io::split_terms(line, terms_);
    return verb == "save" ? save() : update(verb);
  }
  const auto echo_endpoints = [&] {
    ++queries_.count;
    for (std::size_t i = 0; i < 2; ++i) answers.append(i < terms_.size() ? terms_[i] : "").append(1, '\t');
  };
  try {
    io::split_query(line, terms_);
  } catch (const QueryError&) {
    echo_endpoints();
    answers += "error\n";
    throw;
  }
  if (terms_.empty() || (!std::exchange(has_begun_, true) && io::is_header(terms_, catalog_))) return;
  echo_endpoints();
  try {
    answer(answers);
  } catch (const QueryError&) {
    answers += "error\n";
    throw;
  }
}

void LiveInterpreter::answer(std::string& answers) {
  if (terms_.size() < 2)
    throw QueryError("a line is a query, as in: S T [CLOSURE ...], or starts with add, remove, set or save");
  closed_.clear();
  for (const std::string_view term : std::span(terms_).subspan(2)) closed_.push_back(parse_closure(term));
  const Stopwatch answering;
  const Vertex source = endpoint(terms_[0]);
  const Distance distance = labels_.distance(source, endpoint(terms_[1]), closed_);
  queries_.seconds += answering.seconds();
  io::append_answer(answers, distance, labels_.first_labels());
  answers += '\n';
}

void LiveInterpreter::update(std::string_view verb) {
  const std::string_view form = verb == "remove" ? "remove CLOSURE"
                                : verb == "set"  ? "set road:U:V WEIGHT, or set arc:U:V WEIGHT"
                                                 : "add node:V, add road:U:V WEIGHT, or add arc:U:V WEIGHT";
  if (terms_.size() < 2) expect_terms(2, form);
  const ClosureName name = parse_closure(terms_[1]);
  const bool adds_vertex = verb == "add" && name.kind == Kind::kVertex;
  const bool has_weight = verb != "remove" && !adds_vertex;
  expect_terms(has_weight ? 3 : 2, form);
  const Distance weight = has_weight ? parse_weight(terms_[2]) : 0;

  const Stopwatch updating;
  if (adds_vertex) {
    const std::string_view id = name.first.text;
    if (id.empty() || id.starts_with('@') || id.find_first_of("\"\t") != std::string_view::npos || !io::is_utf8(id))
      throw QueryError("{} cannot be a vertex's id", io::cite(id));
    labels_.add_vertex(name.first);
  } else if (verb == "add") {
    labels_.add(name, weight);
  } else if (verb == "set") {
    labels_.set(name, weight);
  } else {
    labels_.remove(name);
  }
  ++updates_.count;
  updates_.seconds += updating.seconds();
}

void LiveInterpreter::save() {
  expect_terms(2, "save FILE.h5, with quotes around a name that has spaces");
  save_(std::filesystem::path(terms_[1]));
}

void LiveInterpreter::expect_terms(std::size_t count, std::string_view form) const {
  if (terms_.size() != count)
    throw QueryError("the line has too {} words; write {}", terms_.size() < count ? "few" : "many", form);
}

ClosureName LiveInterpreter::parse_closure(std::string_view term) const {
  // Ids may hold colons, and the catalog does not know those that were added.
  const auto is_vertex = [&](std::string_view id) { return labels_.ids().find(io::parse_id(id)).has_value(); };
  const std::size_t prefix_end = term.find(':');
  const std::string prefix = io::lower_case(term.substr(0, prefix_end));
  if (prefix_end != std::string_view::npos && (prefix == "road" || prefix == "arc")) {
    const std::string_view ends = term.substr(prefix_end + 1);
    std::vector<ClosureName> readings;
    for (std::size_t colon = 0; colon < ends.size(); ++colon) {
      if (ends[colon] != ':' || !is_vertex(ends.substr(0, colon)) || !is_vertex(ends.substr(colon + 1))) continue;
      readings.push_back({prefix == "road" ? Kind::kRoad : Kind::kArc, io::parse_id(ends.substr(0, colon)),
                          io::parse_id(ends.substr(colon + 1))});
    }
    if (readings.size() > 1) throw QueryError("{} could name more than one pair of vertices", io::cite(term));
    if (!readings.empty()) return readings.front();
  } else if (prefix != "node" && prefix != "edge" && prefix != "way" && is_vertex(term)) {
    return {Kind::kVertex, io::parse_id(term)};
  }
  const ClosureName name = io::parse_closure(term, catalog_);
  if (name.slow_down.is_set()) throw QueryError("live takes no slow-downs; change the weight with set");
  if (name.kind == Kind::kPoint) return {Kind::kVertex, name.first};
  return name;
}

Distance LiveInterpreter::parse_weight(std::string_view term) const {
  const std::optional<io::Decimal> weight = io::parse_decimal(term);
  if (!weight) throw QueryError("expected a weight, but found {}", io::cite(term));
  if (weight->negative) throw QueryError("the weight {} is negative", term);
  const int decimals = catalog_.units().weight_decimals;
  const std::optional<std::int64_t> scaled = weight->scaled(decimals);
  if (!scaled || std::cmp_greater_equal(*scaled, kPathLimit)) throw QueryError("the weight {} is too large", term);
  if (weight->places() > decimals || weight->truncated) {
    throw QueryError("the weight {} is finer than these labels, which count in steps of {}", term,
                     io::format_scaled(1, decimals));
  }
  return static_cast<Distance>(*scaled);
}

Vertex LiveInterpreter::endpoint(std::string_view term) const {
  const UserId id = io::parse_id(term);
  const std::optional<Vertex> vertex = labels_.ids().find(id);
  return vertex ? *vertex : endpoints_.find(id).vertex;
}

}  // namespace byway::jobs
