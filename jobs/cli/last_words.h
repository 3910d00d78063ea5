// Messages for the failures that arrive as signals. The launcher then ends the other ranks.
#pragma once

namespace byway::jobs {

/// Covers a mapped file that shrinks, and a library that uses memory which it failed to get. Other crashes stay
/// crashes.
void explain_fatal_signals(int rank);

/// The cause has been reported, so a later failure says nothing more.
void silence_fatal_signals();

}  // namespace byway::jobs
