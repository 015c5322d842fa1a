// The laws, by name.
#ifndef MATPFQ_API_LAW_TABLE_H
#define MATPFQ_API_LAW_TABLE_H

#include <string>

#include "laws/core/family.h"

namespace matpfq {

// An unknown name is an error.
std::unique_ptr<Family> read_family(const std::string& name, const Arguments& arguments,
                                    Meter& meter);

}  // namespace matpfq

#endif
