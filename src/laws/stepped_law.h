// A law whose tail or density solves a LawSystem. It is tabulated as far into each tail as it is
// asked for, and the total mass fixes the constant.
#ifndef MATPFQ_LAWS_STEPPED_LAW_H
#define MATPFQ_LAWS_STEPPED_LAW_H

#include <optional>
#include <vector>

#include "laws/march.h"

namespace matpfq {

class SteppedLaw final : public Law {
 public:
  SteppedLaw(Outline outline, LawSystem system, Meter& meter);

  // Of the body.
  Cost cost() const;
  Estimate at(const Magnitude& w, Part part, double floor) override;

 private:
  struct Entry {
    Panel panel;
    Log mass;        // of its flow
    double drift;    // the errors of the steps so far
    Log behind = 0;  // the mass of the flow before it
    Log ahead = 0;   // and after it
  };

  // Places are counted from the centre, in the direction of the steps.
  double place_of(const Magnitude& w) const;
  double further_back(double place, double distance) const;
  void afford(double from, double to) const;

  void tabulate(double from);
  void add_panel();
  void close();
  Log rest_behind() const;
  Log rest_ahead() const;
  bool cover_behind(const Magnitude& w, double floor);
  bool cover_ahead(const Magnitude& w, double floor);

  const Entry& entry_at(const Magnitude& w) const;
  Estimate tail(const Magnitude& w, bool ahead) const;
  Estimate flow(const Magnitude& w) const;
  Estimate estimate_of(const Entry& entry, Log value, Log from) const;

  LawSystem system_;
  Meter& meter_;
  double run_up_;  // the distance in which a start is forgotten
  std::optional<March> march_;
  std::vector<Entry> entries_;
  Log total_ = 0;
  double body_drift_ = 0;
};

}  // namespace matpfq

#endif
