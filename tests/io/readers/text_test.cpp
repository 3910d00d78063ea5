// Lines, words and numbers.
#include <bzlib.h>
#include <unistd.h>

#include <array>

#include "engine/core/random.h"
#include "io/text/line_reader.h"
#include "io/text/words.h"
#include "tests/io/readers/reading.h"

namespace byway::test {
namespace {

using Catch::Contains;
using Lines = std::vector<std::string>;
using namespace std::string_literals;

Lines lines_of(std::string_view bytes) {
  const ScratchFolder folder;
  io::LineReader reader(folder.write("in", bytes));
  Lines lines;
  while (const auto line = reader.next()) lines.emplace_back(*line);
  CHECK(reader.line_number() == lines.size());
  return lines;
}

std::string bzip2(std::string text) {
  auto size = static_cast<unsigned>(2 * text.size() + 600);
  std::string packed(size, '\0');
  BZ2_bzBuffToBuffCompress(packed.data(), &size, text.data(), static_cast<unsigned>(text.size()), 1, 0, 0);
  return packed.substr(0, size);
}

/// A reader at the end of a pipe that the test writes to.
class Conversation {
 public:
  Conversation() {
    REQUIRE(pipe(ends_.data()) == 0);
    reader.emplace(fmt::format("/dev/fd/{}", ends_[0]));
    close(ends_[0]);
  }
  ~Conversation() { close(ends_[1]); }

  void send(std::string_view bytes) { REQUIRE(write(ends_[1], bytes.data(), bytes.size()) == std::ssize(bytes)); }

  std::optional<io::LineReader> reader;

 private:
  std::array<int, 2> ends_{};
};

TEST_CASE("every line ending, encoding and compression gives the same lines") {
  const std::string plain = "a b\n\n\u00e9\n";
  const std::string utf16 = "\377\376a\0 \0b\0\r\0\n\0\r\0\n\0\xe9\0"s;
  const Lines saved{plain,
                    "a b\r\n\r\n\u00e9\r\n",
                    "a b\r\r\u00e9",
                    "\xef\xbb\xbf" + plain,
                    utf16,
                    utf16.substr(2),
                    "\xfe\xff\0a\0 \0b\0\n\0\n\0\xe9"s,
                    gzip(plain),
                    gzip(utf16),
                    bzip2(plain),
                    gzip("a b\n") + gzip("") + gzip("\n\u00e9"),
                    bzip2("a b\r") + bzip2("\n\n\u00e9")};
  for (const std::string& bytes : saved) CHECK(lines_of(bytes) == Lines{"a b", "", "\u00e9"});
  CHECK(lines_of("").empty());
  CHECK(lines_of("7") == Lines{"7"});
}

TEST_CASE("lines of any length survive the buffer's edges") {
  Random random(1);
  Lines expected;
  std::string text;
  while (text.size() < 1'000'000) {
    expected.emplace_back(random.below(random.chance(0.0002) ? 300'000U : 40U), 'a' + random.below<char>(26));
    text += expected.back() + "\r\n";
  }
  CHECK((lines_of(text) == expected));
  CHECK((lines_of(gzip(text)) == expected));
}

TEST_CASE("a compressed file that is cut short or damaged is refused") {
  for (const std::string& whole : {gzip("1 2 3\n4 5 6\n"), bzip2("1 2 3\n4 5 6\n")}) {
    for (std::size_t size = 6; size < whole.size(); ++size) {
      CHECK_THROWS_WITH(lines_of(whole.substr(0, size)), Contains("truncated"));
    }
    std::string damaged = whole;
    damaged[damaged.size() - 5] ^= 1;
    CHECK_THROWS_WITH(lines_of(damaged), Contains("damaged"));
  }
  CHECK_THROWS_WITH(lines_of("\377\376a\0b"s), Contains("UTF-16LE data ends early"));
  CHECK_THROWS_WITH(lines_of("PK\x03\x04..."), Contains("zip archive"));
  CHECK_THROWS_WITH(io::LineReader("no/such/file"), Contains("no/such/file: No such file"));
}

TEST_CASE("an endless line is refused") {
  CHECK_THROWS_WITH(io::LineReader("/dev/zero").next(), Contains("line 1: a line is longer than the limit of 16 MiB"));
}

TEST_CASE("on a pipe, a line is returned as soon as it ends") {
  Conversation pipe;
  io::LineReader& reader = *pipe.reader;
  CHECK_FALSE(reader.ready());
  pipe.send("1\r");
  REQUIRE(reader.ready());
  const std::string_view first = *reader.next();
  pipe.send("\n2 ");
  CHECK_FALSE(reader.ready());
  pipe.send("3\n");
  REQUIRE(reader.ready());
  CHECK(first == "1");
  CHECK(*reader.next() == "2 3");
}

TEST_CASE("gzip and UTF-16 may arrive a byte at a time") {
  std::string named = gzip("\377\376a\0b\0c\0\n\0"s);
  named[3] |= 8;
  named.insert(10, "name.txt\0"s);
  Conversation pipe;
  for (const char byte : named) {
    pipe.send({&byte, 1});
    pipe.reader->ready();
  }
  REQUIRE(pipe.reader->ready());
  CHECK(*pipe.reader->next() == "abc");
}

TEST_CASE("decimals are read exactly and rounded half away from zero") {
  const auto scaled = [](std::string_view text, int decimals) {
    const auto value = io::parse_decimal(text).value().scaled(decimals);
    return value ? io::format_scaled(*value, decimals) : "too large";
  };
  CHECK(scaled("0.1", 18) == "0.1");
  CHECK(scaled("+1.2500E+2", 3) == "125");
  CHECK(scaled("-.005", 2) == "-0.01");
  CHECK(scaled("1.0049999999999999999999", 2) == "1");
  CHECK(scaled("0.000000000000000000000000123e25", 2) == "1.23");
  CHECK(scaled("9223372036854775807", 0) == "9223372036854775807");
  CHECK(scaled("9223372036854775808", 0) == "too large");
  CHECK(scaled("1e99999999999999999999", 0) == "too large");
  CHECK(scaled("1e-99999999999999999999", 0) == "0");
  CHECK(io::parse_decimal("1,50", ',')->places() == 1);
  CHECK_FALSE(io::parse_decimal("-0.0")->negative);
  CHECK_FALSE(io::parse_decimal("1.00000000000000000001")->whole());
  for (const char* text : {"", ".", "-", "nan", "inf", "1e", "1.2.3", "1,5", "0x10", "1 ", "--1", "e5"}) {
    CHECK_FALSE(io::parse_decimal(text));
  }
}

TEST_CASE("the fast number parser takes whole words of up to eight digits and nothing else") {
  const auto parse = [](const std::string& line) {
    const std::string padded = line + "99999999";
    return io::Words({padded.data(), line.size()}, 8).next_if_short_number();
  };
  for (std::uint32_t value = 0, digit = 9; digit > 1; --digit) {
    value = 10 * value + digit;
    CHECK(parse(std::to_string(value)) == value);
    CHECK(parse(" " + std::to_string(value) + "\t1") == value);
  }
  for (const char* line : {"", "123456789", "12.5", "12:", "12/", "-1", "12\xb1", "\xff_1"}) CHECK_FALSE(parse(line));
}

TEST_CASE("a message shows invisible and broken characters") {
  CHECK(io::cite("\u00e9\t\xe9\u00a0") == "'\u00e9\\x09\\xe9\\xc2\\xa0'");
  CHECK(io::cite(std::string(100, 'x')) == "'" + std::string(60, 'x') + "...'");
}

}  // namespace
}  // namespace byway::test
