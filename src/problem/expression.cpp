#include "cleave/problem/expression.hpp"

#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "cleave/base/text.hpp"
#include "cleave/base/words.hpp"
#include "cleave/problem/formula_faults.hpp"
#include "cleave/problem/load_table.hpp"

namespace cleave {
namespace {

// Unlike std::min and std::max, it hands on a NaN from any argument.
template <int sign>
double extreme(const double* values, int count) {
  double result = values[0];
  for (int i = 1; i < count; ++i) {
    result = std::isnan(values[i]) || sign * values[i] > sign * result ? values[i] : result;
  }
  return result;
}

// muParser's own set changes between its versions, and has a random function, on which ranks would differ.
void define_functions(mu::Parser& parser) {
  using Unary = double (*)(double);
  using Binary = double (*)(double, double);
  const std::initializer_list<std::pair<const char*, Unary>> unary{
      {"sin", std::sin},
      {"cos", std::cos},
      {"tan", std::tan},
      {"asin", std::asin},
      {"acos", std::acos},
      {"atan", std::atan},
      {"sinh", std::sinh},
      {"cosh", std::cosh},
      {"tanh", std::tanh},
      {"exp", std::exp},
      {"log", std::log},
      {"ln", std::log},
      {"log10", std::log10},
      {"log2", std::log2},
      {"sqrt", std::sqrt},
      {"abs", std::fabs},
      {"floor", std::floor},
      {"ceil", std::ceil},
      {"rint", std::rint},
      {"sign", [](double a) { return a == 0 || std::isnan(a) ? a : std::copysign(1.0, a); }}};
  const std::initializer_list<std::pair<const char*, Binary>> binary{
      {"atan2", std::atan2}, {"pow", std::pow}, {"mod", [](double a, double b) {
                                                   return a - b * std::floor(a / b);
                                                 }}};
  parser.ClearFun();
  for (const auto& [name, function] : unary) {
    parser.DefineFun(name, function);
  }
  for (const auto& [name, function] : binary) {
    parser.DefineFun(name, function);
  }
  parser.DefineFun("min", extreme<-1>);
  parser.DefineFun("max", extreme<1>);
  parser.ClearConst();
  parser.DefineConst("pi", std::numbers::pi);
  parser.DefineConst("_pi", std::numbers::pi);
  parser.DefineConst("_e", std::numbers::e);
}

struct TableCall {
  std::shared_ptr<LoadTable> table;
  std::string origin;
};

double look_up(void* context, double argument) {
  const auto& [table, origin] = *static_cast<const TableCall*>(context);
  if (!table->covers(argument)) {
    refuse(origin,
           concat(table->name(), "(", argument, ") is needed, but ", table->extent(), ". Add rows to it."));
  }
  return (*table)(argument);
}

// muParser allows no space between a function and its parenthesis.
std::string tighten(std::string_view text) {
  std::string result;
  for (const char c : text) {
    if (c == '(') {
      result.erase(result.find_last_not_of(' ') + 1);
    }
    result += c == '\t' ? ' ' : c;
  }
  return result;
}

std::string explain(const mu::ParserError& error) {
  switch (error.GetCode()) {
    case mu::ecUNEXPECTED_VAL:
    case mu::ecUNEXPECTED_VAR:
    case mu::ecUNEXPECTED_FUN:
      return "an operator is missing before " + in_quotes(error.GetToken()) +
             ". Write a product with *, as in 2*t.";
    case mu::ecUNEXPECTED_PARENS:
    case mu::ecMISSING_PARENS:
      return "a parenthesis is missing or out of place. Pair each ( with a ), and write a product as "
             "2*(t+1).";
    case mu::ecUNEXPECTED_EOF:
      return "it ends too early. Finish it on the same line.";
    case mu::ecTOO_MANY_PARAMS:
      return in_quotes(error.GetToken()) + " has too many arguments. Write numbers with a decimal point.";
    default:
      return error.GetMsg() + (error.GetMsg().ends_with('.') ? "" : ".");
  }
}

}  // namespace

struct Expression::Parsed {
  std::string text;
  std::string origin;
  std::vector<TableCall> calls;
  std::unique_ptr<mu::Parser> parser;  // none for a plain number
  bool uses_position = false;
  bool uses_time = false;
  Words fields;
  std::vector<double> field_values;
  Point position{};
  double t = 0;
  double value = 0;                                            // the latest that was finite
  double known_at = std::numeric_limits<double>::quiet_NaN();  // its t

