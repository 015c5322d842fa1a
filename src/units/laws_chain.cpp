// Written by tools/generate.R.
#include "laws/chain/chain.cpp"
#include "laws/chain/chain_inversion.cpp"
#include "laws/chain/tilts.cpp"
