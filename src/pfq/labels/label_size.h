// How large the system on the labels is, estimated without building it.
#ifndef MATPFQ_PFQ_LABELS_LABEL_SIZE_H
#define MATPFQ_PFQ_LABELS_LABEL_SIZE_H

#include "pfq/labels/label_system.h"

namespace matpfq {

struct LabelSize {
  double states;
  double blocks;
  double cells;     // of all states
  double segments;  // but those of `lower`
  double entries;
  double partners;
  double exchanges;  // the most products with L that a solve takes, as a mean
  double reach;      // the furthest that a coupling goes in the order of the states

  // To find the states, and to write out the system.
  double setup_work() const;
  double bytes(double scalar_bytes) const;
};

LabelSize label_size(const LabelProblem& problem);

}  // namespace matpfq

#endif
