// Ends long work early when a signal asks for it or another rank has failed.
#pragma once

#include <atomic>
#include <cstdint>
#include <exception>

namespace byway {

enum class Interruption : std::uint8_t { kNone, kSignal, kPeerFailure };

class Interrupted : public std::exception {
 public:
  explicit Interrupted(Interruption cause) : cause_(cause) {}

  /// Whether a signal, to this rank or another, was the cause.
  bool by_signal() const { return cause_ == Interruption::kSignal; }
  const char* what() const noexcept override { return "interrupted"; }

 private:
  Interruption cause_;
};

/// Throws `Interrupted` if the work should end. Any thread may call it. It takes tens of nanoseconds; a loop that may
/// run for more than about a second should call it.
void poll_interrupt();

/// For a rank that waits in a collective. If it left on a signal, a rank that came just then would go on into the
/// collective's blocking part, alone. So this passes a signal on to the others, and throws only once a rank has left.
void poll_peers();

/// Interrupts one job among several in a process. While this lives, `poll_interrupt` throws on this thread once `flag`
/// is set. A null flag is never set.
class InterruptWhen {
 public:
  explicit InterruptWhen(const std::atomic<bool>* flag);
  InterruptWhen(const InterruptWhen&) = delete;
  InterruptWhen& operator=(const InterruptWhen&) = delete;
  ~InterruptWhen();

  /// This thread's, to hand to the threads that share its work.
  static const std::atomic<bool>* current();

 private:
  const std::atomic<bool>* outer_;
};

/// Makes SIGUSR1 and SIGTERM interrupt the work instead of ending the process.
void interrupt_on_signals();

/// For work that is as good as done: signals are ignored from now on, and forgotten.
void ignore_signals();

struct PeerNews {
  bool signalled = false;                        ///< Some rank asks all to stop.
  Interruption departure = Interruption::kNone;  ///< Why some rank has left the work.
};

/// `poll_interrupt` calls `trade_news` every few milliseconds, from whichever thread polls; `poll_peers` always does.
void watch_peers(PeerNews (*trade_news)(bool pass_on_signal));

}  // namespace byway
