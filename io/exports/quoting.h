// Keeps the user's text as text in the formats that we write. Bytes that are not UTF-8 become U+FFFD.
#pragma once

#include <string>
#include <string_view>

namespace byway::io {

/// A whole number stays as it is, and anything else is quoted. An apostrophe precedes what a spreadsheet would run.
std::string csv_cell(std::string_view text);

/// For a format that needs no quotes.
std::string sound_utf8(std::string_view text);

/// With its quotes.
std::string json_string(std::string_view text);

/// For an element's content or an attribute's value.
std::string xml_text(std::string_view text);

}  // namespace byway::io
