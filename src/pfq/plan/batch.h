// Shares the elements of a batch among threads.
#ifndef MATPFQ_PFQ_PLAN_BATCH_H
#define MATPFQ_PFQ_PLAN_BATCH_H

#include <functional>
#include <vector>

#include "pfq/engine/workspace.h"
#include "run/meter.h"

namespace matpfq {

// Calls job(i, workspace, meter) for each i of the `elements`, on any thread and perhaps twice. An
// error names its element.
using BatchJob = std::function<void(std::size_t, Workspace&, Meter&)>;
void run_batch(const std::vector<std::size_t>& elements, std::size_t total, const BatchJob& job,
               const Settings& settings);

}  // namespace matpfq

#endif
