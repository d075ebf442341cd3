// A load on a node set that does not tell which facets are meant.
#include "cleave/base/text.hpp"
#include "cleave/base/words.hpp"
#include "cleave/conditions/selector.hpp"
#include "cleave/warnings/checks.hpp"

namespace cleave::warnings {
namespace {

bool acts_on_facets(const Condition& condition) {
  return std::ranges::any_of(condition.values(), &ConditionValue::on_facets);
}

}  // namespace

Message node_set(const Scene& scene) {
  const Selector selector(scene.mesh, scene.rounding);
  Words findings;
  for (const Condition& condition : scene.problem.conditions) {
    // The count is of the whole set, of which `where` may leave one side.
    if (!acts_on_facets(condition) || condition.selection.where) {
      continue;
    }
    for (const int index : selector.groups(condition.selection)) {
      if (const Group& group = scene.mesh.groups[index]; group.stray_facets > 0) {
        findings.push_back(concat(
            condition.selection.option, " is on the node set ", in_quotes(group.name), ", which takes in ",
            counted(group.stray_facets, scene.mesh.dimension == 2 ? "edge" : "face"), " between its sides"));
      }
    }
  }
  if (findings.empty()) {
    return std::nullopt;
  }
  return concat(join(findings, "; "),
                ", such as the rim of a wall one cell thick, or a corner. The condition acts there too. If "
                "that is not meant, use a *Surface of element faces, or one set for each side.");
}

}  // namespace cleave::warnings
