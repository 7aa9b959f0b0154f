#include "Problem/problem.hpp"

#include "Core/config.hpp"

namespace halfmoon {

Problem::Problem(const Config& its_config) : config(its_config), units(its_config.units) {}

double Problem::parameter(const std::string& name) const { return config.parameter(name); }

double Problem::definition(const std::string& name) const { return config.definition(name); }

}  // namespace halfmoon
