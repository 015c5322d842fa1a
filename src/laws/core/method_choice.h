// A law with several methods. Each point is a task for the planner.
#ifndef MATPFQ_LAWS_CORE_METHOD_CHOICE_H
#define MATPFQ_LAWS_CORE_METHOD_CHOICE_H

#include <memory>
#include <vector>

#include "laws/core/method.h"

namespace matpfq {

class MethodChoice : public Method {
 public:
  MethodChoice(RoughShape rough_shape, Meter& meter) : Method(rough_shape), meter_(meter) {}

  // Null is left out. The first one takes a point that none can afford, and says why it refuses.
  void add(std::unique_ptr<Method> method);

  Estimate at(const Magnitude& w, Part part, double floor) override;
  const Route& route() const override { return chosen_->route(); }
  const char* weakness() const override { return chosen_->weakness(); }
  void expect(double points) override;
  // That of the cheapest.
  Cost cost(const Magnitude& w, Part part) const override;
  void discard() override;

 private:
  class Point;
  struct Entry {
    std::unique_ptr<Method> method;
    bool is_given_up = false;  // it has failed after long work, which no later point should repeat
  };

  Meter& meter_;
  std::vector<Entry> methods_;
  Method* chosen_ = nullptr;
};

}  // namespace matpfq

#endif
