#include "host/inference/fits/covariance.h"

#include <Eigen/SVD>
#include <algorithm>

namespace machosim {
namespace {

/// Information counts only if it is so many times the derivatives' own noise.
constexpr double kAboveNoise = 25;

/// Some rows and columns, scaled so that the information's diagonal is 1.
Eigen::MatrixXd scaled(const Matrix& matrix, const std::vector<std::size_t>& rows,
                       const Matrix& information) {
  Eigen::MatrixXd result(rows.size(), rows.size());
  for (Eigen::Index a = 0; a < result.rows(); ++a) {
    for (Eigen::Index b = 0; b < result.rows(); ++b)
      result(a, b) = matrix[rows[a]][rows[b]] / std::sqrt(information[rows[a]][rows[a]]) /
                     std::sqrt(information[rows[b]][rows[b]]);
  }
  return result;
}

}  // namespace

Covariance covariance_of(const Fisher& fisher) {
  const std::size_t size = fisher.values.size();
  Covariance found{
      std::vector(size, std::nan("")), Matrix(size, std::vector(size, std::nan(""))), {}};
  std::vector<std::size_t> rows;
  for (std::size_t i = 0; i < size; ++i) {
    if (fisher.information[i][i] > kAboveNoise * fisher.noise[i][i]) {
      rows.push_back(i);
    } else {
      found.unmeasured.push_back({i});
    }
  }
  if (rows.empty()) return found;
  const Eigen::MatrixXd noise = scaled(fisher.noise, rows, fisher.information);
  // The information is symmetric and positive, so these are its eigenvalues and eigenvectors.
  const Eigen::JacobiSVD<Eigen::MatrixXd, Eigen::NoQRPreconditioner> solver(
      scaled(fisher.information, rows, fisher.information), Eigen::ComputeFullV);
  const Eigen::Index count = noise.rows();
  Eigen::MatrixXd inverse = Eigen::MatrixXd::Zero(count, count);
  Eigen::VectorXd blind_share =
      Eigen::VectorXd::Zero(count);  // of each number, in the unmeasured directions
  double blind_level = 0;
  for (Eigen::Index k = 0; k < count; ++k) {
    const Eigen::VectorXd direction = solver.matrixV().col(k);
    const double level = kAboveNoise * direction.dot(noise.lazyProduct(direction)) + 1e-12;
    if (solver.singularValues()[k] > level) {
      inverse += direction.lazyProduct(direction.transpose()) / solver.singularValues()[k];
    } else {
      blind_share += direction.cwiseAbs2();
      blind_level = std::max(blind_level, level);
    }
  }
  // Noise alone tilts an unmeasured direction toward a number, by about its level times the
  // variance.
  const auto is_blind = [&](Eigen::Index a) {
    return blind_share[a] > std::min(4 * blind_level * inverse(a, a), 0.01);
  };
  std::vector<std::size_t> traded;
  for (Eigen::Index a = 0; a < count; ++a) {
    if (is_blind(a)) {
      traded.push_back(rows[a]);
      continue;
    }
    found.errors[rows[a]] = std::sqrt(inverse(a, a) / fisher.information[rows[a]][rows[a]]);
    for (Eigen::Index b = 0; b < count; ++b) {
      if (!is_blind(b))
        found.correlation[rows[a]][rows[b]] =
            a == b ? 1
                   : (inverse(a, b) + inverse(b, a)) / 2 / std::sqrt(inverse(a, a) * inverse(b, b));
    }
  }
  if (!traded.empty()) found.unmeasured.push_back(traded);
  return found;
}

}  // namespace machosim
