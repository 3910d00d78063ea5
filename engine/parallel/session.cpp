#include "engine/parallel/session.h"

#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <mutex>
#include <string_view>
#include <thread>
#include <utility>

#include "engine/core/stopwatch.h"
#include "engine/parallel/communicator.h"
#include "engine/parallel/interrupt.h"

namespace byway {
namespace {

/// How long a failed rank waits for the others to notice. A signal gives them time to reach a checkpoint.
constexpr double kFailurePatience = 3;
constexpr double kSignalPatience = 15;
constexpr unsigned kFinalizePatience = 5;

/// News of a failure travels apart from the work's own messages.
MPI_Comm alarms = MPI_COMM_NULL;

/// An alarm's tag is this, or the ending of the rank that sent it.
constexpr int kStopRequest = static_cast<int>(Ending::kSuccess) + 1;

bool alarm_from(int rank, int tag) {
  int arrived = 0;
  MPI_Iprobe(rank, tag, alarms, &arrived, MPI_STATUS_IGNORE);
  return arrived != 0;
}

void raise_alarm(int tag) {
  const Team all(std::make_shared<Communicator>(Communicator{alarms}));
  for (int peer = 0; peer < all.size(); ++peer) {
    if (peer == all.rank()) continue;
    MPI_Request request{};
    MPI_Isend(nullptr, 0, MPI_BYTE, peer, tag, alarms, &request);
    MPI_Request_free(&request);
  }
}

PeerNews trade_news(bool pass_on_signal) {
  static std::mutex one_at_a_time;
  static bool all_know_of_signal = false;
  const std::lock_guard hold(one_at_a_time);
  if (pass_on_signal && !std::exchange(all_know_of_signal, true)) raise_alarm(kStopRequest);
  // A probe may only move a message to where the next one finds it.
  alarm_from(MPI_ANY_SOURCE, MPI_ANY_TAG);
  if (!alarm_from(MPI_ANY_SOURCE, MPI_ANY_TAG)) return {};
  const auto any_ended = [](Ending ending) { return alarm_from(MPI_ANY_SOURCE, static_cast<int>(ending)); };
  if (any_ended(Ending::kSignal)) return {.departure = Interruption::kSignal};
  if (any_ended(Ending::kFailure) || any_ended(Ending::kMisuse)) return {.departure = Interruption::kPeerFailure};
  all_know_of_signal = true;
  return {.signalled = true};
}

/// Whether no rank with a graver ending, or an earlier rank with the same, is known to be waiting too.
bool is_first_to_report(const Team& team, Ending ending) {
  for (int peer = 0; peer < team.size(); ++peer) {
    for (int tag = 0; tag < static_cast<int>(ending) + (peer < team.rank() ? 1 : 0); ++tag) {
      if (alarm_from(peer, tag)) return false;
    }
  }
  return true;
}

/// Some libraries complain, on standard output, of messages that were never received.
void receive_alarms() {
  while (alarm_from(MPI_ANY_SOURCE, MPI_ANY_TAG))
    MPI_Recv(nullptr, 0, MPI_BYTE, MPI_ANY_SOURCE, MPI_ANY_TAG, alarms, MPI_STATUS_IGNORE);
}

/// Open MPI spends most of its start looking for network adapters. Ranks that are all on one node need none.
void keep_to_shared_memory_on_one_node() {
  const char* here = std::getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
  const char* all = std::getenv("OMPI_COMM_WORLD_SIZE");
  if (here == nullptr || all == nullptr || std::string_view(here) != all) return;
  for (const char* choice : {"OMPI_MCA_pml", "OMPI_MCA_btl", "OMPI_MCA_mtl"}) {
    if (std::getenv(choice) != nullptr) return;
  }
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self,vader", 0);
}

volatile std::sig_atomic_t final_status = 0;

extern "C" void exit_now(int /*signal*/) { _exit(final_status); }

}  // namespace

Session::Session(const Launch& launch) {
  if (!launch.uses_mpi) return;
  keep_to_shared_memory_on_one_node();
  int level = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &level);
  MPI_Comm_dup(MPI_COMM_WORLD, &alarms);
  team_ = Team(std::make_shared<Communicator>(Communicator{MPI_COMM_WORLD}));
}

std::string Session::mpi_library() {
  std::string text(MPI_MAX_LIBRARY_VERSION_STRING, '\0');
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  text.resize(std::min(text.find('\0'), text.find_first_of(",\n")));
  std::ranges::replace(text, '\t', ' ');
  return text;
}

void Session::watch_for_failures() const {
  int level = MPI_THREAD_SINGLE;
  if (team_.communicator() != nullptr) MPI_Query_thread(&level);
  if (level >= MPI_THREAD_SERIALIZED) watch_peers(trade_news);
}

Team Session::node_team() const {
  if (team_.size() == 1) return team_;
  team_.barrier();
  MPI_Comm node{};
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, team_.rank(), MPI_INFO_NULL, &node);
  return Team(std::make_shared<Communicator>(Communicator{node}));
}

Session::Verdict Session::conclude(Ending ending) {
  if (team_.communicator() == nullptr) return {ending, true, true};
  watch_peers(nullptr);
  const bool is_cause = ending < Ending::kPeerEnded;
  if (is_cause) raise_alarm(static_cast<int>(ending));

  const std::int64_t mine = std::int64_t{team_.size()} * static_cast<int>(ending) + team_.rank();
  static std::int64_t gravest = 0;
  gravest = mine;
  MPI_Request request{};
  MPI_Iallreduce(MPI_IN_PLACE, &gravest, 1, MPI_INT64_T, MPI_MIN, alarms, &request);
  const Stopwatch waited;
  const double patience = ending == Ending::kSignal ? kSignalPatience : kFailurePatience;
  for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE), done == 0;) {
    if (is_cause && waited.seconds() > patience && is_first_to_report(team_, ending)) return {ending, true, false};
    std::this_thread::sleep_for(std::chrono::microseconds(200));
  }
  return {static_cast<Ending>(gravest / team_.size()), gravest == mine, true};
}

void Session::close(const Verdict& verdict, int exit_status) {
  if (team_.communicator() == nullptr) return;
  if (!verdict.agreed) MPI_Abort(MPI_COMM_WORLD, exit_status);
  if (verdict.ending != Ending::kSuccess) {
    // Abandoned collectives could keep MPI from finishing.
    final_status = exit_status;
    std::signal(SIGALRM, exit_now);
    alarm(kFinalizePatience);
  }
  receive_alarms();
  MPI_Finalize();
}

}  // namespace byway
