#include "cleave/input/given_options.hpp"

#include <algorithm>
#include <utility>

#include "cleave/input/syntax.hpp"
#include "cleave/input/text_file.hpp"

namespace cleave {
namespace {

bool is_yaml(const Option& option, const std::string& content) {
  const std::string path = lower(option.value.value_or(""));
  return lower(option.name).ends_with("_yaml") || path.ends_with(".yaml") || path.ends_with(".yml") ||
         content.starts_with("---\n") || content.starts_with("%YAML");
}

void check_text(const Option& option) {
  if (option.name.size() > limits::name_length) {
    refuse(option.place, "the name " + in_quotes(option.name) + " is longer than the limit of " +
                             std::to_string(limits::name_length) + " characters.");
  }
  const std::string value = option.value.value_or("");
  if (std::any_of(value.begin(), value.end(), [](char c) { return is_ascii(c) && c < ' ' && c != '\t'; })) {
    refuse(option.origin(),
           in_quotes(value) + " holds a line break or another control character. Remove it.");
  }
}

class Gatherer {
 public:
  explicit Gatherer(MPI_Comm comm) : comm_(comm) {}

  void add(const std::vector<Option>& options) {
    Words prefixes;
    for (Option option : options) {
      const std::string name = lower(option.name);
      if (name == "-prefix_push" && option.value && prefixes.size() < limits::nesting) {
        prefixes.push_back(*option.value);
      } else if (name == "-prefix_pop" && !prefixes.empty()) {
        prefixes.pop_back();
      } else if (name == "-prefix_push" || name == "-prefix_pop") {
        refuse(option.origin(), "write -prefix_push PREFIX before the options and -prefix_pop after them.");
      } else if (name == "-options_string_yaml") {
        refuse(option.origin(), "cleave reads YAML from files only. Use -options_file NAME.yaml.");
      } else if (names_options_file(option)) {
        given_.as_written.push_back(option);
        add_file(option);
      } else {
        option.name.insert(1, join(prefixes, ""));
        given_.as_written.push_back(option);
        set(std::move(option));
      }
    }
  }

  void add_environment() {
    if (const std::string text = environment(comm_, "PETSC_OPTIONS"); !trim(text).empty()) {
      given_.notices.push_back(
          "Also reading the options in the environment variable PETSC_OPTIONS: " + in_quotes(text) + ".");
      add(parse_line(text, "PETSC_OPTIONS"));
    }
    if (!environment(comm_, "PETSC_OPTIONS_YAML").empty()) {
      given_.notices.emplace_back("PETSC_OPTIONS_YAML is not read. Put its text in an options file.");
    }
  }

  // Other PETSc programs read these unasked. A run should depend on nothing that its command does not name.
  void mention_unread_files() {
    if (given_.find("-skip_petscrc") != nullptr) {
      return;
    }
    Words seen = files_read_;
    for (const char* name : {".petscrc", "petscrc", "~/.petscrc"}) {
      const std::string path = expand_home(comm_, name);
      if (path_exists(comm_, path) && !contains(seen, absolute_path(comm_, path))) {
        seen.push_back(absolute_path(comm_, path));
        given_.notices.push_back(
            path + " is not read unless -options_file names it. -skip_petscrc hides this notice.");
      }
    }
  }

  GivenOptions take() {
    std::ranges::stable_sort(given_.as_written, {}, &Option::position);
    return std::move(given_);
  }

 private:
  void add_file(const Option& option) {
    if (option.value.value_or("").empty()) {
      refuse(option.origin(), "the value is missing. Write: " + option.name + " FILE");
    }
    check_text(option);
    const std::string path = locate(comm_, option);
    const std::string identity = absolute_path(comm_, path);
    if (contains(open_identities_, identity)) {
      refuse(option.origin(), path + " includes itself (" + join(open_paths_, " -> ") + " -> " + path +
                                  "). Remove this line.");
    }
    if (open_paths_.size() == limits::nesting || files_read_.size() == limits::options_files) {
      refuse(option.origin(), "options files are past the limit of " + std::to_string(limits::nesting) +
                                  " inside one another, or " + std::to_string(limits::options_files) +
                                  " in all. Merge some of them.");
    }
    const Text text = read_text(comm_, path, limits::options_file_megabytes, option.origin());
    std::vector<Option> options =
        is_yaml(option, text.content) ? parse_yaml(text.content, path) : parse_lines(text.content, path);
    for (Option& nested : options) {
      nested.position = option.position;
    }
    if (options.empty()) {
      given_.notices.push_back(path + " holds no options.");
    }
    if (text.encoding_guessed) {
      mention_guess(options);
    }
    if (open_paths_.empty()) {
      given_.main_file = path;
    }
    files_read_.push_back(identity);
    open_paths_.push_back(path);
    open_identities_.push_back(identity);
    add(options);
    open_paths_.pop_back();
    open_identities_.pop_back();
  }

  // The guess matters only outside comments.
  void mention_guess(const std::vector<Option>& options) {
    for (const Option& option : options) {
      const std::string line = to_line(option);
      if (!std::all_of(line.begin(), line.end(), is_ascii)) {
        given_.notices.push_back(
            option.place + ": the file is not Unicode, so it was read as Windows-1252: " + in_quotes(line) +
            ". If that is wrong, save it as UTF-8.");
        return;
      }
    }
  }

  void set(Option option) {
    check_text(option);
    if (given_.options.size() + given_.overridden.size() == limits::options) {
      refuse(option.origin(),
             "there are more options than the limit of " + std::to_string(limits::options) + ".");
    }
    const auto [entry, is_new] = given_.index.try_emplace(lower(option.name), given_.options.size());
    if (is_new) {
      given_.options.push_back(std::move(option));
      return;
    }
    Option& earlier = given_.options[entry->second];
    // To override a file that one has included is the purpose of including it. Anything else may be a slip.
    if (earlier.value != option.value && contains(open_paths_, earlier.file)) {
      given_.notices.push_back(option.origin() + ": given twice. " + in_quotes(option.value.value_or("")) +
                               " replaces " + in_quotes(earlier.value.value_or("")) + " from " +
                               earlier.place + ", since the later one wins. Remove one of the two lines.");
    }
    given_.overridden.push_back(std::exchange(earlier, std::move(option)));
  }

  MPI_Comm comm_;
  GivenOptions given_;
  Words files_read_;
  Words open_paths_;
  Words open_identities_;
};

}  // namespace

const Option* GivenOptions::find(const std::string& name) const {
  const auto entry = index.find(lower(name));
  return entry == index.end() ? nullptr : &options[entry->second];
}

Words GivenOptions::earlier_items(const std::string& name) const {
  Words items;
  for (const Option& option : overridden) {
    if (lower(option.name) == name) {
      const Words listed = split_list(option.value.value_or(""));
      items.insert(items.end(), listed.begin(), listed.end());
    }
  }
  return items;
}

bool names_options_file(const Option& option) {
  const std::string name = lower(option.name);
  return name == "-options_file" || name == "-options_file_yaml";
}

GivenOptions gather_options(MPI_Comm comm, const std::vector<Option>& command_line) {
  std::vector<Option> ordered = command_line;
  for (std::size_t i = 0; i < ordered.size(); ++i) {
    ordered[i].position = i + 1;
  }
  std::stable_partition(ordered.begin(), ordered.end(), names_options_file);
  Gatherer gatherer(comm);
  gatherer.add_environment();
  gatherer.add(ordered);
  gatherer.mention_unread_files();
  return gatherer.take();
}

}  // namespace cleave
