// Tells cleave's options from PETSc's, and both from misspellings.
#include <algorithm>
#include <iterator>
#include <set>

#include "cleave/input/declarations.hpp"
#include "cleave/input/given_options.hpp"

namespace cleave {
namespace {

// "bc" of "-bc_top_ux".
std::string stem_of(std::string_view name) { return lower(name.substr(1, name.find('_', 1) - 1)); }

bool has_petsc_stem(const std::string& name) {
  static const Words objects{"snes", "ksp", "pc", "npc", "mat", "vec", "dm"};
  static const Words others{
      "u",     "phi",    "log",  "info", "malloc", "memory", "petsc", "petscpartitioner",
      "sf",    "is",     "mg",   "sub",  "viewer", "draw",   "fp",    "on",
      "start", "stop",   "skip", "no",   "signal", "use",    "mpi",   "omp",
      "blas",  "history"};
  const std::string stem = stem_of(name);
  static const Words solvers = inner_solver_prefixes();
  // These prefixes are also the names of cleave's own options, or the start of them.
  const bool is_shared = stem == "staggered" || (contains(solvers, stem) && !contains(others, stem));
  if (is_shared && name.find('_') != std::string::npos) {
    return contains(objects, stem_of(name.substr(stem.size() + 1)));
  }
  if (stem == "options") {  // PETSc has -options_view and -options_left
    return name.find('_') != std::string::npos && edit_distance(name, "-options_file") > 2;
  }
  return contains(objects, stem) || contains(others, stem);
}

// By spelling alone, -material_nu would lead to -material_mu.
std::string with_our_terms(const std::string& name) {
  static const std::map<std::string, std::string> terms{
      {"e", "young"},     {"nu", "poisson"}, {"g", "mu"},         {"l", "ell"},
      {"l0", "ell"},      {"length", "ell"}, {"toughness", "gc"}, {"gf", "gc"},
      {"ft", "strength"}, {"p", "pressure"}, {"m", "depth"}};
  const std::size_t last = std::max<std::size_t>(name.rfind('_') + 1, 1);
  const auto term = terms.find(lower(name.substr(last)));
  return term == terms.end() ? name : name.substr(0, last) + term->second;
}

void check_item_name(const std::string& item, const Option& list) {
  const bool is_table = lower(list.name) == "-tables";
  const bool legal = std::all_of(item.begin(), item.end(), [&](char c) {
    return is_identifier_character(c) || (!is_table && (!is_ascii(c) || c == '-' || c == '.'));
  });
  if (is_table && (!legal || item.empty() || !is_letter(item.front()) || item.size() > 64)) {
    refuse(list.origin(), in_quotes(item) +
                              " cannot be called in a formula. Name a table with up to 64 letters, " +
                              "digits and _, starting with a letter, and put commas between names.");
  }
  if (!legal || item.empty() || item.starts_with('-') || item.size() > 128) {
    const std::string stem = lower(list.name.substr(0, list.name.size() - 1));
    refuse(list.origin(),
           in_quotes(item) +
               " cannot be part of an option's name. Use a short name of letters, digits and _, " +
               "with commas between names." +
               (stem == "-probe" ? "" : " A group of any name is chosen with " + stem + "_NAME_group."));
  }
}

class Speller {
 public:
  explicit Speller(GivenOptions& given) : given_(given) {
    for (const OptionGroup& group : declarations()) {
      for (const Declaration& declaration : group.options) {
        for (const std::string& name : declaration.names()) {
          learn(name, declaration.kind == OptionKind::petsc);
        }
      }
    }
  }

  void check_item(const Option& option, const std::string& item) {
    const std::string list = list_option_of(option.name);
    const Listed& listed = lists_.at(list);
    if (listed.keys.contains(item)) {
      return;
    }
    if (listed.earlier_keys.contains(item)) {
      given_.notices.push_back(option.origin() + ": has no effect, since " + list +
                               " now leaves that name out.");
      return;
    }
    const std::size_t start = option.name.find('_') + 1;
    const std::string written = option.name.substr(start, item.size());
    const std::string cause = in_quotes(written) + " is not listed in " + list;
    if (listed.names.empty()) {
      refuse(option.origin(), cause + ". Add: " + list + " " + written);
    }
    refuse(option.origin(),
           cause + " " + in_quotes(join(listed.names, ",")) + ". Add it there, or did you mean " +
               std::string(option.name).replace(start, item.size(), nearest(item, listed.names)) + "?");
  }

