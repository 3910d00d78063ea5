#include "io/tables/table.h"

#include "io/text/words.h"

namespace byway::io {

void BadRows::add(std::uint64_t line, std::string_view cause) {
  ++count;
  first.insert(std::ranges::upper_bound(first, line, {}, &Witness::line), {std::string(cause), line});
  if (first.size() > kMostShown) first.pop_back();
}

void BadRows::merge(const BadRows& other) {
  for (const Witness& row : other.first) add(row.line, row.text);
  count += other.count - other.first.size();
}

void Table::for_each_row(const std::function<void()>& use) {
  read_rows(use);
  require_sound();
}

void Table::read_rows(const std::function<void()>& use) {
  while (bad_rows.count < BadRows::kMostCounted) {
    try {
      if (!next()) break;
      use();
    } catch (const BadInput& fault) {
      bad_rows.add(line_, fault.what());
    } catch (const QueryError& fault) {
      bad_rows.add(line_, fault.what());
    }
  }
}

void Table::require_sound() const {
  if (bad_rows.count == 0) {
    if (const std::optional<Witness> fault = rules.fault(among_semicolons_)) fail_at(fault->line, fault->text);
    return;
  }
  std::string causes = bad_rows.first.front().text;
  for (const Witness& row : std::span(bad_rows.first).subspan(1))
    causes += fmt::format("\n  {}: {}", place(row.line), row.text);
  if (bad_rows.count >= BadRows::kMostCounted) {
    causes += fmt::format("\n  bad rows: at least {}", BadRows::kMostCounted);
  } else if (bad_rows.count > 1) {
    causes += fmt::format("\n  bad rows: {}", bad_rows.count);
  }
  fail_at(bad_rows.first.front().line, causes);
}

std::string_view Table::id(std::size_t column) {
  respelled_ids_.resize(header_.width());
  return rules.id(located(column), respelled_ids_[column]);
}

const Shape& Table::shape(std::size_t column) {
  return shape_ = is_missing_value(cell(column)) ? Shape() : parse_wkt(cell(column));
}

std::string Table::place(std::uint64_t line) const { return fmt::format("{} {}", unit_, line); }

void Table::fail_at(std::uint64_t line, std::string_view cause) const {
  if (line == 0) throw Error("{}: {}", name_, cause);
  throw Error("{}, {}: {}", name_, place(line), cause);
}

void Table::add_count(std::vector<std::string>& notes, std::string_view what, std::uint64_t count) const {
  if (count > 0) notes.push_back(fmt::format("{} in {}: {}", what, name_, count));
}

std::vector<std::string> Table::notes() const {
  std::vector<std::string> notes;
  add_count(notes, "ids such as 12.0 read as whole numbers", rules.respelled_ids);
  add_count(notes, "numbers read with a decimal comma", rules.decimal_commas);
  if (const std::string unused = header_.unused(); !unused.empty())
    notes.push_back(fmt::format("columns not used in {}: {}", name_, unused));
  return notes;
}

}  // namespace byway::io
