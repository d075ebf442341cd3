// The seam through which a law or a coupling changes the response at a point, without a change to any kernel.
#pragma once

#include "cleave/model/response.hpp"

namespace cleave {

// What a term may depend on, at one quadrature point of four cells.
template <int Dim>
struct PointInput {
  const LaneLaw& law;
  const Lanes& degradation;         // g, even where the hybrid split has closed a crack
  const Voigt<Lanes, Dim>& strain;  // the elastic strain, with the shifts of all terms
  const Lanes* state;               // the variables that were declared together with the term, in their order
  Derivative with_tangent;          // whether the response has a tangent that the term must update
};

class ResponseTerm {
 public:
  virtual ~ResponseTerm() = default;

  // These may change the strain before the law responds to it. `point.strain` refers to the same values.
  virtual void shift(const PointInput<2>& point, Voigt<Lanes, 2>& strain) const = 0;
  virtual void shift(const PointInput<3>& point, Voigt<Lanes, 3>& strain) const = 0;

  // These may change the response afterwards.
  virtual void add_to(const PointInput<2>& point, Response<Lanes, 2>& response) const = 0;
  virtual void add_to(const PointInput<3>& point, Response<Lanes, 3>& response) const = 0;
};

// A term, and the place at which its own variables begin among all those of a point.
struct PlacedTerm {
  const ResponseTerm* term;
  int first_variable = 0;
};

// Makes a ResponseTerm of `formula(point, response)` and, if it has one, `formula.shift(point, strain)`. Each
// is written once for both dimensions.
template <class Formula>
class ResponseTermOf final : public ResponseTerm {
 public:
  explicit ResponseTermOf(Formula formula) : formula_(formula) {}

  void shift(const PointInput<2>& point, Voigt<Lanes, 2>& strain) const override {
    apply_shift<2>(point, strain);
  }
  void shift(const PointInput<3>& point, Voigt<Lanes, 3>& strain) const override {
    apply_shift<3>(point, strain);
  }
  void add_to(const PointInput<2>& point, Response<Lanes, 2>& response) const override {
    apply(point, response);
  }
  void add_to(const PointInput<3>& point, Response<Lanes, 3>& response) const override {
    apply(point, response);
  }

 private:
  template <int Dim>
  CLEAVE_KERNEL void apply(const PointInput<Dim>& point, Response<Lanes, Dim>& response) const {
    formula_(point, response);
  }

  template <int Dim>
  CLEAVE_KERNEL void apply_shift(const PointInput<Dim>& point, Voigt<Lanes, Dim>& strain) const {
    if constexpr (requires { formula_.shift(point, strain); }) {
      formula_.shift(point, strain);
    }
  }

  Formula formula_;
};

}  // namespace cleave