  // The name of ours that an unknown one was meant to be; nothing if it may be PETSc's.
  [[nodiscard]] std::optional<std::string> meant(const std::string& name) const {
    const std::string ending = "_" + lower(name.substr(1));  // -young for -material_young
    for (const std::string& candidate : own_names_) {
      if (candidate.size() > ending.size() && lower(candidate).ends_with(ending)) {
        return candidate;
      }
    }
    if (has_petsc_stem(name)) {
      return std::nullopt;
    }
    const std::string stem = stem_of(name);
    const auto like_stem = [&](const std::string& own) {
      return resembles(stem, own) || stem.starts_with(own);
    };
    const auto like_name = [&](const std::string& own) { return resembles(name, own); };
    Words candidates;
    const bool is_close = std::any_of(own_names_.begin(), own_names_.end(), like_name);
    for (const Words* names : {&own_names_, &petsc_names_}) {
      std::copy_if(names->begin(), names->end(), std::back_inserter(candidates), [&](const std::string& own) {
        return is_close ? like_name(own) : like_stem(stem_of(own));
      });
    }
    return candidates.empty() ? std::nullopt : std::optional(nearest(name, candidates));
  }

 private:
  struct Listed {
    Words names;
    std::set<std::string> keys;
    std::set<std::string> earlier_keys;
  };

  void learn(const std::string& name, bool is_petscs) {
    if (is_petscs) {
      if (!name.ends_with("...")) {
        petsc_names_.push_back(name);
      }
      return;
    }
    if (name.find("NAME") == std::string::npos) {
      own_names_.push_back(name);
      return;
    }
    const Words& items = listed(list_option_of(name)).names;
    for (const std::string& item : items.empty() ? Words{"NAME"} : items) {
      own_names_.push_back(replace_all(name, "NAME", item));
    }
  }

  const Listed& listed(const std::string& list) {
    const auto [entry, is_new] = lists_.try_emplace(list);
    Listed& items = entry->second;
    const Option* option = given_.find(list);
    if (!is_new || option == nullptr) {
      return items;
    }
    if (!option->value) {
      refuse(option->origin(), "the value is missing. Write: " + list + " NAME,...");
    }
    items.names = split_list(*option->value);
    if (items.names.size() > limits::list_items) {
      refuse(option->origin(),
             "there are more names than the limit of " + std::to_string(limits::list_items) + ".");
    }
    for (const std::string& name : items.names) {
      check_item_name(name, *option);
      if (!items.keys.insert(lower(name)).second) {
        refuse(option->origin(), in_quotes(name) + " is listed twice. Names must differ by more than case.");
      }
    }
    for (const std::string& name : given_.earlier_items(list)) {
      items.earlier_keys.insert(lower(name));
    }
    return items;
  }

  GivenOptions& given_;
  std::map<std::string, Listed> lists_;
  Words own_names_;
  Words petsc_names_;
};

// PETSc passes over a number that is missing, and takes nan for one.
void check_petsc_value(const Option& option) {
  const std::string name = lower(option.name);
  const std::string value = option.value.value_or("");
  const bool numeric = name.ends_with("tol") || name.ends_with("_max_it") || name.ends_with("_max_funcs");
  if (value.empty() && (numeric || name.ends_with("_type"))) {
    refuse(option.origin(), "the value is missing. Write it after the name, on the same line.");
  }
  const std::string word = replace_all(lower(value), "petsc_", "");
  if (numeric && !contains({"default", "decide", "determine", "current", "unlimited"}, word)) {
    const double number = require_number(value, option.origin());
    if (name == "-staggered_snes_max_it" && (number < 1 || number > std::numeric_limits<int>::max())) {
      refuse(option.origin(), in_quotes(value) + " is out of range. It must be from 1 to " +
                                  std::to_string(std::numeric_limits<int>::max()) + ".");
    }
  }
}

}  // namespace

std::vector<Option> sort_out_petsc_options(GivenOptions& given) {
  Speller speller(given);
  std::vector<Option> petsc_options;
  for (const Option& option : given.options) {
    if (const Match match = find_declaration(option.name); match.declaration != nullptr) {
      if (!match.item.empty()) {
        speller.check_item(option, match.item);
      }
      continue;
    }
    if (const auto meant = speller.meant(with_our_terms(option.name))) {
      refuse(option.origin(), "unknown option. Did you mean " + *meant + "? cleave -help lists them all.");
    }
    if (petsc_options.size() == limits::petsc_options) {
      refuse(option.origin(), "there are more options for PETSc than the limit of " +
                                  std::to_string(limits::petsc_options) + ".");
    }
    check_petsc_value(option);
    petsc_options.push_back(option);
  }
  return petsc_options;
}

}  // namespace cleave
