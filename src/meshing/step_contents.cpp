#include "cleave/meshing/step_contents.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdlib>
#include <fstream>
#include <map>
#include <set>

#include "cleave/base/text.hpp"

namespace cleave {
namespace {

constexpr int deepest_assembly = 64;
constexpr long most_visits = 1'000'000;

// Holds a statement such as #7 = PRODUCT('block','block','',(#8)).
struct StepRecord {
  std::string type;
  Words texts;
  std::vector<long> links;

  [[nodiscard]] std::string text(std::size_t i) const { return i < texts.size() ? texts[i] : ""; }
  [[nodiscard]] long link(std::size_t i) const { return i < links.size() ? links[i] : -1; }
  [[nodiscard]] bool is_body() const {
    return is_one_of(type, {"MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP"});
  }
};

void append_utf8(std::string& text, unsigned code) {
  const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : 2;
  constexpr std::array leads{0U, 0xC0U, 0xE0U};
  text += static_cast<char>(leads[more] | code >> 6 * more);
  for (int k = more - 1; k >= 0; --k) {
    text += static_cast<char>(0x80 | (code >> 6 * k & 0x3F));
  }
}

// STEP writes a letter beyond ASCII as \X\E4, or several as \X2\00E400F6\X0\.
std::string decoded_step_text(std::string_view text) {
  std::string result;
  const auto take_letter = [&](std::size_t digits) {
    unsigned code = 0;
    digits = std::min(digits, text.size());
    std::from_chars(text.data(), text.data() + digits, code, 16);
    append_utf8(result, code);
    text.remove_prefix(digits);
  };
  while (!text.empty()) {
    if (text.starts_with("\\X\\")) {
      text.remove_prefix(3);
      take_letter(2);
    } else if (text.starts_with("\\X2\\")) {
      for (text.remove_prefix(4); !text.empty() && text[0] != '\\';) {
        take_letter(4);
      }
      text.remove_prefix(std::min<std::size_t>(4, text.size()));
    } else {
      result += text[0];
      text.remove_prefix(1);
    }
  }
  return result;
}

// Reads up to the next semicolon. `code` gets all that is not a text, a comment or a blank.
bool read_step_statement(std::streambuf& bytes, std::string& code, Words& texts) {
  code.clear();
  texts.clear();
  for (int c = bytes.sbumpc(); c != ';'; c = bytes.sbumpc()) {
    if (c == EOF) {
      return false;
    }
    if (c == '\'') {
      std::string text;
      while ((c = bytes.sbumpc()) != EOF && (c != '\'' || (bytes.sgetc() == '\'' && bytes.sbumpc() != EOF))) {
        text.append(c == '\n' || c == '\r' ? 0 : 1, static_cast<char>(c));
      }
      texts.push_back(decoded_step_text(text));
    } else if (c == '/' && bytes.sgetc() == '*') {
      bytes.sbumpc();
      while ((c = bytes.sbumpc()) != EOF && (c != '*' || bytes.sgetc() != '/')) {
      }
      bytes.sbumpc();
    } else if (c > ' ') {
      code += static_cast<char>(c);
    }
  }
  return true;
}

class StepProducts {
 public:
  explicit StepProducts(const std::string& file) {
    std::ifstream stream(file, std::ios::binary);
    std::string code;
    for (Words texts; read_step_statement(*stream.rdbuf(), code, texts);) {
      keep(code, texts);
    }
  }

  StepContents contents() {
    std::set<long> components;
    for (const long number : order_) {
      const StepRecord& record = at(number);
      if (record.type == "NEXT_ASSEMBLY_USAGE_OCCURRENCE") {
        components_[record.link(0)].push_back(record.link(1));
        components.insert(record.link(1));
      } else if (record.type == "SHAPE_DEFINITION_REPRESENTATION") {
        shapes_[at(record.link(0)).link(0)].push_back(record.link(1));
      } else if (record.type == "SHAPE_REPRESENTATION_RELATIONSHIP") {
        related_[record.link(0)].push_back(record.link(1));
        related_[record.link(1)].push_back(record.link(0));
      } else if (record.type == "DOCUMENT_FILE") {
        contents_.other_files.push_back(record.text(0));
      }
    }
    for (const long number : order_) {
      if (is_one_of(at(number).type,
                    {"PRODUCT_DEFINITION", "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS"}) &&
          !components.contains(number)) {
        add_product(number, 0);
      }
    }
    return std::move(contents_);
  }

 private:
  void keep(const std::string& code, const Words& texts) {
    const std::size_t equals = code.find('=');
    if (!code.starts_with('#') || equals == std::string::npos) {
      return;
    }
    StepRecord record{code.substr(equals + 1, code.find('(') - equals - 1), {}, {}};
    if (!record.is_body() && !record.type.starts_with("PRODUCT") &&
        record.type.find("SHAPE_") == std::string::npos &&
        !is_one_of(record.type, {"NEXT_ASSEMBLY_USAGE_OCCURRENCE", "CLOSED_SHELL", "DOCUMENT_FILE"})) {
      return;
    }
    const auto number_after = [&](std::size_t mark) { return std::strtol(&code[mark + 1], nullptr, 10); };
    record.texts = texts;
    for (std::size_t mark = code.find('#', 1); mark != std::string::npos; mark = code.find('#', mark + 1)) {
      record.links.push_back(number_after(mark));
    }
    order_.push_back(number_after(0));
    records_[order_.back()] = std::move(record);
  }

  // A record that is missing is an empty one.
  const StepRecord& at(long number) { return records_[number]; }

  std::vector<long> bodies_of(long definition) {
    std::vector<long> shapes = shapes_[definition];
    for (const long shape : shapes_[definition]) {
      std::ranges::copy(related_[shape], std::back_inserter(shapes));
    }
    std::vector<long> bodies;
    std::set<long> seen;
    for (const long shape : shapes) {
      std::ranges::copy_if(at(shape).links, std::back_inserter(bodies),
                           [&](long item) { return at(item).is_body() && seen.insert(item).second; });
    }
    return bodies;
  }

  // NOLINTNEXTLINE(misc-no-recursion): an assembly is a tree, and its depth is limited
  void add_product(long definition, int depth) {
    if (depth > deepest_assembly || ++visits_ > most_visits) {
      return;
    }
    for (const long component : components_[definition]) {
      add_product(component, depth + 1);
    }
    const StepRecord& product = at(at(at(definition).link(0)).link(0));
    const std::vector<long> bodies = bodies_of(definition);
    visits_ += std::ssize(bodies);
    for (const long body : bodies) {
      contents_.bodies.push_back({at(body).text(0), product.text(product.text(1).empty() ? 0 : 1),
                                  bodies.size() > 1, static_cast<int>(at(at(body).link(0)).links.size())});
    }
  }

  std::map<long, StepRecord> records_;
  std::vector<long> order_;
  std::map<long, std::vector<long>> components_;  // The key of these two is a product's definition.
  std::map<long, std::vector<long>> shapes_;
  std::map<long, std::vector<long>> related_;  // The key is a shape.
  StepContents contents_;
  long visits_ = 0;
};

}  // namespace

StepContents read_step_contents(const std::string& file) { return StepProducts(file).contents(); }

}  // namespace cleave
