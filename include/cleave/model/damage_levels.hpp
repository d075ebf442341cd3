// The values of φ above which material counts as damaged or as broken. The phase field is continuous, so each
// purpose needs its own level.
#pragma once

namespace cleave::damage_level {

// The material lies in the fringe of a crack's band.
inline constexpr double fringe = 0.3;

// Below this the material is sound. A piece that has no such node is only debris within a crack.
inline constexpr double sound = 0.5;

// The material lies in the core of a band, which needs the finest cells.
inline constexpr double core = 0.7;

// There is a crack here, in the sense of a message to the user.
inline constexpr double cracked = 0.9;

// The material no longer joins its two sides, which are the lips of a crack.
inline constexpr double severed = 0.95;

// The material has so little stiffness left that the solver must allow for free motion.
inline constexpr double exhausted = 0.99;

// Only an initial crack, where φ is prescribed, is sure to reach this.
inline constexpr double prescribed = 0.999;

}  // namespace cleave::damage_level
