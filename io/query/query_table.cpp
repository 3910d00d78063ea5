#include "io/query/query_table.h"

#include "io/query/place_finder.h"
#include "io/query/terms.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

/// By the rules of every table, so that "17,0" is 17.
std::string id_of(std::string_view text, const std::string& column, const Catalog& catalog) {
  if (catalog.has_vertex(UserId::of(text))) return std::string(text);
  std::string respelled;
  return std::string(CellRules().id({text, column, 1}, respelled));
}

}  // namespace

std::optional<QueryTable> QueryTable::of_header(std::string_view line, const std::string& closure_columns,
                                                const Catalog& catalog) {
  if (is_comment(line)) return std::nullopt;
  const auto is_id = [&](std::string_view cell) { return is_endpoint(cell, catalog); };
  for (const char delimiter : kDelimiters) {
    std::string row(line);
    std::vector<std::string_view> cells;
    if (split_row(row, delimiter, cells) != Quoting::kSound || filled_width(cells) < 2) continue;
    if ((is_id(cells[0]) && is_id(cells[1])) || parse_decimal(cells[0])) return std::nullopt;
    TableHeader header({cells.begin(), cells.end()}, filled_width(cells));
    std::optional<TripColumns> ends = find_trip(header);
    if (!ends && header.is(0, names_of({Role::kOrigin, Role::kVertex})) && !is_id(cells[0]) &&
        !parse_decimal(cells[1])) {
      if (header.width() > 2) throw BadInput("expected a column for the target; {}", header.describe());
      ends = {{0}, {1}};
    }
    if (!ends) continue;
    // With text ids, "s t" may be a query in which one is mistyped.
    const auto is_vertex = [&](const PlaceColumns& end) { return end.id && is_id(cells[*end.id]); };
    if (is_vertex(ends->origin) || is_vertex(ends->destination)) {
      if (ends->origin.id == 0U && ends->destination.id == 1U) return std::nullopt;
    }
    QueryTable table(catalog, line, delimiter, std::move(header), *ends);
    table.choose_closures(closure_columns);
    return table;
  }
  return std::nullopt;
}

QueryTable::QueryTable(const Catalog& catalog, std::string_view line, char delimiter, TableHeader header,
                       const TripColumns& ends)
    : catalog_(&catalog), header_line_(line), delimiter_(delimiter), header_(std::move(header)), ends_(ends) {
  for (PlaceColumns* end : {&ends_.origin, &ends_.destination}) {
    if (end->id && end->point && !end->point->in_degrees && !catalog.units().geographic) end->point.reset();
    end->mark_used(header_);
  }
}

void QueryTable::choose_closures(const std::string& flag) {
  const auto add = [&](std::size_t column, const std::string& otherwise) {
    closures_.push_back({*header_.use(column), closure_prefix(header_.name(column)).value_or(otherwise), true});
  };
  for (std::string_view names = header_.is_none(flag) ? std::string_view() : flag; !names.empty();) {
    const std::string name(names.substr(0, names.find(',')));
    names.remove_prefix(std::min(name.size() + 1, names.size()));
    const Column column = header_.flagged(name, "--closure-columns");
    if (!column) continue;
    add(*column, header_.is(column, names_of(Role::kEdge))  ? "edge:"
                 : header_.is(column, names_of(Role::kWay)) ? "way:"
                                                            : "");
  }
  for (std::size_t column = 0; column < header_.width() && flag.empty(); ++column) {
    if (header_.is_used(column) || column == ends_.origin.id || column == ends_.destination.id) continue;
    if (closure_prefix(header_.name(column))) {
      add(column, "");
    } else if (!is_no_closure(header_, column)) {
      closures_.push_back({column, "", false});
    }
  }
  const auto is_plain = [](const ClosureColumn& column) { return column.is_sure && column.prefix.empty(); };
  is_in_order_ = ends_.origin.id == 0U && ends_.destination.id == 1U &&
                 std::cmp_equal(std::ranges::count_if(closures_, is_plain) + 2, header_.width());
}

/// Under "source,target", a line may still be written as any query is: with blanks, points or a comment.
bool QueryTable::reads_as_words(std::string_view row, Quoting quoting) const {
  const auto is_words = [&](std::string_view cell) {
    return cell.find_first_of(" \t;") != std::string_view::npos && !catalog_->has_vertex(UserId::of(cell));
  };
  return delimiter_ == kBlanks || quoting != Quoting::kSound || cells_.size() < 2 || is_words(cells_[0]) ||
         is_words(cells_[1]) || (delimiter_ == ',' && row.find('@') != std::string_view::npos);
}

