// The measured costs that steer the choice of a route, in operations of about one multiply-add.
// Each engine and each method of a law builds its forecast from these. bench/costs.R times every
// route against its forecast: where one route's operation takes far longer than the others', its
// constants here are too low.
#ifndef MATPFQ_RUN_COSTS_H
#define MATPFQ_RUN_COSTS_H

namespace matpfq::costs {

// What the planner grants.
constexpr double kQuick = 1e6;  // below this, an attempt is made without a look at its rivals
constexpr double kQuickWithTerms = 2e8;    // the same for a series whose terms are wanted
constexpr double kToPolish = 5e8;          // all further attempts at a value that can be trusted
constexpr double kToPolishEstimate = 4e7;  // the same if its error is overstated
constexpr double kToPolishMany = 1e9;      // the most, if many values would share that work
constexpr double kToMend = 2e10;           // all further attempts at one that cannot be trusted

// The engines of pFq.
constexpr double kSmallElement = 500;    // one element of a batch of small arguments
constexpr double kPartitionSetup = 2e4;  // the tables of an engine that visits partitions
constexpr double kRowAtLevel = 2;  // one row of a partition, at one level of the branching rule
constexpr double kWideKernel = 5;  // the factor for a Jack kernel with separate exponents
constexpr double kCallToR = 2000;  // for the weight of one partition

constexpr double kGraphEdge = 8;      // building one edge between minors
constexpr double kLabelLookup = 10;   // finding a state by its labels
constexpr double kLabelEntry = 25;    // writing out one weight of their system
constexpr double kLabelBlock = 10;    // one block at one degree, beyond its states
constexpr double kRefinedRuns = 25;   // the factor for the refined steps' runs, over one in doubles
constexpr double kClassicalExp = 80;  // an exponential, in multiply-adds of long floats
constexpr double kFarExpansion = 4000;    // one power of a classical function far out, in the same
constexpr double kClassicalStep = 1500;   // a Taylor step of a classical function, in the same
constexpr double kDeterminantSlopes = 3;  // the factor on a determinant's work for its derivatives
constexpr double kPreciseGamma = 15000;   // two gamma functions and a logarithm in double-double
constexpr double kCornerLink = 200;       // building one partition of the corner recurrence's graph
constexpr double kCornerDegree = 1000;    // one degree of that recurrence, beyond its partitions
constexpr double kCornerPartition = 30;   // one partition, beyond its lanes
constexpr double kCornerVector = 0.7;     // a multiply-add on four lanes
constexpr double kCornerSlope = 60;       // one eigenvalue's derivative at one degree
constexpr double kCornersCancelling = 8;  // the factor where it is likely to lose digits
constexpr double kCornersForeseen = 3;    // and where the degree is a forecast, which is often low
constexpr double kLoopEigenvalue = 60;    // one eigenvalue's place on the loop equations' interval
constexpr double kLoopRow = 3;            // starting one pass over a row of a higher order
constexpr double kLoopsWide = 2e6;        // the loop equations where every margin is wide
constexpr double kChristoffelEntry = 15;  // one pair of qd factors in one of Christoffel's steps
constexpr double kSkewEntry = 6;          // one entry of the skew form, before its elimination
constexpr double kSkewProduct = 0.25;     // a multiply-add in that elimination
constexpr double kLongDotShare = 0.25;    // of a multiply-add of long floats, in their dot product
constexpr double kPoolingSetup = 3e6;     // pooling eigenvalues, for every number of groups
constexpr double kPooledSteps =
    1e4;  // the degrees that take as long as the steps of a pooled series
constexpr double kPochhammerBox = 40;  // one box of a Pochhammer symbol
constexpr double kGammaFactor = 200;   // one factor of the multivariate gamma function

// The factor on a sweep of so many states, whose neighbours wait for a slower cache or for memory.
constexpr double memory_factor(double states) { return states > 1e5 ? 3 : states > 1e4 ? 2 : 1; }

// Implicit steps.
constexpr double kStepLevel = 250;     // one level's rates over a step
constexpr double kLineInverse = 300;   // a state's own inverse
constexpr double kSharedInverse = 60;  // finding a shared one
constexpr double kSweptState = 25;     // one state in one sweep, beyond its edges
constexpr double kSweptEdge = 1.5;     // one edge there
constexpr double kLeftState = 50;      // what a matrix on the left adds there
constexpr double kBlockProduct = 200;  // one product of full blocks in an elimination
constexpr double kRefinedState = 600;  // one state's residual in double-double
constexpr double kRefinedEntry = 40;   // one of its couplings

// The elimination of one state, in a line whose couplings have this reach. Beyond the next state,
// or with a matrix on the left, its blocks are full.
constexpr double line_state(double reach, bool has_left = false) {
  return kLineInverse + (reach > 1 || has_left ? kBlockProduct * reach * (reach + 1) : 0);
}
// One state in one sweep.
constexpr double swept_state(double reach, double edges, bool has_left = false) {
  return kSweptState * (1 + reach) + kSweptEdge * edges + (has_left ? kLeftState : 0);
}

// The largest eigenvalue's series and dual integral.
constexpr double kLawTerm = 50;         // one term, beyond the recurrence's sweep
constexpr double kLawTermLevel = 10;    // one level of that sweep
constexpr double kLawTermAtPoint = 2;   // one term of one point's sum
constexpr double kContourNode = 250;    // the logarithms at one node
constexpr double kContourFactor = 4;    // a simple eigenvalue's factor there
constexpr double kContourPower = 50;    // a repeated one's
constexpr double kDenseProduct = 0.12;  // a multiply-add in a product of matrices
constexpr double kUnsureContours = 8;   // the factor for an order at which every contour is tried

// The Fredholm determinant.
constexpr double kPathSearch = 5e4;       // finding the paths
constexpr double kPathSearchPole = 3000;  // one distinct eigenvalue there
constexpr double kFredholmNode = 500;     // the weight at one node
constexpr double kFredholmPole = 5;       // one distinct eigenvalue's factor in it
constexpr double kFredholmEntry = 30;     // one function at that node
constexpr double kFredholmProduct = 0.5;  // one pair of functions there
constexpr double kFredholmKernel =
    8;                                // one node of the border or an arch, at one of the particle's
constexpr double kFredholmInner = 5;  // the factor for the further runs in the inner tail
constexpr double kFredholmDeep = 1e8;  // the search for paths, deep in that tail
constexpr double kFredholmWide = 12;   // the factor for double-double

// The other methods of the extreme eigenvalues.
constexpr double kShortProduct = 0.08;  // one bit of a long float, times a short one
constexpr double kKhatriSeries = 40;    // such products for each term of the longest series
constexpr double kLoopTail = 6e7;       // the loop equations, whose margin is narrow here
constexpr double kLeastPooling = 2e7;   // the least budget that pooling can settle in
constexpr double kUsualPooling = 3e8;   // what it is foreseen to take

// The chances of the counts. The first five are in multiply-adds of their own precision.
constexpr double kWeightLogarithms = 50;  // the weight at a cut, over the root of the bits
constexpr double kFractionTerm = 25;      // one term of its tail
constexpr double kBasisFunction = 150;    // one function's recurrence
constexpr double kCutFunction = 20;       // its value at a cut
constexpr double kFormEntry = 4;          // one entry of a form
constexpr double kRowProduct = 0.3;       // a multiply-add along a row of doubles
constexpr double kSturmRow = 30;          // one row of the count that places an eigenvalue

// The traces of the roots.
constexpr double kChainLevel = 6e4;  // one level of the chain, over all the steps of a value
constexpr double kRootLevel = 2e4;   // the same for the largest eigenvalue's table
constexpr double kFrozenLevel = 10;  // one level of the frozen system's determinant

// Noncentral laws.
constexpr double kSiteRow = 150;     // writing one group's couplings into a row
constexpr double kSiteMean = 15;     // one group's part in a state of the means over all matrices
constexpr double kSeriesState = 5;   // one state at one degree, beyond its couplings
constexpr double kTableValue = 1e4;  // one value of a law that has its table or its terms
constexpr double kSpikeInversion = 1e8;  // its central laws, a few dozen

// Generating functions and draws.
constexpr double kFormFactor = 8;         // one weight's factor
constexpr double kComplexLogarithm = 50;  // the logarithm of a run of them
constexpr double kBetaRatio = 400;        // a ratio of beta functions
constexpr double kWilksTerm = 60;         // one term of Omega's series, beyond its sweep
constexpr double kPlannedValue = 3e4;     // one value of pFq, beyond its terms
constexpr double kVariate = 100;          // one random number

}  // namespace matpfq::costs

#endif
