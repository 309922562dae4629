// QuantLib's Longstaff-Schwartz on the Bermudan put of the heston cases. Its Python module has no such engine for Heston's process.
// It takes one quadratic-exponential step a month, with antithetic paths, and prints one JSON object.
#include <chrono>
#include <iostream>
#include <ql/math/randomnumbers/rngtraits.hpp>
#include <ql/math/statistics/incrementalstatistics.hpp>
#include <ql/methods/montecarlo/longstaffschwartzpathpricer.hpp>
#include <ql/methods/montecarlo/lsmbasissystem.hpp>
#include <ql/methods/montecarlo/multipathgenerator.hpp>
#include <ql/processes/hestonprocess.hpp>
#include <ql/quotes/simplequote.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>

using namespace QuantLib;

namespace {
const Real STRIKE = 105;
const Size DATES = 12;
const Size FITTING_PATHS = 50000;
const Size PAIRS = 500000;

struct Put : EarlyExercisePathPricer<MultiPath> {
    Array state(const MultiPath& path, Size date) const override { return {path[0][date] / STRIKE, path[1][date]}; }

    Real operator()(const MultiPath& path, Size date) const override { return std::max(STRIKE - path[0][date], 0.0); }

    std::vector<ext::function<Real(Array)>> basisSystem() const override {
        return LsmBasisSystem::multiPathBasisSystem(2, 3, LsmBasisSystem::Monomial);
    }
};

Handle<YieldTermStructure> flat(Rate rate) {
    return Handle<YieldTermStructure>(ext::make_shared<FlatForward>(Date(21, December, 2026), rate, Actual365Fixed()));
}
}

int main() {
    auto start = std::chrono::steady_clock::now();
    auto process = ext::make_shared<HestonProcess>(flat(0.035), flat(0.01), Handle<Quote>(ext::make_shared<SimpleQuote>(100)),
                                                   0.05, 1.5, 0.06, 0.7, -0.7, HestonProcess::QuadraticExponentialMartingale);
    TimeGrid grid(1.0, DATES);
    MultiPathGenerator<PseudoRandom::rsg_type> paths(process, grid, PseudoRandom::make_sequence_generator(2 * DATES, 1));
    LongstaffSchwartzPathPricer<MultiPath> pricer(grid, ext::make_shared<Put>(), flat(0.035).currentLink());
    for (Size i = 0; i < FITTING_PATHS; i++) {
        pricer(paths.next().value);
    }
    pricer.calibrate();
    IncrementalStatistics values;
    for (Size i = 0; i < PAIRS; i++) {
        Real first = pricer(paths.next().value);
        values.add((first + pricer(paths.antithetic().value)) / 2);
    }
    std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    std::cout << "{\"seconds\": " << taken.count() << ", \"price\": " << values.mean() << ", \"error\": " << values.errorEstimate() << "}\n";
}
