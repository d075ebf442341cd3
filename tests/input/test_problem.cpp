// What the options mean.
#include "cleave/model/damage/czm.hpp"
#include "scratch.hpp"

namespace cleave {
namespace {

using Options = Scratch;

TEST_F(Options, HaveTheDocumentedDefaults) {
  const Problem problem = read_lines("").problem;
  EXPECT_DOUBLE_EQ(problem.material.lambda, 80);
  EXPECT_DOUBLE_EQ(problem.material.mu, 80);
  EXPECT_EQ(problem.model.damage, "at2");
  EXPECT_EQ(problem.model.split, "spectral");
  EXPECT_EQ(problem.model.irreversibility, Irreversibility::history);
  EXPECT_FALSE(problem.model.plane_stress);
  EXPECT_EQ(problem.thickness, 1);
  EXPECT_EQ(problem.load.dt, 1);
  EXPECT_EQ(problem.staggered.scheme, Scheme::automatic);
  EXPECT_EQ(problem.staggered.on_failure, StaggeredSettings{}.on_failure);
  EXPECT_FALSE(problem.staggered.residual_atol);
  EXPECT_EQ(problem.conditions.at(1).selection.groups, Words{"bottom"});
  EXPECT_FALSE(problem.conditions.at(1).selection.groups_given);
  EXPECT_EQ(read_words("-model at1").problem.model.irreversibility, Irreversibility::bounds);
}

TEST_F(Options, ReachTheProblem) {
  const Request request = read_lines(
      "-mesh_parameters h=2e-3, w = 1\n-plane stress\n-thickness 100\n-model CZM\n-material_strength 3\n"
      "-split star_convex\n-split_gamma -1\n-kappa 0\n-bc_top_where x > 1\n-bc_top_tx 2\n-bc_top_pressure 3\n"
      "-bc_bottom_phi 1\n-body_fy -9.81\n-cracks notch\n-crack_notch_group 7\n-probes p\n-probe_p_at -1.5, "
      "2\n"
      "-load_adaptive\n-load_stop_force top_fy\n-load_stop_fraction 0.2\n-staggered_scheme combined\n"
      "-staggered_depth 0\n-staggered_omega 1\n-staggered_switch 3\n-staggered_cycle_guard no\n"
      "-staggered_residual_atol 1e-1\n-staggered_residual_rtol 2e-1\n-staggered_increment_atol 3e-1\n"
      "-staggered_increment_rtol 4e-1\n-staggered_inner_rtol 5d-1\n-staggered_on_failure continue\n"
      "-output runs/a\n-output_every 0\n-restart\n-max_wall_time 1:02:03\n-u_pc_type gamg\n-log_view\n");
  const Problem& problem = request.problem;
  EXPECT_EQ(notices(request), "");
  EXPECT_EQ(problem.mesh_parameters, (decltype(problem.mesh_parameters){{"h", 2e-3}, {"w", 1}}));
  EXPECT_TRUE(problem.model.plane_stress);
  EXPECT_EQ(problem.thickness, 100);
  EXPECT_EQ(problem.material[tensile_strength], 3);
  EXPECT_EQ(problem.model.gamma, -1);
  EXPECT_EQ(problem.model.kappa, 0);
  EXPECT_EQ(problem.conditions[0].selection.where.value()({2, 0, 0}, 0), 1);
  EXPECT_EQ(problem.conditions[0].traction[0].value()({}, 0), 2);
  EXPECT_EQ(problem.conditions[0].pressure.value()({}, 0), 3);
  EXPECT_EQ(problem.conditions[1].phase_field.value()({}, 0), 1);
  EXPECT_EQ(problem.body_force[1].value()({}, 0), -9.81);
  EXPECT_EQ(problem.cracks.at(0).selection.origin, "case.petscrc:24: -crack_notch_group");
  EXPECT_EQ(problem.probes.at(0).at.position, (Point{-1.5, 2, 0}));
  EXPECT_TRUE(problem.load.adaptive);
  EXPECT_EQ(problem.load.stop_force, "top_fy");
  EXPECT_EQ(problem.load.stop_fraction, 0.2);
  const StaggeredSettings& solver = problem.staggered;
  EXPECT_EQ(std::tuple(solver.depth, solver.omega, solver.switch_after, solver.cycle_guard),
            std::tuple(0, 1.0, 3, false));
  EXPECT_EQ(std::tuple(solver.residual_atol, solver.residual_rtol, solver.increment_atol,
                       solver.increment_rtol, solver.inner_rtol),
            std::tuple(0.1, 0.2, 0.3, 0.4, 0.5));
  EXPECT_EQ(solver.on_failure, OnFailure::carry_on);
  EXPECT_EQ(problem.output.directory, "runs/a");
  EXPECT_EQ(problem.output.every, 0);
  EXPECT_TRUE(problem.output.restart);
  EXPECT_EQ(problem.output.max_wall_time, 3723);
  ASSERT_EQ(request.petsc_options.size(), 2U);
  EXPECT_EQ(request.petsc_options[0].value, "gamg");
}

TEST_F(Options, RegionsInheritWhatTheyDoNotGive) {
  const Problem problem = read_words(
                              "-regions soft,pin_1 -region_soft_young 100 -region_soft_gc 2 "
                              "-region_pin_1_mu 5 -region_pin_1_unbreakable")
                              .problem;
  const Material& soft = problem.regions.at(0).material;
  EXPECT_DOUBLE_EQ(soft.lambda, 40);
  EXPECT_DOUBLE_EQ(soft.mu, 40);
  EXPECT_EQ(std::tuple(soft.gc, soft.ell, soft.unbreakable), std::tuple(2.0, 0.1, false));
  const Material& pin = problem.regions.at(1).material;
  EXPECT_DOUBLE_EQ(pin.lambda, 80);
  EXPECT_EQ(std::tuple(pin.mu, pin.unbreakable), std::tuple(5.0, true));
}

TEST_F(Options, AWholePairOnTheCommandLineWinsOverTheOtherPair) {
  EXPECT_EQ(read_words("-material_lambda 3 -material_mu 2").problem.material.lambda, 3);
}

TEST_F(Options, ThatWouldDoNothingGiveANotice) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"-material_strength 3", "-material_strength: has no effect"},
      {"-split_gamma 1", "-split spectral takes no parameter"},
      {"-softening cornelissen", "-model at2 has no softening curve"},
      {"-staggered_omega 1.9", "auto takes no tuning"},
      {"-staggered_depth 2 -staggered_scheme relaxation", "anderson or combined only"},
      {"-load_stop_fraction 0.5", "-load_stop_force is not given"},
      {"-bcs top", "base.petscrc:9: -bc_bottom_uy: has no effect"},
      {"-bcs top,bottom,gauge", "'gauge' prescribes nothing"},
      {"-regions web", "'web' gives no value"},
      {"-mesh_parameters h=1,w=2 -mesh_parameters h=3", "'w=2' no longer applies"},
  };
  for (const auto& [words, notice] : cases) {
    const Request request = read_words(words);
    EXPECT_EQ(request.notices.size(), 1U) << words;
    EXPECT_TRUE(mentions(notices(request), notice));
  }
}

