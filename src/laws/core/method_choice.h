// A law with several methods. At each point they run in the order of their cost, until one keeps
// the promise. If none does, the best value stands, with its error.
#ifndef MATPFQ_LAWS_CORE_METHOD_CHOICE_H
#define MATPFQ_LAWS_CORE_METHOD_CHOICE_H

#include <memory>
#include <vector>

#include "laws/core/method.h"

namespace matpfq {

class MethodChoice : public Law {
 public:
  MethodChoice(RoughShape rough_shape, Meter& meter) : Law(rough_shape), meter_(meter) {}

  // Null is left out. The first one takes a point that none can afford, and says why it refuses.
  void add(std::unique_ptr<Method> method);

  Estimate at(const Magnitude& w, Part part, double floor) override;
  const char* route() const override { return chosen_->route(); }
  const char* weakness() const override { return chosen_->weakness(); }
  void expect(double points) override;

 private:
  struct Offer {
    Method* method;
    double work;  // for this point
    // Enough to polish a value that needs no warning. A dear method never is, however many points
    // would share its work, since the sharing may fail.
    bool is_cheap;
  };

  std::vector<Offer> offers(const Magnitude& w, Part part) const;

  Meter& meter_;
  std::vector<std::unique_ptr<Method>> methods_;
  Method* chosen_ = nullptr;
};

}  // namespace matpfq

#endif
