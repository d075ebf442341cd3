// The MPI type of a record of fixed length.
#pragma once

#include <petscsys.h>

#include <cstddef>

#include "cleave/petsc/error.hpp"

namespace cleave {

class RecordType {
 public:
  RecordType(int count, MPI_Datatype entry) {
    check(MPI_Type_contiguous(count, entry, &type_));
    check(MPI_Type_commit(&type_));
  }
  // For records that are only copied. Whole words let PETSc use its quick packing loops.
  explicit RecordType(std::size_t bytes) : RecordType(static_cast<int>(bytes / sizeof(int)), MPI_INT) {}
  RecordType(const RecordType&) = delete;
  RecordType& operator=(const RecordType&) = delete;
  ~RecordType() { MPI_Type_free(&type_); }

  [[nodiscard]] MPI_Datatype get() const { return type_; }

 private:
  MPI_Datatype type_ = MPI_DATATYPE_NULL;
};

}  // namespace cleave
