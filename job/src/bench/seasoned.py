"""A seeded book as a desk holds it on an ordinary night: seasoned.py FOLDER TRADES writes trades.csv and market.csv.

Each trade was struck on a past day of its own, so no two share their dates. The names are those of desk.py, in two
currencies and with two years of closes. Half of them pay cash dividends, and some euro baskets are quantos.
"""
import dataclasses
import datetime
import math
import pathlib
import random
import sys

import desk
from books import write_book

TODAY = desk.TODAY
ZERO_RATES = {"USD": (0.041, 0.038, 0.036, 0.037), "EUR": (0.021, 0.022, 0.023, 0.026)}
PILLARS = (91, 365, 730, 1840)
EXCHANGES = {"USD": "XNYS", "EUR": "XETR"}
WEEKDAYS = [day for day in (TODAY - datetime.timedelta(back) for back in range(1, 735)) if day.weekday() < 5]
CLIENTS = [f"CLIENT{number}" for number in range(7)]
MIX = ("autocall callable autocall american reverse autocall callable basket-autocall autocall callable "
       "autocall basket autocall asian reverse autocall callable barrier autocall cliquet").split()


@dataclasses.dataclass
class Name:
    stock: desk.Stock
    currency: str
    first_dividend: int | None
    closes: dict

    @classmethod
    def drawn(cls, index, draw, market_moves):
        currency = "EUR" if index % 10 > 6 else "USD"
        stock = dataclasses.replace(desk.Stock.drawn(index, draw), rate=ZERO_RATES[currency][2])
        daily, logarithm, closes = 0.56 * stock.near_vol / math.sqrt(252), 0, {}
        for day, common in zip(WEEKDAYS, market_moves):
            logarithm += daily * (common + draw.gauss(0, 1))
            closes[day] = round(stock.spot * math.exp(logarithm), 2)
        return cls(stock, currency, draw.randint(5, 90) if index % 2 else None, closes)

    def quotes(self):
        name = self.stock.name
        yield "spot", name, self.currency, "", "", self.stock.spot
        if self.first_dividend is None:
            yield "dividend_yield", name, "", "", "", self.stock.dividend
        else:
            for days in range(self.first_dividend, 5 * 364, 91):
                yield "dividend_cash", name, "", TODAY + datetime.timedelta(days), "", round(self.stock.spot * self.stock.dividend / 4, 2)
        yield from self.stock.surface(desk.DEVIATIONS[1:])
        yield from (("fixing", name, "", day, "", close) for day, close in self.closes.items())


def later(start, months):
    """So many months on, and off the weekend."""
    day = start.replace(year=start.year + (start.month - 1 + months) // 12, month=(start.month - 1 + months) % 12 + 1)
    while day.weekday() > 4:
        day += datetime.timedelta(1)
    return day


def on_shares(kind, level, draw):
    terms = {"quantity": round(1e6 / level), "strike": round(level * draw.uniform(0.9, 1.1), 2)}
    return terms | {
        "american": {"product": "option", "right": "put", "exercise": "american"},
        "basket": {"product": "option", "right": draw.choice(["call", "put"]), "exercise": "bermudan", "exercise_dates": "every 3M"},
        "asian": {"product": "asian", "side": 1, "fixing_dates": "every 1M"},
        "barrier": {"product": "barrier", "side": -1, "barrier": round(0.7 * level, 2), "up": 0, "knock_in": 1}}[kind]


def on_notional(kind, life, draw):
    if kind == "cliquet":
        return {"product": kind, "reset_dates": "every 3M", "local_floor": -0.03, "local_cap": 0.05, "global_floor": 0, "global_cap": 0.4}
    if kind == "basket-autocall":
        return {"product": kind, "observation_dates": "every 3M", "autocall_barrier": 1, "knock_in_barrier": 0.7,
                "call_price": "|".join(f"{1 + months / 150:.2f}" for months in range(3, life + 1, 3))}
    months = draw.choice([1, 3]) if kind == "callable" else 3
    dates = f"every {months}M"
    terms = {"product": "note", "observation_dates": dates, "coupon": round(draw.uniform(0.08, 0.16) * months / 12, 5)}
    if kind == "reverse":
        return terms | {"knock_in_barrier": draw.choice([0.55, 0.6, 0.65]), "knock_in_watch": "daily", "call_dates": dates}
    terms |= {"coupon_barrier": 0.7, "knock_in_barrier": draw.choice([0.6, 0.65, 0.7])}
    return terms | ({"call_dates": dates} if kind == "callable" else {"autocall_barrier": 1, "memory": draw.choice(["yes", "no"])})


def has_ended(kind, basket, start, life):
    """Whether its fixings came near enough to a barrier to have called it or knocked it in."""
    if kind == "barrier":
        return min(close for day, close in basket[0].closes.items() if day >= start) < 0.72 * basket[0].closes[start]
    rank = {"autocall": min, "basket-autocall": lambda each: sum(each) / len(each)}.get(kind)
    observed = [day for day in (later(start, months) for months in range(3, life, 3)) if day < TODAY]
    return bool(rank) and any(rank([name.closes[day] / name.closes[start] for name in basket]) > 0.98 for day in observed)


def trade(index, names, draw):
    kind = MIX[index % len(MIX)]
    while True:
        home = draw.choice(["USD", "USD", "EUR"])
        size = 1 if kind in ("american", "barrier", "cliquet") else draw.choice([1, 2, 3, 3, 3, 4][kind != "autocall":])
        basket = draw.sample([name for name in names if name.currency == home], size)
        life = draw.choice([12, 15, 18] if kind in ("reverse", "american", "barrier", "asian") else [12, 24, 24, 36, 36, 60])
        start = draw.choice([day for day in WEEKDAYS[:14 * life] if day.day < 26])
        if not has_ended(kind, basket, start, life):
            break
    terms = (on_shares(kind, sum(name.closes[start] for name in basket) / size, draw) if kind in ("american", "basket", "asian", "barrier")
             else {"quantity": -1_000_000, **on_notional(kind, life, draw)})
    quanto = terms["product"] == "note" and draw.random() < 0.4
    return {"trade_id": f"{kind}-{index}", "book": kind, "underlyings": "|".join(name.stock.name for name in basket),
            "currency": "USD" if quanto else home, "calendar": EXCHANGES[home], "start_date": start, "maturity": later(start, life),
            "counterparty": CLIENTS[index % len(CLIENTS)], "netting_set": f"{CLIENTS[index % len(CLIENTS)]}-ISDA", **terms}


def write(folder, count):
    draw = random.Random(1)
    market_moves = [draw.gauss(0, 1) for _ in WEEKDAYS]
    names = [Name.drawn(index, draw, market_moves) for index in range(40)]
    market = [("correlation", "*", "*", "", "", 0.55), ("vol", "EURUSD", "", "", "", 0.08), ("correlation", "EURUSD", "*", "", "", -0.1)]
    market += [("rate", currency, "", TODAY + datetime.timedelta(days), "", rate)
               for currency, rates in ZERO_RATES.items() for days, rate in zip(PILLARS, rates)]
    write_book(folder, market + [row for name in names for row in name.quotes()], [trade(index, names, draw) for index in range(count)])


def write_credit(folder):
    """Adds to a book's market what an exposure needs: the exchange rate, and each client's spread and recovery."""
    with open(pathlib.Path(folder, "market.csv"), "a") as market:
        print("fx,EURUSD,,,,1.12", *(f"credit_spread,{name},,,,0.015\nrecovery,{name},,,,0.4" for name in CLIENTS), sep="\n", file=market)


if __name__ == "__main__":
    write(sys.argv[1], int(sys.argv[2]))
