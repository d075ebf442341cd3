// A working directory of its own for each test, with a small valid problem in it.
#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <functional>
#include <string>

#include "cleave/base/words.hpp"
#include "cleave/input/command_line.hpp"
#include "cleave/petsc/error.hpp"

namespace cleave {

// The message of the InputError that `work` throws.
inline std::string refusal(const std::function<void()>& work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  return "(accepted)";
}

inline testing::AssertionResult mentions(const std::string& text, const std::string& part) {
  if (text.find(part) != std::string::npos) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << "\"" << text << "\" lacks \"" << part << '"';
}

class Scratch : public testing::Test {
 protected:
  static constexpr const char* base =
      "-mesh beam.msh\n-material_young 200\n-material_poisson 0.25\n-material_gc 1\n-material_ell 0.1\n"
      "-load_steps 4\n-bcs top,bottom\n-bc_top_uy -t*0.01\n-bc_bottom_uy 0\n";  // nine lines

  void SetUp() override {
    before_ = std::filesystem::current_path();
    std::string folder = testing::TempDir() + "cleave-input-XXXXXX";
    ASSERT_NE(mkdtemp(folder.data()), nullptr);
    folder_ = std::filesystem::canonical(folder);
    std::filesystem::current_path(folder_);
    setenv("HOME", folder_.c_str(), 1);
    unsetenv("PETSC_OPTIONS");
    write("beam.msh", "");
    write("base.petscrc", base);
  }

  void TearDown() override {
    std::filesystem::current_path(before_);
    std::filesystem::remove_all(folder_);
  }

  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }

  static void write(const std::filesystem::path& file, const std::string& bytes) {
    std::filesystem::create_directories(std::filesystem::absolute(file).parent_path());
    std::filesystem::remove(file);  // truncating it would wait for the disk
    std::ofstream(file, std::ios::binary) << bytes;
  }

  static Request read(const Words& arguments) {
    std::vector<const char*> argv{"cleave"};
    for (const std::string& argument : arguments) {
      argv.push_back(argument.c_str());
    }
    return read_command_line(MPI_COMM_SELF, static_cast<int>(argv.size()), argv.data());
  }

  static Request read_file(const std::string& bytes, const std::string& name = "case.petscrc") {
    write(name, bytes);
    return read({"-options_file", name});
  }

  // The valid problem, then these lines from line 10 on.
  static Request read_lines(const std::string& lines) { return read_file(base + lines); }

  // The valid problem, and these words, split at spaces, on the command line.
  static Request read_words(const std::string& words) {
    return read(split("-options_file base.petscrc " + words, ' '));
  }

  static std::string notices(const Request& request) { return join(request.notices, "\n"); }

 private:
  std::filesystem::path before_;
  std::filesystem::path folder_;
};

}  // namespace cleave
