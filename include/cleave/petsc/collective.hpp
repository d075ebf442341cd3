// Reductions, and agreement between ranks on failures.
#pragma once

#include <petscsys.h>

#include <cstdint>
#include <filesystem>
#include <functional>
#include <span>
#include <string>

namespace cleave {

int rank_of(MPI_Comm comm);
int size_of(MPI_Comm comm);

double global_sum(MPI_Comm comm, double value);
void global_sum(MPI_Comm comm, std::span<double> values);
double global_dot(MPI_Comm comm, std::span<const double> a,
                  std::span<const double> b);  // over the length of a
double global_max(MPI_Comm comm, double value);
double global_min(MPI_Comm comm, double value);
bool on_any_rank(MPI_Comm comm, bool value);
bool exists_on_first_rank(MPI_Comm comm, const std::filesystem::path& path);
void broadcast(MPI_Comm comm, std::string& text, int root = 0);

// A run of consecutive rows of a table that the ranks share.
struct Rows {
  std::int64_t first;  // this rank's first
  std::int64_t total;  // over all ranks
};

// Where this rank's rows lie if the ranks take turns.
Rows rows_in_turn(MPI_Comm comm, std::size_t own);

// Runs `work`, which must not communicate. If it throws on any rank, every rank throws the lowest such
// rank's message as an Error.
void agree(MPI_Comm comm, const std::function<void()>& work);

// As `agree`, for work that rank 0 does alone.
void on_first_rank(MPI_Comm comm, const std::function<void()>& work);

}  // namespace cleave
