#include "Radiation/Implicit/anderson.hpp"

#include "Grid/exact_sum.hpp"

namespace halfmoon::radiation {
namespace {

constexpr std::size_t most_records = 6;
constexpr double largest_offset = 0.5;

/// Gauss and Jordan's elimination, for a positive definite matrix with its right side appended.
std::vector<double> solution_of(std::vector<std::vector<double>> rows) {
  const std::size_t size = rows.size();
  for (std::size_t pivot = 0; pivot < size; ++pivot) {
    for (std::size_t row = 0; row < size; ++row) {
      const double factor = row == pivot ? 0 : rows[row][pivot] / rows[pivot][pivot];
      for (std::size_t n = 0; n <= size; ++n) rows[row][n] -= factor * rows[pivot][n];
    }
  }
  std::vector<double> solution(size);
  for (std::size_t n = 0; n < size; ++n) solution[n] = rows[n][size] / rows[n][n];
  return solution;
}

}  // namespace

Anderson::Anderson(const Mesh& mesh, std::size_t residuals, std::size_t unknowns,
                   std::int64_t most_residuals)
    : mesh_(mesh), residuals_(residuals), unknowns_(unknowns), most_residuals_(most_residuals) {}

std::size_t Anderson::floats_for(std::size_t residuals, std::size_t unknowns) {
  return most_records * (residuals + unknowns) + unknowns;
}

Anderson::Notes Anderson::begin_notes() {
  if (records_.size() == most_records) {
    spares_.push_back(std::move(records_.front()));
    records_.pop_front();
    for (Record& record : records_) record.products.pop_front();
  }
  if (spares_.empty())
    spares_.push_back({std::vector<float>(residuals_), std::vector<float>(unknowns_), 0, {}});
  records_.push_back(std::move(spares_.back()));
  spares_.pop_back();
  records_.back().products.clear();
  return {records_.back().residual.data(), records_.back().step.data()};
}

void Anderson::forget() {
  std::ranges::move(records_, std::back_inserter(spares_));
  records_.clear();
}

void Anderson::multiply_residuals() {
  Record& last = records_.back();
  std::vector<double> products;
  for (const Record& record : records_) {
    ExactSum sum(2 * last.largest * record.largest, most_residuals_);
    for (std::size_t n = 0; n < residuals_; n += lanes)
      sum.add(load_widened(&last.residual[n]) * load_widened(&record.residual[n]));
    products.push_back(sum.part());
  }
  add_parts(mesh_, products);
  last.products.assign(products.begin(), products.end());
}

/// Those that add up to 1 and make the sum of the residuals least.
std::vector<double> Anderson::weights() const {
  constexpr double regularisation = 1e-6;
  const std::size_t size = records_.size();
  std::vector<std::vector<double>> rows(size, std::vector<double>(size + 1, 1.0));
  for (std::size_t a = 0; a < size; ++a) {
    for (std::size_t b = 0; b < a; ++b) rows[a][b] = rows[b][a] = records_[a].products[b];
    rows[a][a] = (1 + regularisation) * records_[a].products[a] + 1e-100;
  }
  std::vector<double> weights = solution_of(std::move(rows));
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight /= sum;
  return weights;
}

// A record's step is made that from the end of the plain step before to the end of its own. An
// earlier iterate then lies behind the last by the sum of the steps since.
std::optional<Anderson::Offsets> Anderson::mix() {
  multiply_residuals();
  if (records_.size() == 1) return std::nullopt;
  offsets_.resize(unknowns_);
  std::vector<double> behind = weights();
  std::partial_sum(behind.begin(), behind.end(), behind.begin());
  std::vector<const float*> steps;
  for (const Record& record : records_) steps.push_back(record.step.data());
  float* last = records_.back().step.data();
  for (std::size_t n = 0; n < unknowns_; n += lanes) {
    if (steps.size() > 2)
      store_narrowed(last + n, load_widened(last + n) + load_widened(&offsets_[n]));
    Pack offset(0.0);
    for (std::size_t r = 1; r < steps.size(); ++r)
      offset -= behind[r - 1] * load_widened(steps[r] + n);
    store_narrowed(&offsets_[n], clamp(offset, Pack(-largest_offset), Pack(largest_offset)));
  }
  return Offsets{offsets_.data()};
}

}  // namespace halfmoon::radiation