TEST_F(Options, TheRecordRepeatsTheRunFromAnywhere) {
  write("my \"loads\" #1.csv", "0,0\n9,9\n");
  const Request first =
      read({"-options_file", "base.petscrc", "-tables", "f", "-table_f_file", "my \"loads\" #1.csv",
            "-bc_top_uy", "-f(t) / 3", "-bc_top_group", "=a #1,\"-b, 'c'\"", "-bc_bottom_where", "y == 0",
            "-staggered_omega", "1.9", "-overwrite", "-output", "out", "-phi_ksp_monitor"});
  const std::string record = options_record(first, 2);
  for (const char* line :
       {"\n-kappa 1e-8\n", "\n-irreversibility history\n", "\n-plane strain\n", "\n-phi_ksp_monitor\n"}) {
    EXPECT_TRUE(mentions(record, line));
  }
  EXPECT_FALSE(mentions(options_record(first, 3), "-plane"));
  write("out/options.petscrc", record);
  write("out/steps.csv", "");
  std::filesystem::create_directory("far");
  std::filesystem::current_path("far");
  const Request second = read({"-options_file", "../out/options.petscrc"});
  EXPECT_EQ(options_record(second, 2), record);
  EXPECT_EQ(notices(second), "");
  EXPECT_EQ(second.problem.conditions[0].selection.groups, (Words{"=a #1", "-b, 'c'"}));
  EXPECT_FALSE(second.problem.conditions[1].selection.groups_given);
  EXPECT_FALSE(second.problem.output.overwrite);
  EXPECT_EQ(second.problem.output.directory, "out-repeat");
  EXPECT_EQ(read({"-options_file", "../out/options.petscrc", "-restart"}).problem.output.directory,
            folder() / "out");
}

