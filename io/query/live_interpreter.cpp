#include "io/query/live_interpreter.h"

#include <array>

#include "engine/core/error.h"
#include "engine/core/stopwatch.h"
#include "io/query/answerer.h"
#include "io/query/terms.h"
#include "io/query/unknown_ids.h"
#include "io/text/decimal.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

/// Empty for a query. A vertex that is called like a verb goes in quotes.
std::string_view verb_of(std::string_view line) {
  line = trim(line);
  const std::string_view word = line.substr(0, line.find_first_of(" \t,;"));
  return word == "add" || word == "remove" || word == "set" || word == "save" ? word : std::string_view();
}

void expect_terms(std::span<const std::string_view> terms, std::size_t count, std::string_view form) {
  if (terms.size() != count)
    throw QueryError("the line has too {} words; write {}", terms.size() < count ? "few" : "many", form);
}

}  // namespace

bool LiveInterpreter::is_save(std::string_view line) { return verb_of(line) == "save"; }

void LiveInterpreter::execute(std::string_view line, std::string& answers) {
  if (const std::string_view verb = verb_of(line); !verb.empty()) {
    has_begun_ = true;
    split_terms(line, terms_);
    return verb == "save" ? save() : update(verb, std::span(terms_).subspan(1));
  }
  const auto echo_endpoints = [&] {
    ++queries_.count;
    for (std::size_t i = 0; i < 2; ++i) answers.append(i < terms_.size() ? terms_[i] : "").append(1, '\t');
  };
  try {
    split_query(line, terms_);
  } catch (const QueryError&) {
    echo_endpoints();
    answers += "error\n";
    throw;
  }
  if (terms_.empty() || (!std::exchange(has_begun_, true) && is_header(terms_, catalog_))) return;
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
  append_answer(answers, distance(terms_[0], terms_[1], std::span(terms_).subspan(2)), labels_.first_labels());
  answers += '\n';
}

Distance LiveInterpreter::distance(std::string_view source, std::string_view target,
                                   std::span<const std::string_view> closures) {
  closed_.clear();
  segments_.clear();
  for (const std::string_view term : closures) add_closure(parse_closure(term));
  const Stopwatch answering;
  const Spot start = endpoint(source);
  const Distance result = labels_.distance(start, endpoint(target), closed_, segments_);
  queries_.seconds += answering.seconds();
  return result;
}

void LiveInterpreter::update(std::string_view verb, std::string_view term, std::string_view weight) {
  if (verb_of(verb) != verb || verb.empty() || verb == "save")
    throw QueryError("an update is add, remove or set, not {}", cite(verb));
  const std::array terms{term, weight};
  update(verb, std::span(terms).first(weight.empty() ? 1 : 2));
}

void LiveInterpreter::update(std::string_view verb, std::span<const std::string_view> terms) {
  const std::string_view form = verb == "remove" ? "remove CLOSURE"
                                : verb == "set"  ? "set road:U:V WEIGHT, or set arc:U:V WEIGHT"
                                                 : "add node:V, add road:U:V WEIGHT, or add arc:U:V WEIGHT";
  if (terms.empty()) expect_terms(terms, 1, form);
  const ClosureName name = parse_closure(terms[0]);
  const bool adds_vertex = verb == "add" && name.kind == ClosureName::Kind::kVertex;
  const bool has_weight = verb != "remove" && !adds_vertex;
  expect_terms(terms, has_weight ? 2 : 1, form);
  const Distance weight = has_weight ? parse_weight(terms[1]) : 0;

  const Stopwatch updating;
  if (adds_vertex) {
    const std::string_view id = name.first.text;
    if (id.empty() || id.starts_with('@') || id.find_first_of("\"\t") != std::string_view::npos || !is_utf8(id))
      throw QueryError("{} cannot be a vertex's id", cite(id));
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
  expect_terms(terms_, 2, "save FILE.h5, with quotes around a name that has spaces");
  save_(std::filesystem::path(terms_[1]));
}

ClosureName LiveInterpreter::parse_closure(std::string_view term) const {
  // Ids may hold colons, and the catalog does not know those that were added.
  const auto is_vertex = [&](std::string_view id) { return labels_.ids().find(parse_id(id)).has_value(); };
  const std::size_t prefix_end = term.find(':');
  const std::string prefix = lower_case(term.substr(0, prefix_end));
  if (prefix_end != std::string_view::npos && (prefix == "road" || prefix == "arc")) {
    const std::string_view ends = term.substr(prefix_end + 1);
    std::vector<ClosureName> readings;
    for (std::size_t colon = 0; colon < ends.size(); ++colon) {
      if (ends[colon] != ':' || !is_vertex(ends.substr(0, colon)) || !is_vertex(ends.substr(colon + 1))) continue;
      readings.push_back({prefix == "road" ? ClosureName::Kind::kRoad : ClosureName::Kind::kArc,
                          parse_id(ends.substr(0, colon)), parse_id(ends.substr(colon + 1))});
    }
    if (readings.size() > 1) throw QueryError("{} could name more than one pair of vertices", cite(term));
    if (!readings.empty()) return readings.front();
  } else if (prefix != "node" && prefix != "edge" && prefix != "way" && is_vertex(term)) {
    return {ClosureName::Kind::kVertex, parse_id(term)};
  } else if (const std::size_t amount_end = term.find(':', prefix_end + 1);
             (prefix == "slow" || prefix == "delay") && amount_end != std::string_view::npos) {
    ClosureName name = parse_closure(term.substr(amount_end + 1));
    const std::optional<Decimal> amount = parse_decimal(term.substr(prefix_end + 1, amount_end - prefix_end - 1));
    if (amount && name.kind != ClosureName::Kind::kVertex && !name.slow_down.is_set()) {
      name.slow_down = prefix == "slow" ? slow_down_by_factor(*amount) : slow_down_by_delay(*amount, catalog_);
      return name;
    }
  }
  return io::parse_closure(term, catalog_);
}

void LiveInterpreter::add_closure(ClosureName name) {
  if (name.kind != ClosureName::Kind::kPoint) return closed_.push_back(name);
  const SlowDown slow_down = std::exchange(name.slow_down, {});
  ClosedSet road;
  UnknownIds unknown;
  points_.add(name, road, unknown);
  for (const StoredArc& arc : road.arcs) segments_.push_back({arc, slow_down});
}

Distance LiveInterpreter::parse_weight(std::string_view term) const {
  const std::optional<Decimal> weight = parse_decimal(term);
  if (!weight) throw QueryError("expected a weight, but found {}", cite(term));
  if (weight->negative) throw QueryError("the weight {} is negative", term);
  const int decimals = catalog_.units().weight_decimals;
  const std::optional<std::int64_t> scaled = weight->scaled(decimals);
  if (!scaled || std::cmp_greater_equal(*scaled, kPathLimit)) throw QueryError("the weight {} is too large", term);
  if (weight->places() > decimals || weight->truncated) {
    throw QueryError("the weight {} is finer than these labels, which count in steps of {}", term,
                     format_scaled(1, decimals));
  }
  return static_cast<Distance>(*scaled);
}

Spot LiveInterpreter::endpoint(std::string_view term) const {
  const UserId id = parse_id(term);
  const std::optional<Vertex> vertex = labels_.ids().find(id);
  return vertex ? Spot(*vertex) : endpoints_.find(id);
}

}  // namespace byway::io
