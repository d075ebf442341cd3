// Meshes from text, by way of a temporary folder.
#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <fstream>

#include "cleave/loading/load.hpp"

namespace cleave {

class Folder {
 public:
  Folder() {
    std::string name = std::filesystem::temp_directory_path() / "cleave-mesh-XXXXXX";
    EXPECT_NE(mkdtemp(name.data()), nullptr);
    path = name;
  }
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder() { std::filesystem::remove_all(path); }

  void write(const std::string& name, const std::string& content) const {
    std::ofstream(path / name, std::ios::binary) << content;
  }

  Mesh open(const std::string& name, const MeshParameters& parameters = {}, MPI_Comm comm = PETSC_COMM_SELF) {
    notices.clear();
    return load_mesh(comm, path / name, {parameters, size, plane}, notices);
  }

  Mesh load(const std::string& name, const std::string& content, const MeshParameters& parameters = {},
            MPI_Comm comm = PETSC_COMM_SELF) {
    write(name, content);
    return open(name, parameters, comm);
  }

  std::filesystem::path path;
  std::vector<std::string> notices;
  std::optional<double> size;  // see MeshOptions
  std::string plane;
};

// Whether `work` throws an InputError that says `words`.
template <class Work>
testing::AssertionResult refuses(const Work& work, const std::string& words) {
  try {
    work();
  } catch (const InputError& error) {
    if (std::string(error.what()).find(words) != std::string::npos) {
      return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << "wanted: " << words << "\nthe message: " << error.what();
  }
  return testing::AssertionFailure() << "accepted, and should be refused with: " << words;
}

}  // namespace cleave
