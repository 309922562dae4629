"""The peers' side of each comparison. Prints one JSON object: peers.py quantlib | hull_white | paths | torch ASSETS | dsyrk."""
import json
import random
import statistics
import sys
import time

import desk

SPOTS = [100, 150, 200, 175, 125]
YIELDS = [0.03, 0.02, 0.05, 0, 0.04]
VOLS = [0.2, 0.3, 0.25, 0.24, 0.15]


def median_seconds(work, repeats):
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return {"seconds": statistics.median(times)}


def hull_white():
    """The case payer-10nc1 by QuantLib's finite differences, on the quickest grid that is within 0.1 bp, as its next finer ones are."""
    import math

    import QuantLib as ql

    exact = 0.0652681
    today = ql.Date(21, 12, 2026)
    ql.Settings.instance().evaluationDate = today
    pillars = {today: 0, ql.Date(21, 6, 2027): 0.042, ql.Date(21, 12, 2028): 0.038, ql.Date(21, 12, 2031): 0.039, ql.Date(21, 12, 2036): 0.042,
               ql.Date(21, 12, 2056): 0.041}
    curve = ql.YieldTermStructureHandle(ql.DiscountCurve(
        list(pillars), [math.exp(-rate * (date - today) / 365) for date, rate in pillars.items()], ql.Actual365Fixed()))
    dates = ql.Schedule([ql.Date(21, 12, year) for year in range(2027, 2037)], ql.NullCalendar(), ql.Unadjusted)
    index = ql.IborIndex("yearly", ql.Period("1Y"), 0, ql.USDCurrency(), ql.NullCalendar(), ql.Unadjusted, False, ql.Actual360(), curve)
    swap = ql.VanillaSwap(ql.VanillaSwap.Payer, 1, dates, 0.038, ql.Actual360(), dates, index, 0, ql.Actual360())

    def price(steps, points):
        swaption = ql.Swaption(swap, ql.BermudanExercise(list(dates)[:-1]))
        swaption.setPricingEngine(ql.FdHullWhiteSwaptionEngine(ql.HullWhite(curve, 0.03, 0.01), steps, points))
        return swaption.NPV()

    sizes = [round(25 * 2 ** (i / 2)) for i in range(11)]
    near = {(i, j): abs(price(sizes[i], sizes[j]) - exact) < 1e-5 for i in range(len(sizes)) for j in range(len(sizes) - 2)}
    grids = [(sizes[i], sizes[j]) for i, j in near if all(near.get((i + a, j + b), False) for a in (0, 1) for b in (0, 1))]
    return min(({**median_seconds(lambda: price(*grid), 5), "steps": grid[0], "points": grid[1], "miss": price(*grid) - exact} for grid in grids),
               key=lambda timed: timed["seconds"])


def quantlib():
    """The paper's 5-asset Bermudan, with antithetic paths and QuantLib's own quadratic basis."""
    import QuantLib as ql

    today = ql.Date(1, 1, 2020)
    ql.Settings.instance().evaluationDate = today
    count = ql.Thirty360(ql.Thirty360.BondBasis)

    def curve(rate):
        return ql.YieldTermStructureHandle(ql.FlatForward(today, rate, count))

    def process(spot, dividend, vol):
        surface = ql.BlackVolTermStructureHandle(ql.BlackConstantVol(today, ql.NullCalendar(), vol, count))
        return ql.BlackScholesMertonProcess(ql.QuoteHandle(ql.SimpleQuote(spot)), curve(dividend), curve(0.01), surface)

    correlation = [[1 if i == j else 0.3 for j in range(5)] for i in range(5)]
    assets = ql.StochasticProcessArray([process(*terms) for terms in zip(SPOTS, YIELDS, VOLS)], correlation)
    dates = [today + ql.Period(months, ql.Months) for months in (3, 6, 9, 12)]
    payoff = ql.AverageBasketPayoff(ql.PlainVanillaPayoff(ql.Option.Call, 150), 5)
    option = ql.BasketOption(payoff, ql.BermudanExercise(dates))
    option.setPricingEngine(ql.MCAmericanBasketEngine(
        assets, "pseudorandom", timeSteps=4, antitheticVariate=True, requiredSamples=500_000, seed=1,
        nCalibrationSamples=50_000))
    start = time.perf_counter()
    price = option.NPV()
    return {"seconds": time.perf_counter() - start, "price": price, "error": option.errorEstimate()}


def paths():
    """Nanoseconds a step of QuantLib's path generator, over a year of 100 steps on the surface of the desk's first name."""
    import QuantLib as ql

    stock = desk.Stock.drawn(0, random.Random(1))
    today = ql.Date(21, 12, 2026)
    ql.Settings.instance().evaluationDate = today
    count = ql.Actual365Fixed()
    spot = ql.QuoteHandle(ql.SimpleQuote(stock.spot))
    rate, dividend = (ql.YieldTermStructureHandle(ql.FlatForward(today, level, count)) for level in (desk.RATE, stock.dividend))
    strikes = [stock.spot * 1.06 ** power for power in range(-40, 25)]
    vols = [[stock.implied(days / 365, strike) for days in desk.EXPIRIES] for strike in strikes]

    def nanoseconds(interpolation, repeats):
        surface = ql.BlackVarianceSurface(today, ql.NullCalendar(), [today + days for days in desk.EXPIRIES], strikes, vols, count)
        surface.setInterpolation(interpolation)
        surface.enableExtrapolation()
        implied = ql.BlackVolTermStructureHandle(surface)
        local = ql.NoExceptLocalVolSurface(implied, rate, dividend, spot, stock.near_vol)
        local.enableExtrapolation()
        process = ql.GeneralizedBlackScholesProcess(spot, dividend, rate, implied, ql.LocalVolTermStructureHandle(local))
        normals = ql.GaussianRandomSequenceGenerator(ql.UniformRandomSequenceGenerator(100, ql.UniformRandomGenerator(1)))
        generator = ql.GaussianPathGenerator(process, 1, 100, normals, False)
        return median_seconds(lambda: [generator.next() for _ in range(repeats)], 3)["seconds"] / repeats / 100 * 1e9

    return {"bicubic": nanoseconds("bicubic", 100), "bilinear": nanoseconds("bilinear", 500)}


def torch_iteration(assets):
    """Forward and backward through 100 networks on 5,000 paths, one network at a time, which suits the cache."""
    import torch
    from torch import nn

    torch.set_num_threads(1)
    width = assets + 10
    networks = [nn.Sequential(nn.Linear(assets, width), nn.ReLU(True), nn.Linear(width, width), nn.ReLU(True),
                              nn.Linear(width, assets)) for _ in range(100)]
    inputs = torch.randn(5000, assets)

    def iteration():
        for network in networks:
            outputs = network(inputs)
            outputs.backward(outputs.detach())

    return median_seconds(iteration, 7)


def dsyrk():
    """3,072 paths into one triangle of 1,326 terms, already in double."""
    import numpy
    from scipy.linalg import blas

    terms = numpy.asfortranarray(numpy.random.default_rng(1).standard_normal((1326, 3072)))
    sums = numpy.zeros((1326, 1326), order="F")
    return median_seconds(lambda: blas.dsyrk(1.0, terms, beta=1.0, c=sums, overwrite_c=True), 9)


if __name__ == "__main__":
    peer = {"quantlib": quantlib, "hull_white": hull_white, "paths": paths, "torch": torch_iteration, "dsyrk": dsyrk}[sys.argv[1]]
    print(json.dumps(peer(*map(int, sys.argv[2:]))))
