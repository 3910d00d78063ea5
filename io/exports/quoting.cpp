#include "io/exports/quoting.h"

#include "engine/graph/names.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

constexpr std::string_view kReplacement = "\ufffd";

/// Joins what `escape` makes of each character of `text`.
template <class Escape>
std::string escaped(std::string_view text, const Escape& escape) {
  std::string result;
  while (!text.empty()) {
    const int leading_ones = std::countl_one(static_cast<unsigned char>(text.front()));
    const std::string_view character = text.substr(0, std::max(leading_ones, 1));
    const bool is_sound = is_utf8(character);
    result += escape(is_sound ? character : kReplacement);
    text.remove_prefix(is_sound ? character.size() : 1);
  }
  return result;
}

bool is_control(std::string_view character) { return static_cast<unsigned char>(character.front()) < ' '; }

}  // namespace

std::string csv_cell(std::string_view text) {
  if (parse_numeric_id(text)) return std::string(text);
  const bool is_formula = !text.empty() && (is_control(text) || trim(text).find_first_of("=+-@") == 0);
  const auto escape = [](std::string_view character) { return character == "\"" ? "\"\"" : character; };
  return fmt::format("\"{}{}\"", is_formula ? "'" : "", escaped(text, escape));
}

std::string sound_utf8(std::string_view text) { return escaped(text, std::identity()); }

std::string json_string(std::string_view text) {
  const auto escape = [](std::string_view character) {
    if (is_control(character)) return fmt::format("\\u{:04x}", static_cast<int>(character.front()));
    return fmt::format("{}{}", character == "\"" || character == "\\" ? "\\" : "", character);
  };
  return fmt::format("\"{}\"", escaped(text, escape));
}

std::string xml_text(std::string_view text) {
  return escaped(text, [](std::string_view character) {
    // XML has no way to write these.
    if (is_control(character) || character == "\xef\xbf\xbe" || character == "\xef\xbf\xbf")
      return std::string(character == "\t" ? " " : kReplacement);
    if (character.find_first_of("<>&\"'") == 0) return fmt::format("&#{};", static_cast<int>(character.front()));
    return std::string(character);
  });
}

}  // namespace byway::io
