// What all pictures share: the page with its title, and the way in which text and numbers are set.
#pragma once

#include <string>
#include <string_view>

namespace byway::io::svg {

/// Lengths are in the page's units.
inline constexpr int kWidth = 2400;
inline constexpr int kMargin = 48;
inline constexpr int kLetterWidth = 19;

inline constexpr std::string_view kInk = "#1f2933";
inline constexpr std::string_view kFaintInk = "#616e7c";

struct Heading {
  std::string title;
  std::string subtitle;  ///< May be empty.

  int height() const { return subtitle.empty() ? 110 : 164; }
};

std::size_t count_characters(std::string_view text);

/// Escaped, and with at most `most` characters.
std::string fitted(std::string_view text, std::size_t most);

/// Text with a white rim, so that it can be read over lines. `content` is escaped already.
std::string haloed_text(double x, double y, std::string_view attributes, std::string_view content);

/// For a reader: three significant digits but every whole one, and commas between the thousands.
std::string rounded(double number);

/// The greatest of 1, 2, 5, 10, 20 and so on, and of their tenths, that does not exceed a positive `most`.
double round_number_within(double most);

/// The whole document. The `body` has its origin below the heading.
std::string page(const Heading& heading, std::string_view body, int body_height);

}  // namespace byway::io::svg
