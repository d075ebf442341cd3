// A user's formula in x, y, z and t.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "cleave/base/point.hpp"

namespace cleave {

class LoadTable;
using LoadTables = std::vector<std::shared_ptr<LoadTable>>;

// Copies share one parser, so an expression serves one thread.
class Expression {
 public:
  // `origin` says where the user wrote it, as messages begin: "beam.petscrc:12: -bc_top_uy".
  // Throws InputError if the text is no formula. Each of `tables` can be called as a function.
  Expression(const std::string& text, const std::string& origin, const LoadTables& tables = {});

  // Throws InputError, on the calling rank alone, if the value is not finite or lies beyond a table.
  double operator()(const Point& position, double t) const;

  [[nodiscard]] bool uses_position() const;
  [[nodiscard]] bool uses_time() const;
  [[nodiscard]] const std::string& text() const;
  [[nodiscard]] const std::string& origin() const;

 private:
  struct Parsed;
  std::shared_ptr<Parsed> parsed_;
};

// The functions that every formula may call.
std::vector<std::string> function_names();

}  // namespace cleave
