// Written by tools/generate.R.
#include "laws/chain/chain.cpp"
#include "laws/chain/chain_inversion.cpp"
#include "laws/chain/even_rule.cpp"
#include "laws/chain/noncentral_trace.cpp"
#include "laws/chain/ray.cpp"
#include "laws/chain/site_chain.cpp"
#include "laws/chain/tilts.cpp"
#include "laws/chain/vertical.cpp"
