#include "cleave/run/memory.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <limits>
#include <string>

#include "cleave/formats/gmsh_model.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/error.hpp"

namespace cleave {
namespace {

// The machine's memory, or less where a container or a batch system has set a limit on this process's
// control group or on one above it.
double machine_memory() {
  double bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  const auto obey = [&](const std::filesystem::path& file) {
    if (double limit = 0; std::ifstream(file) >> limit) {
      bytes = std::min(bytes, limit);
    }
  };
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    std::filesystem::path group = line.substr(line.rfind(':') + 1);
    for (bool is_top = false; !is_top; group = group.parent_path()) {
      obey("/sys/fs/cgroup" / group.relative_path() / "memory.max");
      obey("/sys/fs/cgroup/memory" / group.relative_path() / "memory.limit_in_bytes");
      is_top = !group.has_relative_path();
    }
  }
  return bytes;
}

// What is left of the limits on this process itself, which `ulimit` or a batch system may have set.
double process_memory() {
  std::array<double, 6> pages{};  // the first is the address space in use, and the last is the data
  std::ifstream in_use("/proc/self/statm");
  for (double& count : pages) {
    in_use >> count;
  }
  double bytes = std::numeric_limits<double>::infinity();
  for (const auto& [resource, used] :
       {std::pair(RLIMIT_AS, pages.front()), std::pair(RLIMIT_DATA, pages.back())}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
      bytes = std::min(
          bytes, static_cast<double>(limit.rlim_cur) - used * static_cast<double>(sysconf(_SC_PAGESIZE)));
    }
  }
  return bytes;
}

int ranks_on_this_machine(MPI_Comm comm) {
  MPI_Comm machine = MPI_COMM_NULL;
  check(MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine));
  const int ranks = size_of(machine);
  check(MPI_Comm_free(&machine));
  return ranks;
}

}  // namespace

double expected_memory(MPI_Comm comm, int dimension, double nodes) {
  // From the benchmark's runs. A factor takes a little more for each unknown as the mesh grows.
  constexpr double libraries = 50e6;
  return libraries * size_of(comm) + (dimension == 2 ? 3200 : 2800) * dimension * nodes;
}

long affordable_nodes(MPI_Comm comm, int dimension) {
  constexpr double usable = 0.6;  // the old mesh and its fields live on while the new one is built
  const double bytes =
      size_of(comm) *
      global_min(comm, std::min(machine_memory() / ranks_on_this_machine(comm), process_memory()));
  const double fixed = expected_memory(comm, dimension, 0);
  const double nodes = (usable * bytes - fixed) / (expected_memory(comm, dimension, 1) - fixed);
  return static_cast<long>(std::clamp(nodes, 1e4, static_cast<double>(max_mesh_nodes)));
}

}  // namespace cleave
