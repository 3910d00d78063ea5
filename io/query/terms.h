// The words of a query line or a closure file.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "engine/graph/geometry.h"
#include "engine/labels/catalog/closed_set.h"
#include "io/text/decimal.h"

namespace byway::io {

/// Words are separated by blanks, commas or semicolons, and end at a "#" that starts a word. Double quotes keep a word
/// together, and "@lat,lon" is one word. Throws `QueryError` for an unclosed quote.
void split_terms(std::string_view line, std::vector<std::string_view>& terms);

/// For a line that starts with a source and a target: an empty cell in place of either is an error.
void split_query(std::string_view line, std::vector<std::string_view>& terms);

/// What follows this mark on a query line is the reason why the line has no answer.
inline constexpr char kFaultMark = '\x1f';

/// Also takes a whole number as a spreadsheet may have respelled it ("17.0", "1.7E+1"), unless digits were lost.
UserId parse_id(std::string_view term);

/// Nothing unless the word is "@lat,lon".
std::optional<Position> parse_point(std::string_view term);

/// Throws `QueryError` for a road or an arc without two ends, or a bad slow-down. The catalog settles ids that contain
/// colons.
ClosureName parse_closure(std::string_view term, const Catalog& catalog);

/// These throw `QueryError` for a factor below 1 or a negative delay, which is in the input's unit.
SlowDown slow_down_by_factor(const Decimal& factor);
SlowDown slow_down_by_delay(const Decimal& delay, const Catalog& catalog);

/// Whether the words are column names, such as "source,target", and not ids.
bool is_header(std::span<const std::string_view> terms, const Catalog& catalog);

/// Whether the line's first word is a number, a vertex, a point or a closure, so that the line cannot be a title.
bool starts_with_data(std::string_view line, const Catalog& catalog);

/// Such as "1 road" and "2 roads".
std::string counted(std::uint64_t count, std::string_view noun);

/// Appends an id so that `split_terms` would read it back as one word.
void append_term(std::string& text, std::string_view id);

}  // namespace byway::io
