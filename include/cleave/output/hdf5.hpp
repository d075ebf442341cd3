// HDF5 files of attributes and two-dimensional arrays, of which each rank holds a run of rows.
#pragma once

#include <mpi.h>

#include <cstdint>
#include <functional>
#include <variant>
#include <vector>

#include "cleave/output/files.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {

// Call it before MPI_Init. HDF5 otherwise shuts down inside MPI_Finalize, where it crashes on any file
// that it has failed to close.
void start_hdf5();

using Attribute = std::pair<std::string, std::variant<std::int64_t, double, std::string>>;

struct Array {
  static constexpr int list = 0;     // as the width: single entries
  static constexpr int scalar = -1;  // as the width: one entry in all, from rank 0

  std::string name;
  Rows rows;
  int width;  // entries in a row
  std::variant<std::span<const double>, std::span<const float>, std::span<const std::int64_t>> entries;
};

// Collective. One new draft for all ranks.
Path shared_draft(MPI_Comm comm, const Path& path);

// All of a file but the arrays' entries. It serves for any number of files with arrays of these shapes.
class Hdf5Layout {
 public:
  // Collective; throws Error on every rank. Uses the draft as scratch.
  Hdf5Layout(MPI_Comm comm, const Path& draft, const std::vector<Attribute>& attributes,
             const std::vector<Array>& arrays);

  // This rank's share of the draft. It calls neither MPI nor HDF5, so any thread may run it.
  void write_draft(const Path& draft, const std::vector<Array>& arrays) const;

 private:
  bool is_shared_;
  std::vector<std::int64_t> offsets_;                           // of each array's entries
  std::vector<std::pair<std::int64_t, std::string>> metadata_;  // on rank 0: the bytes between them
};

// Collective; throws Error on every rank. Publishes the file if `finish_draft` succeeds on all ranks, and
// else removes the draft.
void publish_together(MPI_Comm comm, const Path& draft, const std::function<void()>& finish_draft);

// All of the above in turn.
void write_hdf5(MPI_Comm comm, const Path& path, const std::vector<Attribute>& attributes,
                const std::vector<Array>& arrays);

// Reads on the calling rank alone. Throws std::runtime_error with what is wrong.
class Hdf5Reader {
 public:
  explicit Hdf5Reader(const Path& path);
  Hdf5Reader(const Hdf5Reader&) = delete;
  Hdf5Reader& operator=(const Hdf5Reader&) = delete;
  ~Hdf5Reader();

  [[nodiscard]] bool has(const std::string& attribute) const;
  [[nodiscard]] double number(const std::string& attribute) const;
  [[nodiscard]] std::string text(const std::string& attribute) const;
  [[nodiscard]] std::int64_t row_count(const std::string& name) const;
  void read(const std::string& name, Rows rows, int width, std::span<double> entries) const;

 private:
  std::int64_t file_;
};

}  // namespace cleave
