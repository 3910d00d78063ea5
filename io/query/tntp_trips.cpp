#include "io/query/tntp_trips.h"

#include "io/text/words.h"

namespace byway::io {

TntpTrips::TntpTrips(LineReader& lines, const TntpMetadata& metadata) : Table(lines.name()), lines_(lines) {
  if (!metadata.value("number of links").empty()) fail("this is a TNTP network, and not its trip table");
  header_ = TableHeader({"origin", "destination", "demand"}, 3);
  while (lines.line_number() < metadata.lines) lines.next();
}

bool TntpTrips::next() {
  for (;;) {
    while (trim(rest_).empty()) {
      const std::optional<std::string_view> line = lines_.next();
      if (!line) return false;
      line_ = lines_.line_number();
      rest_ = is_comment(*line) ? "" : line->substr(0, line->find('~'));
    }
    if (Words words(rest_); lower_case(words.next()) == "origin") {
      origin_ = words.next();
      rest_ = words.rest();
      continue;
    }
    const std::string_view entry = rest_.substr(0, rest_.find(';'));
    rest_.remove_prefix(std::min(entry.size() + 1, rest_.size()));
    if (trim(entry).empty()) continue;
    const std::size_t colon = entry.find(':');
    if (origin_.empty()) throw BadInput("expected 'Origin ZONE', found {}", cite(trim(entry)));
    if (colon == std::string_view::npos) throw BadInput("expected 'ZONE : DEMAND;', found {}", cite(trim(entry)));
    cells_ = {origin_, trim(entry.substr(0, colon)), trim(entry.substr(colon + 1))};
    return true;
  }
}

}  // namespace byway::io
