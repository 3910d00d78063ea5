// The engine's exceptions are private to the library, so callers get the public ones.
#pragma once

#include "engine/core/error.h"
#include "jobs/library/byway.h"

namespace byway {

template <class Work>
auto with_public_errors(const Work& work) {
  try {
    return work();
  } catch (const QueryError& error) {
    throw BadQuery(error.what());
  } catch (const std::runtime_error& error) {
    throw Failure(error.what());
  }
}

}  // namespace byway
