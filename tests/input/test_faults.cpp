// Each wrong option gets a message with its place, the cause and the cure.
#include "cleave/input/declarations.hpp"
#include "scratch.hpp"

namespace cleave {
namespace {

using Faults = Scratch;
using Cases = std::vector<std::pair<std::string, std::string>>;

TEST_F(Faults, InALineNameTheLine) {
  const Cases cases{
      {"-material_gc 2,7", "'2,7' has a comma. Write a decimal point, as in 2.7"},
      {"-material_gc 2.7 kN/mm", "'kN/mm' after the number"},
      {"-material_gc 2.7N", "'N' after the number"},
      {"-material_gc 1 000", "not a number"},
      {"-material_ell 1/3", "not a number"},
      {"-material_gc nan", "not a finite number"},
      {"-material_gc -inf", "not a finite number"},
      {"-material_gc 1e999", "not a finite number"},
      {"-material_gc", "the value is missing"},
      {"-material_gc\n-kappa 0", "the value is missing"},
      {"-material_gc -kappa 0", "the value is missing"},
      {"-bc_top_ux \"\"", "the value is missing"},
      {"-bcs", "the value is missing"},
      {"-material_gc 0", "must be above 0"},
      {"-material_poisson 0.5", "above -1 and below 0.5"},
      {"-kappa -1e-8", "at least 0"},
      {"-split_gamma -2", "at least -1"},
      {"-staggered_omega 2", "below 2"},
      {"-staggered_depth -1", "from 0"},
      {"-load_steps 2.5", "whole number"},
      {"-load_steps 1.000", "whole number"},
      {"-load_steps 99999999999", "from 1 to 1000000"},
      {"-load_dt 1e308", "double precision"},
      {"-split spectrl", "Did you mean spectral?"},
      {"-model czm", "Add -material_strength"},
      {"-dry_run maybe", "neither true nor false"},
      {"-max_wall_time 2h", "h:mm:ss"},
      {"-max_wall_time 1:75", "h:mm:ss"},
      {"-mesh_parameters h=0,002", "decimal points"},
      {"-mesh_parameters h=1,h=2", "twice"},
      {"-mesh baem.msh", "does not exist. Did you mean beam.msh?"},
      {"-mesh .", "is a folder"},
      {"-output run#2", "could be part of the name"},
      {"-bc_top_ux \"t * 2", "never closes"},
      {"-bc_top_ux 1/(t - 3)", "not finite at t = 3"},
      {"-bc_top_where x > t", "cannot change with t"},
      {"-bc_top_ty 5", "not both"},
      {"-bc_top_group ,", "the value is missing"},
      {"-bc_tpo_ux 0", "did you mean -bc_top_ux?"},
      {"-region_web_gc 1", "Add: -regions web"},
      {"-bcs top,bottom,Top", "listed twice"},
      {"-bcs top bottom", "commas between names"},
      {"-bcs top,bottom,=cmd()", "-bc_NAME_group"},
      {"-probes top\n-probe_top_at 0,0", "Rename the probe"},
      {"-probe_p_at 0,5,1,5\n-probes p", "not a point"},
      {"-region_a_poisson 0.7\n-regions a", "below 0.5"},
      {"-region_a_lambda -60\n-regions a", "bulk modulus"},
      {"-tables sin", "already means something"},
      {"-load_stop_force top_uy", "such as top_fy"},
      {"-restart -overwrite", "one of the two"},
      {"-u_ksp_rtol 1,5e-3", "has a comma"},
      {"-u_ksp_rtol nan", "not a finite number"},
      {"-staggered_snes_max_it", "the value is missing"},
      {"-staggered_snes_max_it -3", "out of range"},
      {"kappa 0", "is not an option"},
      {"// a comment", "a comment after #"},
      {"kappa: 0", "YAML"},
  };
  for (const auto& example : cases) {
    const std::string message = refusal([&] { read_lines(example.first); });
    EXPECT_TRUE(message.starts_with("case.petscrc:10: ")) << example.first << " gives " << message;
    EXPECT_TRUE(mentions(message, example.second));
  }
}

TEST_F(Faults, OfOmissionNameWhatToAdd) {
  for (const std::string name :
       {"-mesh", "-material_poisson", "-material_gc", "-material_ell", "-load_steps"}) {
    EXPECT_TRUE(mentions(refusal([&] { read_file(replace_all(base, name, "#")); }), name + " is required"));
  }
  EXPECT_TRUE(mentions(refusal([] { read_file("-mesh beam.msh"); }), "the stiffness is required"));
  EXPECT_TRUE(mentions(refusal([] { read_lines("-probes p"); }), "Add: -probe_p_at X,Y[,Z]"));
  EXPECT_TRUE(mentions(refusal([] { read_lines("-material_mu 3"); }), "also given by case.petscrc:10"));
}

TEST_F(Faults, OnTheCommandLineAreExplained) {
  EXPECT_TRUE(mentions(refusal([] { read({}); }), "nothing to run"));
  EXPECT_TRUE(mentions(refusal([] { read({"base.petscrc"}); }), "-options_file FILE"));
  EXPECT_TRUE(mentions(refusal([] { read({"-options_file"}); }), "the value is missing"));
  EXPECT_TRUE(mentions(refusal([] { read_words("-output my run"); }), "in quotes"));
  EXPECT_TRUE(mentions(refusal([] { read_words("-bc_top_group a\n-overwrite"); }), "line break"));
  EXPECT_TRUE(mentions(refusal([] { read_file(std::string("\177ELF\0\1", 6)); }), "not a text file"));
}

TEST_F(Faults, OfSpellingSuggestTheNearestName) {
  const Cases cases{{"-staggered_schem", "-staggered_scheme"},
                    {"-materail_gc", "-material_gc"},
                    {"-outptu", "-output"},
                    {"-young", "-material_young"},
                    {"-E", "-material_young"},
                    {"-material_nu", "-material_poisson"},
                    {"-bc_top_obstacel", "-bc_top_obstacle"},
                    {"-material_youngs_modulus", "-material_young"},
                    {"-top_ux", "-bc_top_ux"},
                    {"-bc_top_u_x", "-bc_top_ux"},
                    {"-bc_top_presure", "-bc_top_pressure"},
                    {"-staggered_max_it", "-staggered_snes_max_it"},
                    {"-option_file", "-options_file"},
                    {"-options_fiel", "-options_file"},
                    {"-staggered", "-staggered_depth"},
                    {"-dryrun", "-dry_run"}};
  for (const auto& example : cases) {
    EXPECT_TRUE(
        mentions(refusal([&] { read_words(example.first + " 1"); }), "Did you mean " + example.second + "?"));
  }
}

TEST_F(Faults, OfOneLetterAreCaughtInEveryName) {
  for (const OptionGroup& group : declarations()) {
    for (const Declaration& declaration : group.options) {
      const std::string name = replace_all(declaration.names().front(), "NAME", "top");
      for (std::size_t i = 1; i < name.size() && declaration.kind != OptionKind::petsc; ++i) {
        for (const std::string& slip :
             {std::string(name).erase(i, 1), std::string(name).replace(i, 1, "q")}) {
          EXPECT_NE(refusal([&] { read_words(slip + " 1"); }), "(accepted)") << slip;
        }
      }
    }
  }
}

TEST_F(Faults, DoNotIncludePetscsOptions) {
  for (const char* name :
       {"-log_view", "-info", "-malloc_debug", "-options_left", "-options_view", "-options_monitor",
        "-u_snes_view", "-phi_mg_levels_ksp_view", "-staggered_snes_monitor", "-mat_mumps_icntl_14",
        "-dm_view", "-fp_trap", "-on_error_abort", "-memory_view", "-petscpartitioner_type", "-matptap_via",
        "-build_twosided", "-display"}) {
    EXPECT_EQ(read_words(name + std::string(" 1")).petsc_options.at(0).name, name);
  }
}

}  // namespace
}  // namespace cleave
