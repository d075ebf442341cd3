// Lists of plain records between ranks. All functions are collective.
#pragma once

#include <numeric>
#include <vector>

#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/record_type.hpp"

namespace cleave {

// Sends outgoing[r] to rank r. Returns what has come, in the order of the senders; `counts` gets how much
// from each.
template <class Record>
std::vector<Record> send_to_ranks(MPI_Comm comm, const std::vector<std::vector<Record>>& outgoing,
                                  std::vector<int>* counts = nullptr) {
  static_assert(std::is_trivially_copyable_v<Record> && sizeof(Record) % sizeof(int) == 0);
  const std::size_t ranks = outgoing.size();
  std::vector<Record> sent;
  std::vector<int> sent_counts;
  for (const std::vector<Record>& records : outgoing) {
    sent.insert(sent.end(), records.begin(), records.end());
    sent_counts.push_back(static_cast<int>(records.size()));
  }
  std::vector<int> received_counts(ranks);
  check(MPI_Alltoall(sent_counts.data(), 1, MPI_INT, received_counts.data(), 1, MPI_INT, comm));
  std::vector<int> sent_starts(ranks);
  std::vector<int> received_starts(ranks);
  std::exclusive_scan(sent_counts.begin(), sent_counts.end(), sent_starts.begin(), 0);
  std::exclusive_scan(received_counts.begin(), received_counts.end(), received_starts.begin(), 0);
  std::vector<Record> received(received_starts.back() + received_counts.back());
  const RecordType type(sizeof(Record));
  check(MPI_Alltoallv(sent.data(), sent_counts.data(), sent_starts.data(), type.get(), received.data(),
                      received_counts.data(), received_starts.data(), type.get(), comm));
  if (counts != nullptr) {
    *counts = received_counts;
  }
  return received;
}

// Every rank's records, rank after rank. For short lists.
template <class Record>
std::vector<Record> from_all_ranks(MPI_Comm comm, const std::vector<Record>& own) {
  return send_to_ranks(comm, std::vector(size_of(comm), own));
}

// Rank 0 answers each rank's questions.
template <class Question, class Answering>
auto ask_first_rank(MPI_Comm comm, const std::vector<Question>& questions, const Answering& answer) {
  std::vector<std::vector<Question>> asked(size_of(comm));
  asked[0] = questions;
  std::vector<int> counts;
  const std::vector<Question> all = send_to_ranks(comm, asked, &counts);
  std::vector<std::vector<std::invoke_result_t<Answering, Question>>> answers(counts.size());
  auto next = all.begin();
  for (std::size_t rank = 0; rank < counts.size(); ++rank) {
    for (int k = 0; k < counts[rank]; ++k) {
      answers[rank].push_back(answer(*next++));
    }
  }
  return send_to_ranks(comm, answers);
}

}  // namespace cleave
