// Many noncentralities of rank one share their work. Where enough fall within a few standard
// deviations of the root, their values are read off a Chebyshev series through those of a few laws.
// Methods for the laws, "A noncentrality of rank one".
#include <map>
#include <utility>

#include "laws/noncentral/noncentral_law.h"
#include "laws/plan/extreme_law.h"
#include "numeric/chebyshev.h"
#include "run/costs.h"

namespace matpfq {

namespace {

constexpr int kNcpNodes = 32;
// Of a span, in the root of a + nu, which moves by under 1 for each standard deviation.
constexpr double kNcpSpan = 4;
// A span gets its laws at this visit, if there are at least so many points.
constexpr int kNcpVisit = 4;
constexpr double kPointsForSpans = 2 * kNcpNodes;
// Spans keep the tables of their laws up to so many bytes in all. The rest serve one point.
constexpr double kSpanMemory = 5e7;
// Bounds Lebesgue's constant, and the rest of the series over its last two terms.
constexpr double kNcpGrowth = 3;

bool is_same(const Magnitude& first, const Magnitude& second) {
  return !(first < second) && !(second < first);
}

class NcpLaw final : public Law {
 public:
  NcpLaw(ExtremeProblem null, Meter& meter)
      : Law(null.rough_shape()), null_(std::move(null)), meter_(meter) {}

  void expect(double points) override { points_ = points; }
  const Route& route() const override { return last_->route(); }
  const char* weakness() const override { return last_->weakness(); }

  void set_noncentrality(double ncp) override {
    if (own_ != nullptr && ncp == ncp_) return;
    const bool is_first = own_ == nullptr;
    ncp_ = ncp;
    own_ = ncp > 0 ? law_for(ncp) : extreme_law(null_, meter_);
    own_->expect(is_first ? points_ : 1);
    last_ = own_.get();
    set_rough_shape(own_->rough_shape());
    const double place =
        (std::sqrt(shape() + null_.ensemble.theta.hi * ncp) - std::sqrt(shape())) / kNcpSpan;
    place_ = place - std::floor(place);
    span_ = ncp > 0 && points_ >= kPointsForSpans ? &spans_[std::floor(place)] : nullptr;
    if (span_ != nullptr && ++span_->visits == kNcpVisit) make_laws(std::floor(place));
  }

  Estimate at(const Magnitude& w, Part part, double floor) override {
    const bool is_repeated = is_same(w, std::exchange(last_point_, w));
    if (span_ != nullptr && !span_->laws.empty() &&
        (is_repeated ||
         (span_->keeps_tables && own_->cost(w, part).work > kNcpNodes * costs::kTableValue))) {
      const Fit& fit = fit_at(w, part, floor);
      std::array<double, 1> log{};
      chebyshev_sums(fit.series, std::array{2 * place_ - 1}, log);
      const Estimate estimate{log[0], fit.error};
      if (!fit.series.empty() && is_enough(estimate, kGoodEstimate, floor)) {
        last_ = span_->laws[0].get();
        return estimate;
      }
    }
    last_ = own_.get();
    return own_->at(w, part, floor);
  }

 private:
  struct Fit {
    Magnitude w = Magnitude::zero();
    std::vector<double> series{};
    double error = 0;
  };
  struct Span {
    int visits = 0;
    bool keeps_tables = false;
    std::vector<std::unique_ptr<Method>> laws;
    std::array<Fit, 3> fits;  // the last of each part
  };

  double shape() const { return null_.ensemble.a.hi; }
  std::unique_ptr<Method> law_for(double ncp) const {
    return noncentral_law({null_, Spectrum({{ComplexDD(ncp), 1}})}, meter_);
  }

  void make_laws(double number) {
    for (int i = 0; i < kNcpNodes; ++i) {
      const double rise = kNcpSpan * (number + (1 + chebyshev_node(i, kNcpNodes)) / 2);
      span_->laws.push_back(
          law_for(rise * (rise + 2 * std::sqrt(shape())) / null_.ensemble.theta.hi));
    }
    bytes_ += kNcpNodes * span_->laws[0]->cost(Magnitude(rough_shape().centre), Part::lower).memory;
    span_->keeps_tables = bytes_ < kSpanMemory;
  }

  // It has no series if a law gives nothing, or if the point cannot afford them all.
  const Fit& fit_at(const Magnitude& w, Part part, double floor) {
    Fit& fit = span_->fits[static_cast<int>(part)];
    if (is_same(fit.w, w)) return fit;
    fit = {w};
    if (!meter_.allows({2 * kNcpNodes * span_->laws[0]->cost(w, part).work, 0})) return fit;
    std::array<double, kNcpNodes> logs{};
    double worst = 0;
    for (int i = 0; i < kNcpNodes; ++i) {
      const Estimate node = span_->laws[i]->at(w, part, floor);
      if (!span_->keeps_tables) span_->laws[i]->discard();
      if (!std::isfinite(node.log) || !(node.error < kTrustedError)) return fit;
      logs[i] = node.log;
      worst = std::max(worst, node.error);
    }
    const std::array<double, kNcpNodes> series = chebyshev_series(logs);
    fit.series.assign(series.begin(), series.end());
    fit.error =
        kNcpGrowth * (worst + std::fabs(series[kNcpNodes - 1]) + std::fabs(series[kNcpNodes - 2]));
    return fit;
  }

  ExtremeProblem null_;
  Meter& meter_;
  double points_ = 1;
  std::map<double, Span> spans_;
  double bytes_ = 0;
  Magnitude last_point_ = Magnitude::zero();

  // Of the present noncentrality.
  double ncp_ = 0;
  std::unique_ptr<Method> own_;
  Span* span_ = nullptr;
  double place_ = 0;  // in that, from 0 to 1
  const Law* last_ = nullptr;
};

}  // namespace

std::unique_ptr<Law> ncp_law(const ExtremeProblem& null, Meter& meter) {
  return std::make_unique<NcpLaw>(null, meter);
}

}  // namespace matpfq
