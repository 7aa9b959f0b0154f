// The two sides of a face as one number type.
//
// A closure is one long chain of dependent reciprocals and roots, too long for the processor to
// look past. Evaluated on this type, it runs the two sides' chains step by step together.
#pragma once

#include "Core/simd.hpp"

namespace halfmoon::radiation {

struct BothSides {
  struct Condition {
    Mask left;
    Mask right;

    HALFMOON_INLINE friend bool any(Condition c) { return halfmoon::any(c.left | c.right); }
  };

  BothSides() = default;
  HALFMOON_INLINE BothSides(Pack on_left, Pack on_right) : left(on_left), right(on_right) {}
  HALFMOON_INLINE BothSides(double value) : left(value), right(value) {}  // NOLINT(*-explicit-*)

  Pack left;
  Pack right;

  using B = BothSides;
  HALFMOON_INLINE friend B operator+(B a, B b) { return {a.left + b.left, a.right + b.right}; }
  HALFMOON_INLINE friend B operator-(B a, B b) { return {a.left - b.left, a.right - b.right}; }
  HALFMOON_INLINE friend B operator*(B a, B b) { return {a.left * b.left, a.right * b.right}; }
  HALFMOON_INLINE friend Condition operator>(B a, B b) {
    return {a.left > b.left, a.right > b.right};
  }
  HALFMOON_INLINE friend B select(Condition c, B a, B b) {
    return {halfmoon::select(c.left, a.left, b.left), halfmoon::select(c.right, a.right, b.right)};
  }
  HALFMOON_INLINE friend B min(B a, B b) {
    return {halfmoon::min(a.left, b.left), halfmoon::min(a.right, b.right)};
  }
  HALFMOON_INLINE friend B max(B a, B b) {
    return {halfmoon::max(a.left, b.left), halfmoon::max(a.right, b.right)};
  }
  HALFMOON_INLINE friend B clamp(B x, B low, B high) { return min(max(x, low), high); }
  HALFMOON_INLINE friend B sqrt(B x) { return {halfmoon::sqrt(x.left), halfmoon::sqrt(x.right)}; }
  HALFMOON_INLINE friend B positive_sqrt(B x) {
    return {halfmoon::positive_sqrt(x.left), halfmoon::positive_sqrt(x.right)};
  }
  HALFMOON_INLINE friend B inverse(B x) {
    return {halfmoon::inverse(x.left), halfmoon::inverse(x.right)};
  }
  HALFMOON_INLINE friend B inverse_sqrt(B x) {
    return {halfmoon::inverse_sqrt(x.left), halfmoon::inverse_sqrt(x.right)};
  }
};

}  // namespace halfmoon::radiation