bool QueryTable::append_query(std::string_view row, bool may_continue, std::string& text) {
  if (is_in_order_ && delimiter_ == ',' && row.find_first_not_of("0123456789,") == std::string_view::npos) {
    text += row;
    return true;
  }
  if (row == header_line_ || (is_comment(row) && !starts_with_spreadsheet_error(trim(row)))) return true;
  row_ = row;
  const Quoting quoting = split_row(row_, delimiter_, cells_);
  if (quoting == Quoting::kUnclosed && may_continue && !is_in_order_) return false;
  if (quoting == Quoting::kSound && filled_width(cells_) == 0) return true;

  // R's write.table starts each row with its number in quotes, and gives that column no name.
  const bool has_row_name = header_line_.starts_with('"') && cells_.size() == header_.width() + 1 &&
                            row.starts_with('"') && row.find('"', cells_[0].size() + 2) != cells_[0].size() + 3 &&
                            (named_rows_ > 0 || cells_[0] == "1");
  if (has_row_name) {
    cells_.erase(cells_.begin());
    ++named_rows_;
  } else if (is_in_order_ && reads_as_words(row, quoting)) {
    text += row;
    return true;
  }

  try {
    if (quoting != Quoting::kSound) throw BadInput("a quote is not closed, or text follows it");
    if (!is_in_order_ && (cells_.size() < header_.width() || filled_width(cells_) > header_.width()))
      throw BadInput("expected {} cells as in the header, found {}", header_.width(), cells_.size());
    append_end(ends_.origin, text);
    append_end(ends_.destination, text);
    if (is_in_order_) {
      for (std::size_t column = 2; column < cells_.size(); ++column)
        append_closures(cells_[column], {1, "", true}, text);
    } else {
      for (const ClosureColumn& column : closures_) append_closures(cells_[column.column], column, text);
    }
  } catch (const DamagedLabels&) {
    throw;
  } catch (const Error& fault) {
    (text += kFaultMark) += fault.what();
  }
  return true;
}

void QueryTable::append_end(const PlaceColumns& end, std::string& text) const {
  const auto cell = [&](std::size_t column) { return Cell{cells_[column], header_.name(column), 1}; };
  const std::string word = end.point ? point_word(cell(end.point->y), cell(end.point->x))
                                     : id_of(cells_[*end.id], header_.name(*end.id), *catalog_);
  append_term(text, word);
  text += ' ';
}

void QueryTable::append_closures(std::string_view cell, const ClosureColumn& column, std::string& text) {
  const std::string& name = header_.name(column.column);
  std::string words(cell);
  std::ranges::replace(words, '\n', ' ');
  std::vector<std::string_view> terms{words};
  if (const auto number = delimiter_ == ';' ? parse_decimal(cell, ',') : std::nullopt; number && number->whole()) {
    terms = {words = std::to_string(*number->whole())};
  } else if (!catalog_->has_vertex(UserId::of(cell))) {
    if (!column.is_sure) std::erase_if(words, [](char byte) { return byte == '"' || byte == '#'; });
    split_terms(words, terms);
  }
  const auto has_kind = [](std::string_view term) {
    const std::size_t colon = term.find(':');
    return colon != std::string_view::npos &&
           is_among(term.substr(0, colon), {"node", "road", "arc", "edge", "way", "slow", "delay"});
  };
  if (!column.is_sure && std::ranges::none_of(terms, has_kind)) {
    const bool names_links = header_.is(column.column, names_of({Role::kEdge, Role::kWay}));
    const auto may_close = [&](std::string_view term) { return names_links || catalog_->has_vertex(parse_id(term)); };
    if (terms.empty() || !std::ranges::all_of(terms, may_close)) return;
    throw BadInput(
        "{0} in {1} may be a closure or something else; pass --closure-columns {1}, or --closure-columns none",
        cite(cell), cite(name));
  }
  header_.use(column.column);
  for (const std::string_view term : terms) {
    append_term(text, has_kind(term) ? std::string(term) : column.prefix + std::string(term));
    text += ' ';
  }
}

}  // namespace byway::io
