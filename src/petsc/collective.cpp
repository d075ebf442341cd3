#include "cleave/petsc/collective.hpp"

#include <numeric>

#include "cleave/petsc/error.hpp"

namespace cleave {
namespace {

double reduce(MPI_Comm comm, double value, MPI_Op operation) {
  check(MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, operation, comm));
  return value;
}

}  // namespace

int rank_of(MPI_Comm comm) {
  int rank = 0;
  check(MPI_Comm_rank(comm, &rank));
  return rank;
}

int size_of(MPI_Comm comm) {
  int size = 0;
  check(MPI_Comm_size(comm, &size));
  return size;
}

double global_sum(MPI_Comm comm, double value) { return reduce(comm, value, MPI_SUM); }
double global_max(MPI_Comm comm, double value) { return reduce(comm, value, MPI_MAX); }
double global_min(MPI_Comm comm, double value) { return reduce(comm, value, MPI_MIN); }
bool on_any_rank(MPI_Comm comm, bool value) { return global_max(comm, value ? 1 : 0) > 0; }

void global_sum(MPI_Comm comm, std::span<double> values) {
  const auto count = static_cast<int>(values.size());
  check(MPI_Allreduce(MPI_IN_PLACE, values.data(), count, MPI_DOUBLE, MPI_SUM, comm));
}

double global_dot(MPI_Comm comm, std::span<const double> a, std::span<const double> b) {
  return global_sum(comm, std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0));
}

void broadcast(MPI_Comm comm, std::string& text, int root) {
  auto length = static_cast<int>(text.size());
  check(MPI_Bcast(&length, 1, MPI_INT, root, comm));
  text.resize(length);
  check(MPI_Bcast(text.data(), length, MPI_CHAR, root, comm));
}

Rows rows_in_turn(MPI_Comm comm, std::size_t own) {
  const auto count = static_cast<std::int64_t>(own);
  Rows rows{};
  check(MPI_Scan(&count, &rows.first, 1, MPI_INT64_T, MPI_SUM, comm));
  check(MPI_Allreduce(&count, &rows.total, 1, MPI_INT64_T, MPI_SUM, comm));
  rows.first -= count;
  return rows;
}

bool exists_on_first_rank(MPI_Comm comm, const std::filesystem::path& path) {
  std::error_code unreadable;
  return on_any_rank(comm, rank_of(comm) == 0 && exists(path, unreadable));
}

void agree(MPI_Comm comm, const std::function<void()>& work) {
  std::string message;
  auto status = static_cast<int>(ExitStatus::done);
  try {
    work();
  } catch (const Error& error) {
    message = error.what();
    status = static_cast<int>(error.status());
  } catch (const std::exception& error) {
    message = error.what();
    status = static_cast<int>(ExitStatus::failure);
  }
  const int ranks = size_of(comm);
  const auto first = static_cast<int>(global_min(comm, status == 0 ? ranks : rank_of(comm)));
  if (first == ranks) {
    return;
  }
  check(MPI_Bcast(&status, 1, MPI_INT, first, comm));
  broadcast(comm, message, first);
  if (static_cast<ExitStatus>(status) == ExitStatus::bad_input) {
    throw InputError(message);
  }
  throw Error(static_cast<ExitStatus>(status), message);
}

void on_first_rank(MPI_Comm comm, const std::function<void()>& work) {
  agree(comm, [&] {
    if (rank_of(comm) == 0) {
      work();
    }
  });
}

}  // namespace cleave
