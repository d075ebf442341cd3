// Reads the unit of length from a CAD file. The kernel converts lengths to millimetres, and does not say from
// which unit.
#include <algorithm>
#include <fstream>
#include <set>

#include "cleave/base/text.hpp"
#include "cleave/base/words.hpp"
#include "cleave/meshing/cad.hpp"

namespace cleave {
namespace {

struct LengthUnit {
  const char* name;
  double millimetres;
  int iges_flag;
  std::string_view spellings;  // in STEP files and in IGES files, between blanks
};

constexpr auto length_units =
    std::to_array<LengthUnit>({{"millimetres", 1, 2, " millimetre millimeter mm "},
                               {"metres", 1000, 6, " metre meter m "},
                               {"centimetres", 10, 10, " centimetre centimeter cm "},
                               {"micrometres", 1e-3, 9, " micrometre micrometer micron um "},
                               {"kilometres", 1e6, 7, " kilometre kilometer km "},
                               {"inches", 25.4, 1, " inch inches in "},
                               {"feet", 304.8, 4, " foot feet ft "},
                               {"thousandths of an inch", 0.0254, 8, " mil thou "}});

const LengthUnit* unit_spelt(const std::string& word) {
  const auto found = std::ranges::find_if(length_units, [&](const LengthUnit& unit) {
    return unit.spellings.find(" " + word + " ") != std::string::npos;
  });
  return found == length_units.end() ? nullptr : &*found;
}

CadUnit stated(const std::set<const LengthUnit*>& units) {
  if (units.size() == 1 && *units.begin() != nullptr) {
    const LengthUnit& unit = **units.begin();
    return {concat("lengths are in ", unit.name, unit.millimetres == 1 ? " (mm)" : "", ", the file's unit"),
            unit.millimetres};
  }
  return {units.empty()       ? "the file names no unit, so lengths are its own numbers"
          : units.size() == 1 ? "the file has a rare unit, so lengths are converted to millimetres (mm)"
                              : "the file mixes units, so lengths are converted to millimetres (mm)"};
}

[[noreturn]] void refuse_cad(const std::string& file, const char* format, bool has_begun) {
  refuse(file, has_begun ? "the file ends before its last line: it was cut short. Copy or export it again."
                         : concat("this is not ", format,
                                  " file: it does not start as one. Export the part again, ",
                                  "uncompressed, from the CAD program."));
}

std::string between(const std::string& text, std::string_view start, std::string_view end) {
  const std::size_t found = text.find(start);
  const std::size_t first = found + start.size();
  return found == std::string::npos ? "" : text.substr(first, text.find(end, first) - first);
}

// A STEP file also defines the base units from which its own are derived. Its own units are those that a
// context lists.
CadUnit step_unit(const std::string& file) {
  std::ifstream stream(file, std::ios::binary);
  std::string statement(4096, ' ');
  stream.read(statement.data(), std::ssize(statement));
  if (statement.find("ISO-10303-21") == std::string::npos) {
    refuse_cad(file, "a STEP", false);
  }
  if (statement.starts_with("\xEF\xBB\xBF")) {
    refuse(file,
           "it starts with a byte-order mark, which OpenCASCADE cannot read. Save it without one, or "
           "export it again.");
  }
  stream.clear();
  stream.seekg(0);
  std::map<std::string, const LengthUnit*> defined;  // by "#12"
  Words listed;
  bool has_ended = false;
  while (std::getline(stream, statement, ';')) {
    std::erase_if(statement, [](char c) { return c <= ' '; });
    has_ended = has_ended || statement.ends_with("END-ISO-10303-21");
    if (statement.find("UNIT") == std::string::npos) {
      continue;
    }
    std::ranges::copy(split(between(statement, "GLOBAL_UNIT_ASSIGNED_CONTEXT((", ")"), ','),
                      std::back_inserter(listed));
    if (statement.find("LENGTH_UNIT(") != std::string::npos) {
      std::string word =
          between(statement, "CONVERSION_BASED_UNIT('", "'") + between(statement, "SI_UNIT(", ")");
      std::erase_if(word, [](char c) { return !is_letter(c); });
      const std::string left = statement.substr(0, statement.find("=("));
      defined[left.substr(std::min(left.rfind('#'), left.size()))] = unit_spelt(lower(word));
    }
  }
  if (!has_ended) {
    refuse_cad(file, "a STEP", true);
  }
  std::set<const LengthUnit*> units;
  for (const std::string& name : listed) {
    if (const auto found = defined.find(name); found != defined.end()) {
      units.insert(found->second);
    }
  }
  return stated(units);
}

// Text is written as its length, an H, and its characters. The first item may set the delimiter.
Words iges_parameters(std::string_view text) {
  const char delimiter = text.starts_with("1H") && text.size() > 2 ? text[2] : ',';
  Words items;
  while (!(text = trim(text)).empty()) {
    const std::size_t digits = std::min(text.find_first_not_of("0123456789"), text.size() - 1);
    const bool is_text = digits > 0 && digits < 6 && text[digits] == 'H';
    const std::size_t length = is_text ? std::stoul(std::string(text.substr(0, digits))) : 0;
    text.remove_prefix(is_text ? digits + 1 : 0);
    const std::size_t end = std::min(text.find(delimiter, length), text.size());
    items.emplace_back(trim(text.substr(0, end)));
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return items;
}

// The kernel knows only the standard's own names, in capitals. With any other it does not convert the
// lengths.
CadUnit iges_unit_named(const std::string& name) {
  if (is_one_of(name, {"MI", "UIN"})) {
    return stated({nullptr});
  }
  const LengthUnit* unit = unit_spelt(name.empty() ? "inch" : lower(name));
  if (unit == nullptr && name.size() > 1 && lower(name).ends_with('s')) {
    unit = unit_spelt(lower(name.substr(0, name.size() - 1)));
  }
  if (unit == nullptr) {
    return {concat("lengths are in ", in_quotes(name), ", the file's unit")};
  }
  const bool is_standard = is_one_of(name, {"", "IN", "INCH", "MM", "FT", "M", "KM", "MIL", "UM", "CM"});
  return {stated({unit}).statement, is_standard ? unit->millimetres : 1};
}

// Column 73 names a line's section: Start, Global, Directory, Parameters or Terminate.
CadUnit iges_unit(const std::string& file) {
  std::ifstream stream(file, std::ios::binary);
  std::string global;
  bool has_ended = false;
  for (std::string line; std::getline(stream, line);) {
    const char section = line.size() > 72 ? line[72] : ' ';
    global += section == 'G' ? line.substr(0, 72) : "";
    has_ended = has_ended || section == 'T';
  }
  if (!has_ended || global.empty()) {
    refuse_cad(file, "an IGES", !global.empty());
  }
  Words items = iges_parameters(global);
  items.resize(15);
  const double flag = to_number(items[13]).value_or(0);
  if (flag == 0 || flag == 3) {
    return iges_unit_named(items[14]);
  }
  const auto unit = std::ranges::find(length_units, flag, &LengthUnit::iges_flag);
  return stated({unit != length_units.end() ? &*unit : nullptr});
}

}  // namespace

CadUnit read_cad_unit(const std::string& file, FileFormat format) {
  if (format != FileFormat::brep) {
    return format == FileFormat::step ? step_unit(file) : iges_unit(file);
  }
  std::string opening(4096, ' ');
  std::ifstream(file, std::ios::binary).read(opening.data(), std::ssize(opening));
  if (opening.find("CASCADE Topology") == std::string::npos) {
    refuse_cad(file, "a BREP text", false);
  }
  return stated({});
}

}  // namespace cleave