TEST_F(Options, TheDefaultFolderIsNeverTheOptionsFile) {
  EXPECT_EQ(read_file(base, "beam").problem.output.directory, "beam-results");
  EXPECT_EQ(read(split(trim(replace_all(base, "\n", " ")), ' ')).problem.output.directory, "beam");
}

TEST_F(Options, AreCheckedAgainstTheDimension) {
  const auto fault = [](const std::string& words, int dimension) {
    return refusal([&] { check_against_dimension(read_words(words).problem, dimension); });
  };
  for (const std::string name : {"-bc_top_uz", "-bc_top_tz", "-body_fz"}) {
    EXPECT_TRUE(mentions(fault(name + " 0", 2), name + ": the mesh is 2D"));
    EXPECT_EQ(fault(name + " 0", 3), "(accepted)");
  }
  EXPECT_TRUE(mentions(fault("-load_stop_force top_fz", 2), "the mesh is 2D"));
  EXPECT_TRUE(mentions(fault("-thickness 2", 3), "-thickness: the mesh is 3D"));
  EXPECT_TRUE(mentions(fault("-probes p -probe_p_at 1,5,0", 2), "has 3 coordinates"));
  EXPECT_TRUE(mentions(fault("-probes p -probe_p_at 1,5", 3), "has 2 coordinates"));
  EXPECT_TRUE(mentions(fault("-model czm -material_strength 1e3", 2), "too long"));
  EXPECT_TRUE(
      mentions(fault("-model czm -material_strength 1 -regions a -region_a_strength 1e3", 2), "region 'a'"));
}

TEST_F(Options, HelpAndVersionComeBeforeAnyFault) {
  EXPECT_TRUE(mentions(read({"nonsense", "--help"}).reply.value(), "residual stiffness [1e-8]"));
  EXPECT_TRUE(read({"-version"}).reply.value().starts_with("cleave " CLEAVE_VERSION));
}

TEST_F(Options, PetscOptionsThatNothingReadGiveWarnings) {
  const Request request = read_lines("-u_ksp_typo cg\n-u_ksp_read 1\n-snes_monitor\n-options_left 0");
  for (const Option& option : request.petsc_options) {
    check(PetscOptionsSetValue(nullptr, option.name.c_str(), option.value.value_or("").c_str()));
  }
  PetscBool found = PETSC_FALSE;
  check(PetscOptionsHasName(nullptr, "u_", "-ksp_read", &found));
  const Words warnings = unused_petsc_options(MPI_COMM_SELF, request);
  for (const Option& option : request.petsc_options) {
    check(PetscOptionsClearValue(nullptr, option.name.c_str()));
  }
  ASSERT_EQ(warnings.size(), 2U);
  EXPECT_TRUE(mentions(warnings[0], "case.petscrc:10: -u_ksp_typo: unused"));
  EXPECT_TRUE(mentions(warnings[1], "-staggered_snes_monitor"));
}

}  // namespace
}  // namespace cleave
