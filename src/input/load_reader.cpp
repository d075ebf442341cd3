#include "cleave/input/load_reader.hpp"

#include "cleave/base/text.hpp"
#include "cleave/problem/load_table.hpp"

namespace cleave {

bool calls(const std::string& formula, const std::string& call) {
  const std::string text = replace_all(formula, " ", "");
  for (auto at = text.find(call); at != std::string::npos; at = text.find(call, at + 1)) {
    if (at == 0 || !is_identifier_character(text[at - 1])) {
      return true;
    }
  }
  return false;
}

void LoadReader::check(const Expression& formula) const {
  if (formula.uses_time()) {
    check_tables(formula);
    for (int step = 1; step <= load_.steps && !formula.uses_position(); ++step) {
      formula({}, step * load_.dt);
    }
  }
}

std::optional<Expression> LoadReader::scalar(const std::string& name) {
  std::optional<Expression> formula = values_.formula(name, tables_);
  if (formula) {
    check(*formula);
  }
  return formula;
}

// Steps that are cut or adaptive can fall anywhere from t = 0 on.
void LoadReader::check_tables(const Expression& formula) const {
  const double end = load_.steps * load_.dt;
  for (const auto& table : tables_) {
    if (calls(formula.text(), table->name() + "(t)") && formula.text().find('?') == std::string::npos &&
        !(table->covers(0) && table->covers(end))) {
      refuse(formula.origin(), "the load runs from t = 0 to " + concat(end) + ", but " + table->extent() +
                                   (table->covers(0) ? ". Add rows, or lower -load_steps or -load_dt."
                                                     : ". Add a row for t = 0."));
    }
  }
}

}  // namespace cleave
