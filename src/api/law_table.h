// The laws, by name.
#ifndef MATPFQ_API_LAW_TABLE_H
#define MATPFQ_API_LAW_TABLE_H

#include <string>

#include "laws/core/family.h"

namespace matpfq {

// An unknown name is an error.
std::unique_ptr<Family> read_family(const std::string& name, const Arguments& arguments,
                                    Meter& meter);

// What R does with a call, for a front end that has no formal arguments: adds the defaults, and
// raises the error for an argument that is unknown, repeated or left out.
Arguments with_defaults(const std::string& name, std::vector<Argument> given);

}  // namespace matpfq

#endif
