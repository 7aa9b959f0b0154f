// The message about a cell whose temperature was not found.
#pragma once

#include "Core/simd.hpp"
#include "Radiation/Exchange/exchange.hpp"

namespace halfmoon::radiation {

/// Describes the first lane of the pack at `i` in which `failed` is 1, unless `failure` is set.
void report_failure(const Model& model, const Mesh& mesh, const ExchangeRow& row, int i,
                    Pack failed, Pack guess, Pack last, std::optional<std::string>& failure);

}  // namespace halfmoon::radiation