  void parse(const std::string& formula, const LoadTables& tables) {
    parser = std::make_unique<mu::Parser>();
    define_functions(*parser);
    calls.reserve(tables.size());  // the parser keeps their addresses
    for (const auto& table : tables) {
      if (formula.find(table->name()) != std::string::npos) {
        parser->DefineFunUserData(table->name(), look_up, &calls.emplace_back(TableCall{table, origin}),
                                  false);
      }
    }
    parser->DefineVar("x", position.data());
    parser->DefineVar("y", &position[1]);
    parser->DefineVar("z", &position[2]);
    parser->DefineVar("t", &t);
    parser->SetExpr(formula);
    for (const auto& [name, address] : parser->GetUsedVar()) {
      (address == &t ? uses_time : uses_position) = true;
      if (address == nullptr) {
        fields.push_back(name);
      }
    }
    field_values.resize(fields.size());
    for (std::size_t i = 0; i < fields.size(); ++i) {
      parser->DefineVar(fields[i], &field_values[i]);
    }
  }

  void evaluate() {
    double result = 0;
    try {
      result = parser->Eval();
    } catch (const mu::ParserError& error) {
      refuse(origin, "cannot read " + in_quotes(text) + ": " + explain(error));
    }
    if (!std::isfinite(result)) {
      refuse(origin,
             in_quotes(text) + " is not finite" + (uses_position ? at_place(position) : "") +
                 (uses_time ? concat(" at t = ", t) : "") +
                 ". Look for a division by zero, an overflow, or a root or logarithm of a negative number.");
    }
    value = result;
    known_at = t;
  }
};

Expression::Expression(const std::string& text, const std::string& origin, const LoadTables& tables,
                       OtherNames other_names)
    : parsed_(std::make_shared<Parsed>()) {
  parsed_->text = text;
  parsed_->origin = origin;
  const std::string formula = tighten(plain_typography(text));
  if (const auto number = to_number(formula)) {
    parsed_->value = *number;
    return;
  }
  Words functions = function_names();
  for (const auto& table : tables) {
    functions.push_back(table->name());
  }
  if (const auto fault = find_formula_fault(formula, functions, other_names == OtherNames::data_fields)) {
    refuse(origin, "cannot read " + in_quotes(text) + ": " + *fault);
  }
  try {
    parsed_->parse(formula, tables);
  } catch (const mu::ParserError& error) {
    refuse(origin, "cannot read " + in_quotes(text) + ": " + explain(error));
  }
  if (!uses_position() && !uses_time()) {
    parsed_->evaluate();
  }
}

double Expression::operator()(const Point& position, double t) const {
  Parsed& parsed = *parsed_;
  if (parsed.uses_position || (parsed.uses_time && t != parsed.known_at)) {
    parsed.position = position;
    parsed.t = t;
    parsed.evaluate();
  }
  return parsed.value;
}

const Words& Expression::fields() const { return parsed_->fields; }
void Expression::set_field(std::size_t index, double value) const { parsed_->field_values[index] = value; }

bool Expression::uses_position() const { return parsed_->uses_position; }
bool Expression::uses_time() const { return parsed_->uses_time; }
const std::string& Expression::text() const { return parsed_->text; }
const std::string& Expression::origin() const { return parsed_->origin; }

std::string at_place(const Point& place) {
  return concat(" at (x, y, z) = (", place[0], ", ", place[1], ", ", place[2], ")");
}

std::vector<std::string> function_names() {
  static const Words names = [] {
    mu::Parser parser;
    define_functions(parser);
    Words defined;
    for (const auto& entry : parser.GetFunDef()) {
      defined.push_back(entry.first);
    }
    return defined;
  }();
  return names;
}

}  // namespace cleave
