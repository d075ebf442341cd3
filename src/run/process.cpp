#include "cleave/run/process.hpp"

#include <dlfcn.h>
#include <unistd.h>

#include <cstdlib>
#include <string_view>
#include <thread>
#include <utility>
#include <vector>

#include "cleave/base/text.hpp"
#include "cleave/output/clock.hpp"
#include "cleave/output/hdf5.hpp"
#include "cleave/output/terminal.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/run/stop.hpp"

namespace cleave {
namespace {

struct AbortRecorder {
  std::function<void(const std::string&)> record;
  std::vector<char> spare_memory;  // to record that there is no other memory left
};

AbortRecorder& abort_recorder() {
  static AbortRecorder recorder;
  return recorder;
}

bool is_set(const char* variable) { return std::getenv(variable) != nullptr; }

void set_default(const char* variable, const char* value) { setenv(variable, value, 0); }

// Open MPI takes most of a second to start a daemon and to probe networks and graphics cards, none of which
// a run on one machine needs.
void shorten_mpi_start() {
  const char* ranks = std::getenv("OMPI_COMM_WORLD_SIZE");
  const char* local_ranks = std::getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
  const bool is_alone =
      ranks == nullptr && !is_set("PMIX_RANK") && !is_set("PMI_RANK") && !is_set("SLURM_STEP_ID");
  set_default("OMPI_MCA_mpi_warn_on_fork", "0");  // the child that tries out a geometry leaves MPI alone
  const bool is_local = ranks != nullptr && local_ranks != nullptr && std::string_view(ranks) == local_ranks;
  if ((is_alone || is_local) && !is_set("OMPI_MCA_mtl")) {
    set_default("OMPI_MCA_pml", "ob1");
    set_default("OMPI_MCA_btl", is_alone ? "self" : "^tcp,openib,ofi,uct,usnic");
  }
  if (is_alone) {
    set_default("OMPI_MCA_ess_singleton_isolated", "1");
    // Such runs would all share one scratch folder, which each removes under the others as it ends.
    const char* scratch = is_set("TMPDIR") ? std::getenv("TMPDIR") : "/tmp";
    set_default("OMPI_MCA_orte_top_session_dir",
                concat(scratch, "/ompi.cleave.", getuid(), ".", getpid()).c_str());
    set_default("HWLOC_COMPONENTS", "-gl,-opencl,-pci,-linuxio");
    set_default("HWLOC_PLUGINS_PATH", "/nonexistent");
  }
}

template <class... Arguments>
void call_if_loaded(const char* function, Arguments... arguments) {
  if (void* address = dlsym(RTLD_DEFAULT, function)) {
    reinterpret_cast<void (*)(Arguments...)>(address)(arguments...);
  }
}

// The ranks are the parallelism; threads would fight them for the cores. These libraries have read the
// environment before main, so they have to be told.
void use_one_thread() {
  // CHOLMOD asks for a team of its own size for each supernode, which costs more than the arithmetic.
  call_if_loaded("omp_set_max_active_levels", is_set("OMP_NUM_THREADS") ? 1 : 0);
  if (is_set("OMP_NUM_THREADS")) {
    return;
  }
  call_if_loaded("omp_set_num_threads", 1);
  if (!is_set("OPENBLAS_NUM_THREADS")) {
    call_if_loaded("openblas_set_num_threads", 1);
    call_if_loaded("blas_thread_shutdown_");
  }
}

// An exception that is no Error is left uncaught, so that this runs before any unwinding: PETSc's
// destructors are collective, and would wait for ranks that know of no failure.
[[noreturn]] void on_uncaught_exception() {
  abort_recorder().spare_memory = std::vector<char>();
  try {
    if (std::current_exception()) {
      throw;
    }
  } catch (const std::bad_alloc&) {
    abort_process("out of memory. Use a coarser mesh or more machines; -dry_run shows the memory to expect.");
  } catch (const std::exception& error) {
    abort_process(error.what());
  } catch (...) {
    abort_process("a library failed without giving a reason.");
  }
  std::abort();
}

}  // namespace

BeforeAbort::BeforeAbort(std::function<void(const std::string&)> record) {
  constexpr std::size_t spare_bytes = 4 << 20;
  abort_recorder().record = std::move(record);
  abort_recorder().spare_memory.reserve(spare_bytes);
}

BeforeAbort::~BeforeAbort() { abort_recorder() = {}; }

void abort_process(const std::string& message) {
  if (const auto record = std::exchange(abort_recorder(), {}).record) {
    record(message);
  }
  int started = 0;
  int ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  const bool has_peers = started != 0 && ended == 0 && size_of(MPI_COMM_WORLD) > 1;
  if (has_peers && rank_of(MPI_COMM_WORLD) > 0) {
    std::this_thread::sleep_for(std::chrono::seconds(3));  // if rank 0 has failed too, it speaks for all
  }
  std::fprintf(stderr, "cleave: error: %s\n", message.c_str());
  std::fflush(nullptr);
  if (has_peers) {
    MPI_Abort(MPI_COMM_WORLD, static_cast<int>(ExitStatus::failure));
  }
  std::_Exit(static_cast<int>(ExitStatus::failure));
}

int run_process(int& argc, char**& argv, const std::function<ExitStatus()>& work) {
  wall_time();
  std::set_terminate(on_uncaught_exception);
  use_one_thread();
  shorten_mpi_start();
  catch_signals();
  start_hdf5();
  int granted = 0;  // the one other thread only writes files
  check(MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &granted));
  ExitStatus status = ExitStatus::done;
  try {
    status = work();
  } catch (const Error& error) {
    tell("error", error.what());
    status = error.status();
  }
  if (PetscInitializeCalled == PETSC_TRUE) {
    check(PetscFinalize());
  }
  check(MPI_Finalize());
  return static_cast<int>(status);
}

}  // namespace cleave
