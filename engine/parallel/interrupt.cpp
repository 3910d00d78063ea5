#include "engine/parallel/interrupt.h"

#include <atomic>
#include <chrono>
#include <csignal>
#include <utility>

namespace byway {
namespace {

using Clock = std::chrono::steady_clock;
constexpr auto kPeerCheckInterval = std::chrono::milliseconds(20);

std::atomic<bool> signalled = false;
std::atomic<bool> ignoring = false;
std::atomic<Interruption> peer_news = Interruption::kNone;
std::atomic<PeerNews (*)(bool)> peer_check = nullptr;
std::atomic<Clock::time_point> next_peer_check;
thread_local const std::atomic<bool>* job_flag = nullptr;

extern "C" void note_signal(int /*signal*/) { signalled = true; }

void hear(const PeerNews& news) {
  if (news.signalled) signalled = true;
  if (news.departure != Interruption::kNone) peer_news = news.departure;
}

void throw_if_a_peer_has_left() {
  if (const Interruption news = peer_news; news != Interruption::kNone) throw Interrupted(news);
}

}  // namespace

void poll_interrupt() {
  if (auto* const check = peer_check.load()) {
    const auto now = Clock::now();
    auto due = next_peer_check.load();
    if (now >= due && next_peer_check.compare_exchange_strong(due, now + kPeerCheckInterval)) hear(check(false));
  }
  if ((signalled && !ignoring) || (job_flag != nullptr && *job_flag)) throw Interrupted(Interruption::kSignal);
  throw_if_a_peer_has_left();
}

void poll_peers() {
  auto* const check = peer_check.load();
  if (check == nullptr) return poll_interrupt();
  hear(check(signalled && !ignoring));
  throw_if_a_peer_has_left();
}

InterruptWhen::InterruptWhen(const std::atomic<bool>* flag) : outer_(std::exchange(job_flag, flag)) {}

InterruptWhen::~InterruptWhen() { job_flag = outer_; }

const std::atomic<bool>* InterruptWhen::current() { return job_flag; }

void interrupt_on_signals() {
  struct sigaction action {};
  action.sa_handler = note_signal;
  action.sa_flags = SA_RESTART;
  sigaction(SIGUSR1, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
}

void ignore_signals() { ignoring = true; }

void watch_peers(PeerNews (*trade_news)(bool pass_on_signal)) { peer_check = trade_news; }

}  // namespace byway
