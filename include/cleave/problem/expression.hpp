// A user's formula in x, y, z and t.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "cleave/base/point.hpp"

namespace cleave {

class LoadTable;
using LoadTables = std::vector<std::shared_ptr<LoadTable>>;

// What a name means that is no coordinate, constant or function.
enum class OtherNames { refused, data_fields };

// Copies share one parser, so an expression serves one thread.
class Expression {
 public:
  // `origin` says where the user wrote it, as messages begin: "beam.petscrc:12: -bc_top_uy".
  // Throws InputError if the text is no formula. Each of `tables` can be called as a function.
  Expression(const std::string& text, const std::string& origin, const LoadTables& tables = {},
             OtherNames other_names = OtherNames::refused);

  // Throws InputError, on the calling rank alone, if the value is not finite or lies beyond a table.
  double operator()(const Point& position, double t) const;

  // The data fields that it names. They keep these values until they are set again.
  [[nodiscard]] const std::vector<std::string>& fields() const;
  void set_field(std::size_t index, double value) const;

  [[nodiscard]] bool uses_position() const;  // a data field counts
  [[nodiscard]] bool uses_time() const;
  [[nodiscard]] const std::string& text() const;
  [[nodiscard]] const std::string& origin() const;

 private:
  struct Parsed;
  std::shared_ptr<Parsed> parsed_;
};

// " at (x, y, z) = (1, 2, 0)"
std::string at_place(const Point& place);

// The functions that every formula may call.
std::vector<std::string> function_names();

}  // namespace cleave
