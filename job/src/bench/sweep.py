"""A seeded book of rights to stop, on one or two assets and over a wide range of terms: sweep.py FOLDER TRADES.

Each trade has a currency and names of its own, so rates, volatilities and spreads differ from trade to trade.
"""
import random
import sys

from books import write_book

MIX = "convertible bermudan callable soft-call american best-of convertible spread".split()


def terms(kind, issuer, months, draw):
    dates = f"every {months}M"
    if kind in ("convertible", "soft-call"):
        ratio = round(draw.uniform(0.5, 1.2), 2)
        call = {"call_dates": dates, "call_price": 100, "call_trigger": round(130 / ratio, 2)} if kind == "soft-call" else {}
        return {"product": "convertible", "issuer": issuer, "ratio": ratio, "coupon": draw.choice([0, 1, 3]), "recovery": 0.3,
                "coupon_dates": "every 6M", "conversion_dates": dates, **call}
    if kind == "callable":
        return {"product": "note", "observation_dates": dates, "call_dates": dates, "coupon": round(draw.uniform(0.04, 0.25) * months / 12, 5),
                "coupon_barrier": draw.choice([0, 0.6, 0.8]), "knock_in_barrier": draw.choice([0.5, 0.7])}
    exercise = {"exercise": "american"} if kind == "american" else {"exercise": "bermudan", "exercise_dates": dates}
    payoff = {"weights": "1|-1", "strike": draw.randint(-20, 20)} if kind == "spread" else {"strike": draw.randint(60, 140)}
    return {"product": "option", "right": draw.choice(["call", "put"]), **exercise, **payoff, **({"payoff": "max"} if kind == "best-of" else {})}


def write(folder, count):
    draw, market, trades = random.Random(1), [], []

    def quote(kind, name, value, name2=""):
        market.append((kind, name, name2, "", "", value))

    for index in range(count):
        kind, currency, issuer = MIX[index % len(MIX)], f"C{index}", f"I{index}"
        size = 2 if kind in ("best-of", "spread") else draw.randint(1, 2) if kind == "callable" else 1
        names = [f"S{index}{letter}" for letter in "AB"[:size]]
        quote("rate", currency, round(draw.uniform(-0.01, 0.08), 4))
        for name in names:
            quote("spot", name, 100)
            quote("vol", name, round(draw.uniform(0.1, 0.7), 3))
            quote("dividend_yield", name, draw.choice([0, 0, 0.01, 0.03, 0.06]))
        if size == 2:
            quote("correlation", names[0], round(draw.uniform(-0.3, 0.9), 2), names[1])
        if kind in ("convertible", "soft-call"):
            quote("credit_spread", issuer, draw.choice([0.005, 0.02, 0.05, 0.12]))
            quote("default_drop", names[0], draw.choice([0.5, 1]), issuer)
        years = draw.choice([1, 2, 3] if kind == "american" else [1, 2, 3, 5, 7, 10])
        trades.append({"trade_id": f"{kind}-{index}", "underlyings": "|".join(names), "currency": currency, "start_date": "2026-12-21",
                       "maturity": f"{2026 + years}-12-21", **terms(kind, issuer, draw.choice([1, 3] if years < 7 else [3, 6]), draw)})
    write_book(folder, market, trades)


if __name__ == "__main__":
    write(sys.argv[1], int(sys.argv[2]))
