#include "cleave/output/terminal.hpp"

#include <cmath>
#include <cstdio>
#include <iomanip>

#include "cleave/base/text.hpp"
#include "cleave/output/clock.hpp"
#include "cleave/output/folder.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

void print(std::FILE* stream, const std::string& text) {
  if (rank_of(MPI_COMM_WORLD) == 0) {
    std::fputs(text.c_str(), stream);
    std::fflush(stream);
  }
}

std::string shell_word(const std::string& word) {
  if (word.find_first_of(" \t\n'\"\\$`!*?&;|<>(){}[]#~") == std::string::npos) {
    return word;
  }
  std::string quoted = "'";
  for (const char letter : word) {
    quoted += letter == '\'' ? std::string("'\\''") : std::string(1, letter);
  }
  return quoted + '\'';
}

std::string duration_text(double seconds) {
  const auto whole = static_cast<long>(seconds);
  if (whole < 100) {
    return concat(std::fixed, std::setprecision(1), seconds, " s");
  }
  return whole < 6000 ? concat(whole / 60, " min ", whole % 60, " s")
                      : concat(whole / 3600, " h ", whole / 60 % 60, " min");
}

template <class Value>
std::string cell(int width, const Value& value) {
  return concat(' ', std::setprecision(5), std::setw(width), value);
}

// A force that only rises once the part has given way is no peak, however large it gets.
std::string peak_lines(const LoadCurve& curve) {
  const auto line = [&](const std::string& label, const Peak& peak) {
    return concat(label, peak.name, " = ", peak.force, " in step ", peak.step, " (t = ", peak.t, ')',
                  peak.step == curve.steps() ? ", the last one.\n" : ".\n");
  };
  const std::optional<Peak> largest = curve.load().peak();
  const std::optional<Peak> first = curve.load().first_failure();
  if (!largest) {
    return "";
  }
  const std::string title = "Peak " + largest->noun + ": ";
  if (!first && largest->step == curve.steps()) {
    return line(title, *largest) + "The part has not given way, so this is not its strength.\n";
  }
  if (!first || first->step == largest->step) {
    return line(title, *largest);
  }
  if (curve.load().has_passed_peak()) {
    return line(title, *largest) + line("The part first gave way at ", *first);
  }
  return line(title, *first) + line("The part failed there. Broken, it later carried ", *largest);
}

}  // namespace

void say(const std::string& text) { print(stdout, text); }

void tell(const std::string& kind, const std::string& message) {
  print(stderr, "cleave: " + kind + ": " + message + '\n');
}

std::string restart_hint(const std::filesystem::path& folder) {
  const int ranks = size_of(MPI_COMM_WORLD);
  return concat("    ", ranks > 1 ? concat("mpiexec -n ", ranks, ' ') : "",
                shell_word(program_invocation_name), " -options_file ", shell_word(folder / names::options),
                " -output ", shell_word(folder), " -restart");
}

void Progress::show_sweep(const SweepReport& report) {
  const double now = wall_time();
  if (report.sweep == 1 && !header_column_) {
    quiet_since_ = now;
  }
  if (now - quiet_since_ >= patience_) {
    say(concat("       ... step ", curve_.steps() + 1, ", sweep ", report.sweep, ": residual ",
               std::setprecision(3), report.residual, ", increment ", report.increment, ", at ",
               duration_text(now), '\n'));
    quiet_since_ = now;
    patience_ = std::min(1.5 * patience_, 60.0);
  }
}

void Progress::show_setback(const std::string& text) {
  say(concat("       ... step ", curve_.steps() + 1, ", ", text, '\n'));
  quiet_since_ = wall_time();
}

void Progress::show_step() {
  const Step& step = curve_.recent().back();
  const std::optional<Peak> peak = curve_.main_peak();
  const int force = peak ? peak->column : -1;
  const int displacement = peak ? peak->displacement_column : Peak::t_column;
  const bool has_displacement = displacement != Peak::t_column;
  const int width = peak ? std::max(12, static_cast<int>(curve_.columns()[force].size())) : 0;
  if (header_column_ != force) {
    header_column_ = force;
    say("\n" + cell(5, "step") + cell(5, "done") + cell(10, "t") +
        (has_displacement ? cell(width, curve_.columns()[displacement]) : "") +
        (peak ? cell(width, peak->name) : "") + cell(12, "crack_size") +
        (problem_.refine ? cell(8, "nodes") : "") + cell(7, "sweeps") + cell(12, "time") + '\n');
  }
  const double share = (problem_.load.control ? step.number : step.t) / problem_.load.final_t();
  const std::vector<double>& gauges = step.values.gauges;
  quiet_since_ = wall_time();
  patience_ = 5;
  say(cell(5, step.number) + cell(4, std::floor(100 * share + 1e-6)) + '%' + cell(10, step.t) +
      (has_displacement ? cell(width, gauges[displacement]) : "") + (peak ? cell(width, gauges[force]) : "") +
      cell(12, step.values.crack_size) + (problem_.refine ? cell(8, step.nodes) : "") + cell(7, step.sweeps) +
      cell(12, duration_text(quiet_since_)) + (step.converged ? "\n" : "  not converged\n"));
}

void Progress::show_ending(const std::string& verb, std::span<const Warning> warnings) const {
  std::string text = concat('\n', verb, " after ", counted(curve_.steps(), "step"), " and ",
                            counted(curve_.sweeps(), "sweep"), ", in ", duration_text(wall_time()), ".\n");
  text += peak_lines(curve_);
  for (const Warning& warning : warnings) {
    text += &warning == warnings.data() ? "Warned of, above and in run.json: " : ", ";
    text += warning.kind + (&warning == &warnings.back() ? ".\n" : "");
  }
  if (curve_.steps() > 0) {
    const Path& folder = problem_.output.directory;
    text += concat("Open ", (folder / names::series).string(), " in ParaView; the load curve is in ",
                   (folder / names::steps).string(), ".\nFor plots: cleave-post report ", shell_word(folder),
                   '\n');
  }
  say(text);
}

}  // namespace cleave
