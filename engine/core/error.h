// Errors that a user can cause. Their text is shown as it is, so it names the cause and, where there is one, the cure.
#pragma once

#include <fmt/format.h>

#include <stdexcept>
#include <utility>

namespace byway {

/// Bad input or a failed job.
class Error : public std::runtime_error {
 public:
  template <class... Args>
  explicit Error(fmt::format_string<Args...> format, Args&&... args)
      : std::runtime_error(fmt::format(format, std::forward<Args>(args)...)) {}
};

/// Options that are missing, out of range or at odds with each other.
class UsageError : public Error {
 public:
  using Error::Error;
};

/// One query cannot be answered. Others still can.
class QueryError : public Error {
 public:
  using Error::Error;
};

/// The labels contradict themselves or their checksums. No further answer can be trusted.
class DamagedLabels : public Error {
 public:
  using Error::Error;
};

/// Converts between integer types, and refuses a value that does not fit.
template <class To, class From>
To narrow(From value) {
  if (!std::in_range<To>(value)) throw Error("{} exceeds a {}-bit limit", value, 8 * sizeof(To));
  return static_cast<To>(value);
}

}  // namespace byway
