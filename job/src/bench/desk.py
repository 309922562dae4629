"""A seeded book like a structured-products desk's: desk.py FOLDER TRADES writes trades.csv and market.csv.

Of every ten trades, four are autocalls, three callable notes, and one each a daily barrier, an American put and a
Bermudan basket. Each of the 40 names has a surface from Gatheral and Jacquier's (2014) formula.
"""
import csv
import dataclasses
import datetime
import math
import random
import sys

from books import write_book, write_table

TODAY = datetime.date(2026, 12, 21)
RATE = 0.035
EXPIRIES = (30, 91, 182, 273, 365, 547, 730, 1095, 1460, 1840)
DEVIATIONS = (-4, -3.2, -2.5, -1.9, -1.4, -1, -0.6, -0.3, 0, 0.3, 0.6, 1, 1.4, 1.9, 2.5)
MIX = "autocall callable autocall american barrier autocall callable basket autocall callable".split()


@dataclasses.dataclass
class Stock:
    name: str
    spot: float
    near_vol: float
    far_ratio: float
    rho: float
    eta: float
    dividend: float
    rate: float = RATE

    @classmethod
    def drawn(cls, index, draw):
        return cls(f"N{index:02d}", round(draw.uniform(20, 400), 2), draw.uniform(0.17, 0.42), draw.uniform(0.9, 1.1),
                   draw.uniform(-0.72, -0.4), draw.uniform(0.7, 1.1), round(draw.uniform(0, 0.035), 4))

    def forward(self, years):
        return self.spot * math.exp((self.rate - self.dividend) * years)

    def theta(self, years):
        far = (self.near_vol * self.far_ratio) ** 2
        return far * years + (self.near_vol ** 2 - far) * (1 - math.exp(-1.5 * years)) / 1.5

    def implied(self, years, strike):
        theta = self.theta(years)
        x = self.eta * math.log(strike / self.forward(years)) / math.sqrt(theta * (1 + theta))
        return math.sqrt(theta * (1 + self.rho * x + math.sqrt((x + self.rho) ** 2 + 1 - self.rho ** 2)) / (2 * years))

    def quotes(self):
        yield "spot", self.name, "", "", "", self.spot
        yield "dividend_yield", self.name, "", "", "", self.dividend
        yield from self.surface(DEVIATIONS)

    def surface(self, strikes):
        for days in EXPIRIES:
            years = days / 365
            for deviations in strikes:
                strike = round(self.forward(years) * math.exp(deviations * math.sqrt(self.theta(years))), 3)
                yield "vol", self.name, "", TODAY + datetime.timedelta(days), strike, round(self.implied(years, strike), 6)


def option(kind, basket, draw):
    level = sum(stock.spot for stock in basket) / len(basket)
    if kind == "american":
        terms = {"maturity": f"{draw.choice([3, 6, 12, 18])}M", "right": "put", "exercise": "american",
                 "strike": round(level * draw.uniform(0.85, 1.1), 2)}
    else:
        terms = {"maturity": f"{draw.choice([1, 2, 3])}Y", "right": draw.choice(["call", "put"]), "exercise": "bermudan",
                 "exercise_dates": "every 3M", "strike": round(level * draw.uniform(0.9, 1.1), 2)}
    return {"product": "option", "quantity": 10_000, **terms}


def note(kind, basket, draw):
    months = 1 if kind == "callable" and draw.random() < 0.5 else 3
    terms = {"product": "note", "quantity": -1_000_000, "observation_dates": f"every {months}M",
             "coupon": round(draw.uniform(0.08, 0.16) * months / 12, 5),
             "initial_levels": "|".join(f"{stock.spot * draw.uniform(0.92, 1.15):.2f}" for stock in basket)}
    if kind == "barrier":
        terms.update(maturity=f"{draw.choice([12, 15, 18])}M", knock_in_barrier=draw.choice([0.55, 0.6, 0.65]), knock_in_watch="daily")
    else:
        terms.update(maturity=f"{draw.choice([1, 2, 2, 3, 3, 5])}Y", knock_in_barrier=draw.choice([0.6, 0.65, 0.7]), coupon_barrier=0.7)
    if kind == "autocall":
        terms.update(autocall_barrier=1, memory=draw.choice(["yes", "no"]))
    else:
        terms.update(call_dates=terms["observation_dates"])
    return terms


def write(folder, count):
    draw = random.Random(1)
    stocks = [Stock.drawn(index, draw) for index in range(40)]
    trades = []
    for index in range(count):
        kind = MIX[index % len(MIX)]
        basket = draw.sample(stocks, 1 if kind == "american" else draw.choice([2, 3, 3, 3, 4]))
        trades.append({"trade_id": f"{kind}-{index}", "underlyings": "|".join(stock.name for stock in basket), "calendar": "NYSE",
                       "book": kind, **(option if kind in ("american", "basket") else note)(kind, basket, draw)})
    market = [("rate", "USD", "", "", "", RATE), ("correlation", "*", "*", "", "", 0.55)]
    write_book(folder, market + [row for stock in stocks for row in stock.quotes()], trades)


def write_scenarios(folder, count):
    """Each moves every spot and volatility by a day's size: about 1.8% and 0.7 points, with a common factor."""
    draw = random.Random(2)
    rows = [("scenario", "kind", "name", "shift", "unit")]
    for day in range(count):
        market = draw.gauss(0, 1)
        for index in range(40):
            move = 0.74 * market + 0.67 * draw.gauss(0, 1)
            rows.append((f"day {day}", "spot", f"N{index:02d}", f"{0.018 * move:.5f}", "relative"))
            rows.append((f"day {day}", "vol", f"N{index:02d}", f"{0.005 * (draw.gauss(0, 1) - move):.5f}", "absolute"))
    write_table(folder / "scenarios.csv", rows)


def write_previous(folder):
    """The Friday before, with other spots, volatilities, yields and rates. Returns the options that explain the book against it."""
    draw = random.Random(3)
    with open(folder / "market.csv", newline="") as file:
        rows = list(csv.reader(file))
    moves = {name: draw.gauss(0, 1) for name in sorted({row[1] for row in rows})}
    sizes = {"vol": -0.005, "rate": 0.0005, "dividend_yield": 0.0002}
    for row in rows[1:]:
        size = 0.018 * float(row[5]) if row[0] == "spot" else sizes.get(row[0], 0)
        row[5] = f"{float(row[5]) + size * moves[row[1]]:.6f}"
    write_table(folder / "previous.csv", rows)
    return ["--previous-trades", folder / "trades.csv", "--previous-market", folder / "previous.csv", "--previous-as-of", TODAY - datetime.timedelta(3)]


if __name__ == "__main__":
    write(sys.argv[1], int(sys.argv[2]))
